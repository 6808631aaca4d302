//! CSV as people save it: any delimiter, a title above the header, empty rows and columns.

mod numbers;
mod row;
mod split;

use std::fmt::Display;

pub use numbers::Numbers;
pub use row::Row;

use super::Source;
use crate::{Error, Result};

/// How far down the header may be.
const MOST_TITLE_ROWS: usize = 20;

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
#[derive(Clone)]
pub struct Table<'a> {
    source: &'a Source,
    delimiter: u8,
    /// Empty columns on the left, which were dropped.
    margin: usize,
    header: Option<Row>,
    rows: Vec<Row>,
}

impl<'a> Table<'a> {
    /// Reads a file whose header is the first row that `is_header` accepts; rows above it are a
    /// title. If it accepts none, there is no header and every row is data.
    pub fn read(source: &'a Source, is_header: impl Fn(&Row) -> bool) -> Result<Self> {
        let delimiter = Self::delimiter_with_header(source, &is_header).unwrap_or(split::likely_delimiters(source)[0]);
        let rows = split::rows(source, delimiter, usize::MAX)?;
        Ok(Self { source, delimiter, margin: 0, header: None, rows }.headed_by(is_header))
    }

    /// Whether [`read`](Self::read) would find a header. It looks only at the top of the file.
    pub fn has_header(source: &Source, is_header: impl Fn(&Row) -> bool) -> bool {
        Self::delimiter_with_header(source, &is_header).is_some()
    }

    fn delimiter_with_header(source: &Source, is_header: &impl Fn(&Row) -> bool) -> Option<u8> {
        let shows_header = |delimiter: &u8| {
            split::rows(source, *delimiter, MOST_TITLE_ROWS).is_ok_and(|rows| rows.iter().any(is_header))
        };
        split::likely_delimiters(source).into_iter().find(shows_header)
    }

    /// Looks again for the header of a table that has none, without reading the file again.
    #[must_use]
    pub fn headed_by(mut self, is_header: impl Fn(&Row) -> bool) -> Self {
        let position = self.rows.iter().take(MOST_TITLE_ROWS).position(is_header).filter(|_| self.header.is_none());
        if let Some(mut header) = position.and_then(|position| self.rows.drain(..=position).next_back()) {
            // R's write.table gives its row names no cell in the header.
            let is_numbered =
                |(number, row): (usize, &Row)| row.width() == header.width() + 1 && row.cell(0) == number.to_string();
            if self.source.text().starts_with('"') && self.rows.len() > 1 && (1..).zip(&self.rows).all(is_numbered) {
                header = header.indented();
            }
            // Files joined end to end repeat their header.
            self.rows.retain(|row| row.width() != header.width() || !row.cells().eq(header.cells()));
            self.header = Some(header);
        }
        let mut margin = usize::MAX;
        for row in self.header.iter().chain(&self.rows) {
            margin = margin.min(row.cells().take_while(|cell| cell.is_empty()).count());
            if margin == 0 {
                return self;
            }
        }
        for row in self.header.iter_mut().chain(&mut self.rows) {
            row.drop_first(margin);
        }
        self.margin += if self.rows.is_empty() && self.header.is_none() { 0 } else { margin };
        self
    }

    /// The same table without the rows at these places, which rise; and those rows.
    pub fn without_rows(mut self, places: &[usize]) -> (Self, Vec<Row>) {
        let mut removed: Vec<Row> = places.iter().rev().map(|&place| self.rows.remove(place)).collect();
        removed.reverse();
        (self, removed)
    }

    /// The file.
    pub fn source(&self) -> &'a Source {
        self.source
    }

    /// Says that no column matters but these.
    pub fn uses_only(&self, columns: &[usize]) {
        let width = self.header.as_ref().map_or(0, Row::width);
        self.excuse_bad_cells(&(0..width).filter(|column| !columns.contains(column)).collect::<Vec<_>>());
    }

    /// Says that a workbook's cells with no value do no harm in these columns, or above the header.
    pub fn excuse_bad_cells(&self, columns: &[usize]) {
        let header_line = self.header.as_ref().map(Row::line);
        self.source.remarks.lock().bad_cells.retain(|cell| {
            let is_ignored = columns.iter().any(|column| column + self.margin == cell.column);
            cell.error.file() != self.source.error("").file() || !is_ignored && cell.error.line() >= header_line
        });
    }

    /// The header, if one was recognised.
    pub fn header(&self) -> Option<&Row> {
        self.header.as_ref()
    }

    /// The rows below the header.
    pub fn rows(&self) -> &[Row] {
        &self.rows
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
    /// are read where the table leaves no doubt, and asked about where it does.
    pub fn numbers(&self, column: usize) -> Result<Vec<Option<f64>>> {
        let numbers = self.numbers_in(vec![column]);
        self.rows.iter().map(|row| numbers.at(row, column)).collect()
    }

    /// Like [`numbers`](Self::numbers), for some cells of one row.
    pub fn numbers_across(&self, row: &Row, columns: &[usize]) -> Result<Vec<Option<f64>>> {
        let numbers = Numbers::new(self, std::slice::from_ref(row), columns.to_vec());
        columns.iter().map(|&column| numbers.at(row, column)).collect()
    }

    /// Some columns that write their numbers alike, to be read a cell at a time.
    pub fn numbers_in(&self, columns: Vec<usize>) -> Numbers<'_> {
        Numbers::new(self, &self.rows, columns)
    }

    /// Like [`numbers`](Self::numbers), where no cell may be empty. An error calls one `what`.
    pub fn required_numbers(&self, column: usize, what: &str) -> Result<Vec<f64>> {
        self.rows.iter().try_for_each(|row| self.filled(row, column, what).map(drop))?;
        Ok(self.numbers(column)?.into_iter().flatten().collect())
    }

    /// Records a warning about a row.
    pub fn warn(&self, row: &Row, cause: impl Display) {
        self.source.warn(&self.error(row, cause));
    }

    /// An error about a row.
    pub fn error(&self, row: &Row, cause: impl Display) -> Error {
        self.source.error_on_line(row.line(), cause)
    }
}
