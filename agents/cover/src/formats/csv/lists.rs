//! The shapes that list elements by name: one to a line, or all of a set's on its line.

use std::collections::HashSet;

use ateam::Result;
use ateam::input::{Row, Table, excerpt};

use super::collector::Collector;
use super::headings::Columns;

/// In order of preference; with none of them, spaces separate.
const SEPARATORS: [char; 4] = [';', '|', '\n', ','];

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Pairs,
    FollowingCells,
    Separated(char),
    Spaced,
}

pub(super) fn read(table: &Table, columns: &Columns, format: &str, sets: &mut Collector) -> Result<&'static str> {
    let shape = shape(table, columns, format)?;
    if shape != Shape::FollowingCells {
        table.expect_width(columns.width)?;
    }
    let costs = columns.cost.map(|column| table.numbers(column)).transpose()?;
    for (index, row) in table.rows().iter().enumerate() {
        let name = table.filled(row, columns.set, "name of the set")?;
        let cost = costs.as_ref().and_then(|costs| costs[index]);
        let cell = row.cell(columns.element);
        if cell.is_empty() && table.is_total(index, columns.set) {
            break;
        }
        let set = sets.set(table, row, name, cost)?;
        let elements: Vec<&str> = match shape {
            Shape::Pairs => vec![cell],
            Shape::FollowingCells => row.cells().skip(columns.element).collect(),
            Shape::Separated(separator) => {
                unbracketed(cell).split(separator).map(|element| element.trim().trim_matches(['\'', '"'])).collect()
            }
            Shape::Spaced => unbracketed(cell).split_whitespace().collect(),
        };
        for element in elements.into_iter().filter(|element| !element.is_empty()) {
            let element = sets.element(element);
            sets.join(set, element);
        }
    }
    Ok(if shape == Shape::Pairs { "CSV, a line for each pair" } else { "CSV, a line for each set" })
}

/// Lists are often written as `[a, b]` or `{a, b}`.
fn unbracketed(cell: &str) -> &str {
    [('[', ']'), ('{', '}')]
        .iter()
        .find_map(|&(open, close)| cell.strip_prefix(open)?.strip_suffix(close))
        .unwrap_or(cell)
}

fn shape(table: &Table, columns: &Columns, format: &str) -> Result<Shape> {
    let with = |test: &dyn Fn(&str) -> bool| table.rows().iter().find(|row| test(row.cell(columns.element)));
    let separated = SEPARATORS.iter().find_map(|&separator| Some((separator, with(&|cell| cell.contains(separator))?)));
    let mut seen = HashSet::new();
    let repeats = table.rows().iter().filter(|row| !seen.insert(row.cell(columns.set))).count();
    let is_last = columns.element + 1 == columns.width;
    let overflows = is_last && table.rows().iter().any(|row| row.width() > columns.width);
    let ambiguous = |row: &Row| {
        let cell = excerpt(row.cell(columns.element));
        Err(table.error(
            row,
            format!("`{cell}` may be one element or several; choose with --format csv-pairs or --format csv-sets"),
        ))
    };
    let (forced, spaced) = (format == "csv-sets", with(&|cell| cell.contains(char::is_whitespace)));
    match (separated, spaced) {
        _ if format == "csv-pairs" => Ok(Shape::Pairs),
        _ if overflows && (forced || columns.plural || repeats == 0) => Ok(Shape::FollowingCells),
        (Some((separator, _)), _) if forced || columns.plural => Ok(Shape::Separated(separator)),
        (Some((_, row)), _) if repeats == 0 => ambiguous(row),
        // A few repeated sets are a slip in a list of sets; many suggest pairs.
        (None, Some(row)) if columns.plural && !forced && 2 * repeats > seen.len() => ambiguous(row),
        (None, Some(_)) if forced || columns.plural => Ok(Shape::Spaced),
        _ => Ok(Shape::Pairs),
    }
}
