//! The words that cells hold in place of values, and cells that only spaces keep apart.

use ateam::input::{Input, MOST_COST, Row, Source, Table, excerpt};
use ateam::{Cell, Result};
use serde_json::Value;

const TRUE: [&str; 7] = ["x", "yes", "y", "true", "t", "✓", "✔"];
const FALSE: [&str; 6] = ["", "-", "no", "n", "false", "f"];

/// Beside a blank and a negative number.
const NO_ROUTE: [&str; 12] = ["na", "nan", "null", "none", "inf", "infinity", "+inf", "-inf", "n/a", "<na>", "-", "∞"];

/// Whether a cell that should hold a distance is blank, or has a word for there being none.
pub fn is_no_route(cell: &str) -> bool {
    // Some writers put the greatest float.
    cell.is_empty()
        || NO_ROUTE.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
        || cell.len() > 3 && cell.parse().is_ok_and(|value: f64| value > MOST_COST)
}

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

/// One column as true and false, in which an empty cell is false.
pub fn flags(table: &Table, column: usize) -> Result<Vec<bool>> {
    let flag = |row: &Row| {
        let cause = || format!("column {}: `{}` is neither true nor false", column + 1, excerpt(row.cell(column)));
        self::flag(row, column).ok_or_else(|| table.error(row, cause()))
    };
    table.rows().iter().map(flag).collect()
}

/// A file whose cells are apart by spaces, as it would be with commas, and without the comments that `#` starts.
pub fn with_commas(input: &Input, source: &Source) -> Source {
    let with_commas = |line: &str| match line.trim_start().starts_with('#') {
        true => String::new(),
        false => line.split_whitespace().collect::<Vec<_>>().join(","),
    };
    let lines: Vec<String> = source.text().lines().map(with_commas).collect();
    input.adopt(Source::from_text(source.name(), lines.join("\n")))
}

/// A value of JSON as a cell.
pub fn cell_of_json(value: Value) -> Cell {
    match value {
        Value::Null => Cell::Text(String::new()),
        Value::String(text) => Cell::Text(text),
        // An id may have more digits than a float holds.
        Value::Number(number) if number.is_f64() => Cell::Number(number.as_f64().unwrap_or_default()),
        other => Cell::Text(other.to_string()),
    }
}
