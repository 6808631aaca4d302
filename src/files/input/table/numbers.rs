//! Cells as numbers, where some write `1.234` for a thousand and some for about one.

use std::cell::OnceCell;

use super::{Row, Table};
use crate::Result;
use crate::input::{MOST_COST, excerpt, number};

/// Cells that write their numbers alike, from [`Table::numbers_in`].
///
/// A cell that only one decimal mark fits settles the mark for all the others. Failing that, the
/// table's usual mark does, where it is the cell's own. Any other doubt is an error.
pub struct Numbers<'a> {
    table: &'a Table<'a>,
    rows: &'a [Row],
    columns: Vec<usize>,
    /// Looked for only when a cell is in doubt: 0 for the point, and 1 for the comma.
    settled_mark: OnceCell<Option<usize>>,
}

impl<'a> Numbers<'a> {
    pub(super) fn new(table: &'a Table<'a>, rows: &'a [Row], columns: Vec<usize>) -> Self {
        Self { table, rows, columns, settled_mark: OnceCell::new() }
    }

    /// A cell's number, or `None` if it is empty.
    #[inline]
    pub fn at(&self, row: &Row, column: usize) -> Result<Option<f64>> {
        let cell = row.cell(column);
        if cell.is_empty() {
            return Ok(None);
        }
        let cause = match row.exact_number(column).map_or_else(|| self.parse(cell), Ok) {
            Ok(value) if value.abs() <= MOST_COST => return Ok(Some(value)),
            Ok(value) => format!("{value:e} is beyond the limit of {MOST_COST:e}"),
            Err(cause) => cause,
        };
        Err(self.table.error(row, format!("column {}: {cause}", column + 1)))
    }

    fn parse(&self, cell: &str) -> Result<f64, String> {
        match number::readings(cell) {
            [Some(point), Some(comma)] if point != comma => {
                let usual = if self.table.delimiter == b';' { ',' } else { '.' };
                let mark = self.settled_mark().or(cell.contains(usual).then_some(usize::from(usual == ',')));
                mark.map(|mark| [point, comma][mark]).ok_or_else(|| {
                    let cell = excerpt(cell);
                    format!("`{cell}` is ambiguous: it may mean {point} or {comma}; save numbers without thousands separators")
                })
            }
            [point, comma] => point.or(comma).ok_or_else(|| format!("`{}` is not a number", excerpt(cell))),
        }
    }

    fn settled_mark(&self) -> Option<usize> {
        *self.settled_mark.get_or_init(|| {
            let mut fits_only = [false; 2];
            for row in self.rows {
                for &column in self.columns.iter().filter(|&&column| row.exact_number(column).is_none()) {
                    let [point, comma] = number::readings(row.cell(column)).map(|value| value.is_some());
                    fits_only[0] |= point && !comma;
                    fits_only[1] |= comma && !point;
                }
            }
            (fits_only[0] != fits_only[1]).then_some(usize::from(fits_only[1]))
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::Cell;
    use crate::input::{Source, Table};

    fn column(cells: &[&str], delimiter: char) -> Result<Vec<f64>, String> {
        let source =
            Source::from_text("f", cells.iter().map(|cell| format!("a{delimiter}\"{cell}\"\n")).collect::<String>());
        Table::read(&source, |_| false).unwrap().required_numbers(1, "number").map_err(|error| error.to_string())
    }

    #[test]
    fn reads_what_spreadsheets_show() {
        assert_eq!(
            column(&["1,234.5", "$12", "(3)", "1e3", "1,000", "-$2"], ',').unwrap(),
            [1234.5, 12.0, -3.0, 1000.0, 1000.0, -2.0]
        );
        assert_eq!(
            column(&["1.234,5", "12,5 €", "1\u{a0}000", "1.000", "\u{2212}2"], ';').unwrap(),
            [1234.5, 12.5, 1000.0, 1000.0, -2.0]
        );
        assert_eq!(column(&["1.234"], ',').unwrap(), [1.234]);
        assert_eq!(column(&["1,234"], ';').unwrap(), [1.234]);
    }

    #[test]
    fn refuses_to_guess() {
        assert!(column(&["5", "1.234"], ';').unwrap_err().contains("ambiguous"));
        assert!(column(&["1,234"], ',').unwrap_err().contains("ambiguous"));
        for cell in ["NaN", "inf", "1,2,3", "1 2", "twelve", "."] {
            assert!(column(&[cell], ',').is_err(), "{cell}");
        }
    }

    #[test]
    fn text_never_changes_how_a_numeric_cell_is_read() {
        let source = Source::from_rows("f", [(1, vec![Cell::Number(1.125)]), (2, vec![Cell::Text("2,5".into())])]);
        assert_eq!(Table::read(&source, |_| false).unwrap().numbers(0).unwrap(), [Some(1.125), Some(2.5)]);
    }
}
