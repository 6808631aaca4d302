//! The words that cells hold in place of values.

use ateam::Result;
use ateam::input::{Row, Table, excerpt, heading_is};

const TRUE: [&str; 7] = ["x", "yes", "y", "true", "t", "✓", "✔"];
const FALSE: [&str; 6] = ["", "-", "no", "n", "false", "f"];

/// A cell as true or false, in any usual spelling; an empty one is false.
pub fn flag(row: &Row, column: usize) -> Option<bool> {
    let cell = row.cell(column);
    let among = |words: &[&str]| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
    match cell {
        "0" => Some(false),
        "1" => Some(true),
        _ if among(&TRUE) => Some(true),
        _ if among(&FALSE) => Some(false),
        _ => cell
            .replace(',', ".")
            .parse::<f64>()
            .ok()
            .filter(|&value| value == 0.0 || value == 1.0)
            .map(|value| value == 1.0),
    }
}

/// Whether the row at `index` is the last one, and is labelled as a total in this column.
pub fn is_total(table: &Table, index: usize, column: usize) -> bool {
    index + 1 == table.rows().len() && heading_is(table.rows()[index].cell(column), &["total", "sum", "grand total"])
}

/// One column as true and false, in which an empty cell is false.
pub fn flags(table: &Table, column: usize) -> Result<Vec<bool>> {
    let flag = |row: &Row| {
        let cause = || format!("column {}: `{}` is neither true nor false", column + 1, excerpt(row.cell(column)));
        self::flag(row, column).ok_or_else(|| table.error(row, cause()))
    };
    table.rows().iter().map(flag).collect()
}
