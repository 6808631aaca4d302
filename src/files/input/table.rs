//! CSV as people save it: any delimiter, a title above the header, empty rows and columns.

mod split;

use std::fmt::Display;

use super::{Source, number};
use crate::{Error, Result};

/// How far down the header may be.
const MOST_TITLE_ROWS: usize = 20;

/// One row with something in it. Cells are trimmed, and empty ones at its end are dropped.
#[derive(Debug, Clone)]
pub struct Row {
    line: usize,
    cells: csv::StringRecord,
}

impl Row {
    /// Its line in the file, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// How many cells it has.
    pub fn width(&self) -> usize {
        self.cells.len()
    }

    /// A cell, which is empty beyond the row's end.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or("")
    }

    /// All cells.
    pub fn cells(&self) -> impl Iterator<Item = &str> {
        self.cells.iter()
    }

    /// Whether a cell reads as a number, in any convention.
    pub fn is_number(&self, column: usize) -> bool {
        let text = number::strip(self.cell(column));
        ['.', ','].iter().any(|&mark| number::parse(&text, mark).is_some())
    }

    /// The column whose heading is one of `names`, by [`heading_is`]. Earlier names win.
    pub fn find(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| self.cells().position(|cell| heading_is(cell, &[name])))
    }
}

/// Whether a heading is one of `names`, whatever its case, punctuation, unit in brackets, or
/// closing `name` or `id`.
///
/// ```
/// assert!(ateam::input::heading_is("Min. Degree (links)", &["min_degree"]));
/// assert!(ateam::input::heading_is("Set name", &["set"]));
/// ```
pub fn heading_is(heading: &str, names: &[&str]) -> bool {
    let letters =
        |text: &str| -> String { text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect() };
    let heading = letters(heading.split(['(', '[']).next().unwrap_or(heading));
    names.iter().any(|name| {
        heading.strip_prefix(&letters(name)).is_some_and(|rest| ["", "name", "names", "id", "ids"].contains(&rest))
    })
}

/// A delimited file.
///
/// ```
/// use ateam::input::{Source, Table};
///
/// let source = Source::from_text("a.csv", "Depots\n\nSite;Cost\nYork;1,5\n");
/// let table = Table::read(&source, |row| row.find(&["cost"]).is_some())?;
/// assert_eq!(table.numbers(1)?, [Some(1.5)]);
/// # Ok::<(), ateam::Error>(())
/// ```
pub struct Table<'a> {
    source: &'a Source,
    delimiter: u8,
    header: Option<Row>,
    rows: Vec<Row>,
}

impl<'a> Table<'a> {
    /// Reads a file whose header is the first row that `is_header` accepts; rows above it are a
    /// title. If it accepts none, there is no header and every row is data.
    pub fn read(source: &'a Source, is_header: impl Fn(&Row) -> bool) -> Result<Self> {
        let delimiters = split::likely_delimiters(source.text());
        let position = |rows: &[Row]| rows.iter().take(MOST_TITLE_ROWS).position(&is_header);
        let shows_header = |delimiter: &u8| {
            split::rows(source, *delimiter, MOST_TITLE_ROWS).is_ok_and(|rows| position(&rows).is_some())
        };
        let delimiter = delimiters.iter().copied().find(shows_header).unwrap_or(delimiters[0]);

        let mut rows = split::rows(source, delimiter, usize::MAX)?;
        let mut header = position(&rows).and_then(|position| rows.drain(..=position).next_back());
        // R's write.table gives its row names no cell in the header.
        let is_numbered = |header: &&mut Row| {
            let fits =
                |(number, row): (usize, &Row)| row.width() == header.width() + 1 && row.cell(0) == number.to_string();
            source.text().starts_with('"') && rows.len() > 1 && (1..).zip(&rows).all(fits)
        };
        if let Some(header) = header.as_mut().filter(is_numbered) {
            header.cells = [""].into_iter().chain(header.cells()).collect();
        }
        // Files joined end to end repeat their header.
        rows.retain(|row| header.as_ref().is_none_or(|header| header.cells != row.cells));
        let indent = |row: &Row| row.cells().take_while(|cell| cell.is_empty()).count();
        let margin = header.iter().chain(&rows).map(indent).min().unwrap_or(0);
        let mut table = Self { source, delimiter, header, rows };
        for row in table.header.iter_mut().chain(&mut table.rows).filter(|_| margin > 0) {
            row.cells = row.cells().skip(margin).collect();
        }
        Ok(table)
    }

