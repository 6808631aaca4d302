//! Finds a table's delimiter and splits its text into rows.

use std::borrow::Cow;
use std::sync::Arc;

use super::row::{Cells, Row};
use crate::Result;
use crate::files::output::csv::unguarded;
use crate::input::Source;

const MOST_ROW_BYTES: usize = 64 << 20;
/// Some milliseconds of reading.
const ROWS_PER_LOOK_AT_STOP: usize = 1 << 16;

/// Excel's optional first line, such as `sep=;`.
fn declared_delimiter(text: &str) -> Option<u8> {
    match text.lines().next()?.trim_matches('"').strip_prefix("sep=")?.as_bytes() {
        [delimiter] => Some(*delimiter),
        _ => None,
    }
}

/// Never empty. Those found on the most lines come first; in a tie, commas are likelier to be
/// decimal marks than delimiters.
pub(super) fn likely_delimiters(source: &Source) -> Vec<u8> {
    let text = source.text();
    if source.is_table() {
        return vec![b','];
    } else if let Some(delimiter) = declared_delimiter(text) {
        return vec![delimiter];
    }
    let sample: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).take(50).collect();
    let lines_with = |delimiter: u8| {
        sample.iter().filter(|line| line.split('"').step_by(2).any(|part| part.contains(delimiter as char))).count()
    };
    let mut delimiters: Vec<u8> =
        b"\t;,|".iter().copied().filter(|&delimiter| delimiter == b',' || lines_with(delimiter) > 0).collect();
    delimiters.sort_by_key(|&delimiter| std::cmp::Reverse(lines_with(delimiter)));
    delimiters
}

#[inline]
fn tidy(cell: &str) -> &str {
    let is_plain = |byte: Option<u8>| byte.is_some_and(|byte| byte.is_ascii_alphanumeric());
    if is_plain(cell.bytes().next()) && is_plain(cell.bytes().next_back()) {
        return cell;
    }
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{200b}');
    // Two ways of telling a spreadsheet that a cell is text.
    let cell = cell
        .strip_prefix("=\"")
        .and_then(|rest| rest.strip_suffix('"'))
        .filter(|inner| !inner.contains('"'))
        .unwrap_or(cell);
    unguarded(cell)
}

/// A place in a table's text.
struct Cursor<'a> {
    source: &'a Source,
    delimiter: u8,
    rest: &'a str,
    line: usize,
}

impl<'a> Cursor<'a> {
    /// The text up to the next delimiter or line break.
    #[inline]
    fn bare(&mut self) -> &'a str {
        let length = self.rest.bytes().position(|byte| byte == self.delimiter || byte == b'\n');
        let (cell, rest) = self.rest.split_at(length.unwrap_or(self.rest.len()));
        self.rest = rest;
        cell
    }

    /// The next cell, and whether it was in quotes. People type spaces before an opening quote,
    /// which the usual CSV readers then take literally; and those let an unclosed one swallow the file.
    #[inline]
    fn cell(&mut self) -> Result<(Cow<'a, str>, bool)> {
        let Some(mut rest) = self.rest.trim_start_matches(' ').strip_prefix('"') else {
            return Ok((self.bare().into(), false));
        };
        let mut cell = Cow::Borrowed("");
        loop {
            let unclosed = || self.source.error_on_line(self.line, "a quote opens here and never closes");
            let (part, after) = rest.split_once('"').ok_or_else(unclosed)?;
            cell += part;
            rest = after;
            let Some(after_double) = rest.strip_prefix('"') else { break };
            cell += "\"";
            rest = after_double;
        }
        self.rest = rest;
        self.line += cell.bytes().filter(|&byte| byte == b'\n').count();
        cell += self.bare();
        Ok((cell, true))
    }

    /// Steps over what ends a cell, and says whether the row goes on.
    #[inline]
    fn row_goes_on(&mut self) -> bool {
        let goes_on = self.rest.as_bytes().first() == Some(&self.delimiter);
        self.line += usize::from(!goes_on);
        self.rest = self.rest.get(1..).unwrap_or("");
        goes_on
    }
}

/// The first `most` rows that have something in them.
pub(super) fn rows(source: &Source, delimiter: u8, most: usize) -> Result<Vec<Row>> {
    let mut cursor = Cursor { source, delimiter, rest: source.text(), line: 1 };
    if declared_delimiter(source.text()).is_some() && !source.is_table() {
        cursor.rest = cursor.rest.split_once('\n').map_or("", |(_, rest)| rest);
        cursor.line = 2;
    }
    let mut cells = Cells::new();
    let mut spans = Vec::new();
    let left_out: &[usize] = if source.assumes("hidden-rows") { &[] } else { &source.hidden_lines };
    for index in 0.. {
        if cursor.rest.is_empty() || spans.len() == most {
            break;
        } else if index % ROWS_PER_LOOK_AT_STOP == 0 {
            source.check_stop()?;
        }
        let line = source.row_lines.as_ref().map_or(cursor.line, |lines| lines[index]);
        let first = cells.count();
        let bytes_left = cursor.rest.len();
        loop {
            let (cell, was_quoted) = cursor.cell()?;
            cells.push(tidy(&cell), source.is_table() && !was_quoted);
            if bytes_left - cursor.rest.len() > MOST_ROW_BYTES {
                let cause = format!("this row is longer than the limit of {} MiB", MOST_ROW_BYTES >> 20);
                return Err(source.error_on_line(line, cause));
            } else if !cursor.row_goes_on() {
                break;
            }
        }
        cells.trim(first);
        if cells.count() > first && left_out.binary_search(&line).is_err() {
            spans.push([first, cells.count() - first, line as u32]);
        }
    }
    let cells = Arc::new(cells);
    Ok(spans.into_iter().map(|span| Row::new(cells.clone(), span)).collect())
}
