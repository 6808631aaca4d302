//! Finds a table's delimiter and splits its text into rows.

use super::Row;
use crate::Result;
use crate::files::output::csv::needs_guard;
use crate::input::Source;

const MOST_ROW_BYTES: usize = 64 << 20;

/// Excel's optional first line, such as `sep=;`.
fn declared_delimiter(text: &str) -> Option<u8> {
    match text.lines().next()?.trim_matches('"').strip_prefix("sep=")?.as_bytes() {
        [delimiter] => Some(*delimiter),
        _ => None,
    }
}

/// Never empty. Those found on the most lines come first; in a tie, commas are likelier to be
/// decimal marks than delimiters.
pub(super) fn likely_delimiters(text: &str) -> Vec<u8> {
    if let Some(delimiter) = declared_delimiter(text) {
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

/// Returns the text of up to `most` rows without the spaces that people type before an opening
/// quote, and the line on which each row starts. The CSV reader would take such a quote
/// literally, and would let an unclosed one swallow the rest of the file.
fn normalise(source: &Source, delimiter: u8, most: usize) -> Result<(Vec<u8>, Vec<usize>)> {
    let mut clean = Vec::new();
    let mut lines = Vec::new();
    let mut line = 1;
    let mut row_start = 0;
    let mut cell_start = 0;
    let mut opened_on = None;
    let mut was_quoted = false;
    let mut bytes = source.text().bytes().peekable();
    while let Some(byte) = bytes.next() {
        if clean.len() == row_start && byte != b'\n' {
            if lines.len() == most {
                break;
            }
            lines.push(line);
        }
        match (byte, opened_on) {
            (b'"', Some(_)) if bytes.peek() == Some(&b'"') => clean.extend(bytes.next()),
            (b'"', Some(_)) => opened_on = None,
            (b'"', None) if !was_quoted && clean[cell_start..].iter().rev().all(|&byte| byte == b' ') => {
                clean.truncate(cell_start);
                (opened_on, was_quoted) = (Some(line), true);
            }
            (b'"', None) => was_quoted = true,
            (_, None) if byte == b'\n' || byte == delimiter => (cell_start, was_quoted) = (clean.len() + 1, false),
            _ => {}
        }
        clean.push(byte);
        if clean.len() - row_start > MOST_ROW_BYTES {
            return Err(source
                .error_on_line(line, format!("this row is longer than the limit of {} MiB", MOST_ROW_BYTES >> 20)));
        }
        if byte == b'\n' {
            line += 1;
            row_start = if opened_on.is_none() { clean.len() } else { row_start };
        }
    }
    match opened_on {
        Some(line) => Err(source.error_on_line(line, "a quote opens here and never closes")),
        None => Ok((clean, lines)),
    }
}

fn tidy(cell: &str) -> &str {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{200b}');
    // Two ways of telling a spreadsheet that a cell is text.
    let cell = cell
        .strip_prefix("=\"")
        .and_then(|rest| rest.strip_suffix('"'))
        .filter(|inner| !inner.contains('"'))
        .unwrap_or(cell);
    cell.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(cell)
}

/// The rows that have something in them, out of the first `most`.
pub(super) fn rows(source: &Source, delimiter: u8, most: usize) -> Result<Vec<Row>> {
    let (clean, lines) = normalise(source, delimiter, most)?;
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(&clean[..]);
    let declaration = usize::from(declared_delimiter(source.text()).is_some());
    let mut rows = Vec::new();
    for (record, line) in reader.records().zip(lines).skip(declaration) {
        let record = record.map_err(|error| source.error_on_line(line, error))?;
        let mut cells: csv::StringRecord = record.iter().map(tidy).collect();
        cells.truncate(cells.len() - cells.iter().rev().take_while(|cell| cell.is_empty()).count());
        if !cells.is_empty() {
            rows.push(Row { line, cells });
        }
    }
    Ok(rows)
}