    /// The header, if one was recognised.
    pub fn header(&self) -> Option<&Row> {
        self.header.as_ref()
    }

    /// The rows below the header.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// Whether the row at `index` is the last one, and is labelled as a total in this column.
    pub fn is_total(&self, index: usize, column: usize) -> bool {
        index + 1 == self.rows().len() && heading_is(self.rows()[index].cell(column), &["total", "sum", "grand total"])
    }

    /// A cell that must not be empty. An error calls it `what`.
    pub fn filled<'r>(&self, row: &'r Row, column: usize, what: &str) -> Result<&'r str> {
        Some(row.cell(column))
            .filter(|cell| !cell.is_empty())
            .ok_or_else(|| self.error(row, format!("the {what} is missing in column {}", column + 1)))
    }

    /// Fails on a row with more than `width` cells, which an unquoted comma would cause.
    pub fn expect_width(&self, width: usize) -> Result<()> {
        let Some(row) = self.rows.iter().find(|row| row.width() > width) else { return Ok(()) };
        let found = row.width();
        let delimiter = self.delimiter as char;
        Err(self.error(row, format!("this row has {found} cells where {width} were expected; put quotes around any cell that holds `{delimiter}`")))
    }

    /// One column as numbers, `None` for an empty cell. Decimal commas and thousands separators
    /// are read where the column leaves no doubt, and refused where it does.
    pub fn numbers(&self, column: usize) -> Result<Vec<Option<f64>>> {
        self.numbers_at(self.rows.iter().map(|row| (row, column)).collect())
    }

    /// Like [`numbers`](Self::numbers), for some cells of one row.
    pub fn numbers_across(&self, row: &Row, columns: &[usize]) -> Result<Vec<Option<f64>>> {
        self.numbers_at(columns.iter().map(|&column| (row, column)).collect())
    }

    fn numbers_at(&self, places: Vec<(&Row, usize)>) -> Result<Vec<Option<f64>>> {
        let cells: Vec<&str> = places.iter().map(|(row, column)| row.cell(*column)).collect();
        let usual_mark = if self.delimiter == b';' { ',' } else { '.' };
        number::column(&cells, usual_mark)
            .map_err(|(index, cause)| self.error(places[index].0, format!("column {}: {cause}", places[index].1 + 1)))
    }

    /// Like [`numbers`](Self::numbers), where no cell may be empty. An error calls one `what`.
    pub fn required_numbers(&self, column: usize, what: &str) -> Result<Vec<f64>> {
        self.rows.iter().try_for_each(|row| self.filled(row, column, what).map(drop))?;
        Ok(self.numbers(column)?.into_iter().flatten().collect())
    }

    /// One column as true and false, in which an empty cell is false.
    pub fn flags(&self, column: usize) -> Result<Vec<bool>> {
        let flag = |row: &Row| {
            let cause =
                || format!("column {}: `{}` is neither true nor false", column + 1, super::excerpt(row.cell(column)));
            row.flag(column).ok_or_else(|| self.error(row, cause()))
        };
        self.rows.iter().map(flag).collect()
    }

    /// Records a warning about a row.
    pub fn warn(&self, row: &Row, cause: impl Display) {
        self.source.warn(&self.error(row, cause));
    }

    /// An error about a row.
    pub fn error(&self, row: &Row, cause: impl Display) -> Error {
        self.source.error_on_line(row.line, cause)
    }
}
