//! Cells as numbers, where some write `1.234` for a thousand and some for about one.

use std::cell::{Cell, OnceCell};

use super::{Row, Table};
use crate::Result;
use crate::input::{Decision, Doubt, Ground, MOST_COST, excerpt, number};

/// What `--assume` calls each decimal mark, and what it means.
const MARKS: [(&str, &str); 2] =
    [("decimal-point", "decimals follow a point"), ("decimal-comma", "decimals follow a comma")];
/// How many rows are searched for a decimal point in the other columns.
const SEARCHED_ROWS: usize = 1000;

/// Cells that write their numbers alike, from [`Table::numbers_in`].
///
/// A cell that only one decimal mark fits settles the mark for all the others. Failing that, a decimal point
/// in another column does; and then the table's usual mark, where it is the cell's own. Else it is asked.
pub struct Numbers<'a> {
    table: &'a Table<'a>,
    rows: &'a [Row],
    columns: Vec<usize>,
    /// Looked for only when a cell is in doubt: 0 for the point, and 1 for the comma.
    settled_mark: OnceCell<Option<usize>>,
    has_asked: Cell<bool>,
}

impl<'a> Numbers<'a> {
    pub(super) fn new(table: &'a Table<'a>, rows: &'a [Row], columns: Vec<usize>) -> Self {
        Self { table, rows, columns, settled_mark: OnceCell::new(), has_asked: Cell::new(false) }
    }

    /// A cell's number, or `None` if it is empty.
    #[inline]
    pub fn at(&self, row: &Row, column: usize) -> Result<Option<f64>> {
        let cell = row.cell(column);
        if cell.is_empty() {
            return Ok(None);
        }
        let cause = match row.exact_number(column).map_or_else(|| self.parse(row, cell), Ok) {
            Ok(value) if value.abs() <= MOST_COST => return Ok(Some(value)),
            Ok(value) => format!("{value:e} is beyond the limit of {MOST_COST:e}"),
            Err(cause) => cause,
        };
        Err(self.table.error(row, format!("column {}: {cause}", column + 1)))
    }

    fn parse(&self, row: &Row, cell: &str) -> Result<f64, String> {
        match number::readings(cell) {
            [Some(point), Some(comma)] if point != comma => {
                let usual = if self.table.delimiter == b';' { ',' } else { '.' };
                let settled = *self.settled_mark.get_or_init(|| self.own_mark().or_else(|| self.mark_of_table()));
                let mark = settled.or(cell.contains(usual).then_some(usize::from(usual == ',')));
                Ok([point, comma][mark.unwrap_or_else(|| self.ask(row, cell, [point, comma]))])
            }
            [point, comma] => point.or(comma).ok_or_else(|| format!("`{}` is not a number", excerpt(cell))),
        }
    }

    /// Returns the mark by which it separates thousands, which is the likelier, as the cell lacks the usual one.
    fn ask(&self, row: &Row, cell: &str, [point, comma]: [f64; 2]) -> usize {
        let likelier = usize::from(comma.abs() > point.abs());
        if !self.has_asked.replace(true) {
            let doubt = Doubt::new(format!("`{}` is ambiguous: it may mean {point} or {comma}", excerpt(cell)));
            let marks = [MARKS[likelier], MARKS[1 - likelier]];
            let doubt = marks.into_iter().fold(doubt, |doubt, (name, meaning)| doubt.assuming(meaning, name));
            self.table.source.ask(doubt.on_line(row.line()));
        }
        likelier
    }

    /// Whether any of some cells can be read only with a point, and whether any only with a comma.
    fn fits_only<'r>(cells: impl Iterator<Item = (&'r Row, usize)>) -> [bool; 2] {
        let mut fits_only = [false; 2];
        for (row, column) in cells.filter(|&(row, column)| row.exact_number(column).is_none()) {
            let [point, comma] = number::readings(row.cell(column)).map(|value| value.is_some());
            fits_only[0] |= point && !comma;
            fits_only[1] |= comma && !point;
        }
        fits_only
    }

    fn own_mark(&self) -> Option<usize> {
        let cells = self.rows.iter().flat_map(|row| self.columns.iter().map(move |&column| (row, column)));
        let [point, comma] = Self::fits_only(cells);
        (point != comma).then_some(usize::from(comma))
    }

    /// A comma elsewhere shows nothing, as `1,2` may well be a list.
    fn mark_of_table(&self) -> Option<usize> {
        let source = self.table.source;
        if let Some(told) = MARKS.iter().position(|(name, _)| source.assumes(name)) {
            source.decide(Decision::new(Ground::Told, MARKS[told].1).settled_by("assume", MARKS[told].0));
            return Some(told);
        }
        let rows = self.table.rows.iter().take(SEARCHED_ROWS);
        let cells = rows.flat_map(|row| (0..row.width()).map(move |column| (row, column)));
        (Self::fits_only(cells) == [true, false]).then(|| {
            let decision = Decision::new(Ground::Forced, format!("{}, as they do in another column", MARKS[0].1));
            source.decide(decision.or(MARKS[1].1, "assume", MARKS[1].0));
            0
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::Cell;
    use crate::input::{Input, Source, Table};

    fn column(cells: &[&str], delimiter: char) -> Result<Vec<f64>, String> {
        let source =
            Source::from_text("f", cells.iter().map(|cell| format!("a{delimiter}\"{cell}\"\n")).collect::<String>());
        let numbers = Table::read(&source, |_| false).unwrap().required_numbers(1, "number");
        Input::new(source).open_doubt().map_or(numbers, |doubt| Err(doubt.error())).map_err(|error| error.to_string())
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
    fn a_decimal_point_in_another_column_settles_the_mark() {
        for text in ["52.1,\"4,000\"\n", "52.1;4,000\n"] {
            let source = Source::from_text("f", text);
            assert_eq!(Table::read(&source, |_| false).unwrap().numbers(1).unwrap(), [Some(4000.0)]);
            assert!(Input::new(source).open_doubt().is_none());
        }
    }

    #[test]
    fn text_never_changes_how_a_numeric_cell_is_read() {
        let source = Source::from_rows("f", [(1, vec![Cell::Number(1.125)]), (2, vec![Cell::Text("2,5".into())])]);
        assert_eq!(Table::read(&source, |_| false).unwrap().numbers(0).unwrap(), [Some(1.125), Some(2.5)]);
    }
}
