//! The shape with a mark wherever a set has an element.

use ateam::Result;
use ateam::input::{Row, Table, excerpt};

use super::collector::Collector;
use super::headings::Headings;

fn mark(cell: &str) -> Option<bool> {
    let among = |words: &[&str]| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
    match cell.replace(',', ".").parse::<f64>() {
        Ok(value) => (value == 0.0 || value == 1.0).then_some(value == 1.0),
        Err(_) if among(&["x", "yes", "y", "true", "✓", "✔"]) => Some(true),
        Err(_) => among(&["", "-", "no", "n", "false"]).then_some(false),
    }
}

/// Whether a row is digits 0 and 1 after its name, and so no header.
pub(super) fn is_data(row: &Row) -> bool {
    row.width() > 1 && row.cells().skip(1).all(|cell| cell == "0" || cell == "1")
}

/// Where the parts of a matrix lie.
struct Layout {
    names: Option<usize>,
    cost_column: Option<usize>,
    cost_row: Option<usize>,
    marks: Vec<usize>,
}

impl Layout {
    fn of(table: &Table, headings: &Headings) -> Self {
        let (header, rows) = (table.header(), table.rows());
        let cost_column = header.and_then(|header| headings.cost(header));
        let first_holds_names = header.is_some_and(|header| header.cell(0).is_empty())
            || rows.iter().any(|row| mark(row.cell(0)).is_none());
        let named = header
            .and_then(|header| headings.set(header))
            .filter(|&column| column < 2 || rows.iter().any(|row| mark(row.cell(column)).is_none()));
        let names = named.or((first_holds_names && cost_column != Some(0)).then_some(0));
        let width = header.map_or_else(|| rows.iter().map(Row::width).max().unwrap_or(0), Row::width);
        let is_blank = |column: usize| header.into_iter().chain(rows).all(|row| row.cell(column).is_empty());
        Self {
            cost_row: names.and_then(|names| rows.iter().position(|row| headings.is_cost(row.cell(names)))),
            marks: (0..width)
                .filter(|&column| Some(column) != names && Some(column) != cost_column && !is_blank(column))
                .collect(),
            names,
            cost_column,
        }
    }
}

/// Whether the table is mostly marks. One stray cell should be reported as such, not change the shape.
pub(super) fn fits(table: &Table, headings: &Headings) -> bool {
    let layout = Layout::of(table, headings);
    let sample = table.rows().iter().enumerate().filter(|(index, _)| Some(*index) != layout.cost_row).take(200);
    let cells: Vec<&str> = sample
        .flat_map(|(_, row)| layout.marks.iter().map(|&column| row.cell(column)))
        .filter(|cell| !cell.is_empty())
        .collect();
    let marks = cells.iter().filter(|cell| mark(cell).is_some()).count();
    let lists_elements =
        table.header().and_then(|header| headings.element(header)).is_some_and(|column| Some(column) != layout.names);
    !cells.is_empty()
        && if lists_elements || layout.marks.len() < 2 {
            marks == cells.len() && layout.marks.len() > usize::from(lists_elements)
        } else {
            4 * marks >= 3 * cells.len()
        }
}

pub(super) fn read(table: &Table, headings: &Headings, transpose: bool, sets: &mut Collector) -> Result<&'static str> {
    let (layout, header) = (Layout::of(table, headings), table.header());
    if let Some(header) = header {
        table.expect_width(header.width())?;
        if layout.cost_row.is_none() {
            headings.check_named(table, header)?;
        }
    }
    let corner_names_elements =
        layout.names.is_some() && header.and_then(|header| headings.element(header)) == layout.names;
    let transpose = transpose || layout.cost_column.is_none() && (corner_names_elements || layout.cost_row.is_some());
    let top = header.unwrap_or(&table.rows()[0]);
    if let Some(column) = layout.cost_column.filter(|_| transpose) {
        return Err(table.error(
            top,
            format!("`{}` is a column, but with sets as columns the costs must be a row", excerpt(top.cell(column))),
        ));
    }

    let mut column_names = ateam::input::Names::default();
    for (place, &column) in layout.marks.iter().enumerate() {
        let name = header
            .map_or(Ok((place + 1).to_string()), |header| table.filled(header, column, "heading").map(str::to_owned))?;
        if column_names.add(&name) as usize != place {
            return Err(table.error(top, format!("two columns are headed `{}`", excerpt(&name))));
        }
    }
    let cost_row = layout.cost_row.filter(|_| transpose);
    let costs = match (cost_row, layout.cost_column) {
        (Some(row), _) => table.numbers_across(&table.rows()[row], &layout.marks)?,
        (_, Some(column)) => table.numbers(column)?,
        _ => Vec::new(),
    };
    let cost = |index: usize| costs.get(index).copied().flatten();
    for (place, name) in column_names.list().iter().enumerate() {
        match transpose {
            true => _ = sets.set(table, top, name, cost(place))?,
            false => _ = sets.element(name),
        }
    }

    for (index, row) in table.rows().iter().enumerate().filter(|(index, _)| Some(*index) != cost_row) {
        let name = layout
            .names
            .map_or(Ok((index + 1).to_string()), |column| table.filled(row, column, "name").map(str::to_owned))?;
        let own = if transpose { sets.element(&name) as usize } else { sets.set(table, row, &name, cost(index))? };
        for (place, &column) in layout.marks.iter().enumerate().take_while(|(_, column)| **column < row.width()) {
            let not_a_mark = || {
                let (cell, heading) = (excerpt(row.cell(column)), excerpt(&column_names.list()[place]));
                table.error(row, format!("`{cell}` under `{heading}` is not 0 or 1; if that column holds costs, name it with --cost-column"))
            };
            if mark(row.cell(column)).ok_or_else(not_a_mark)? {
                let (set, element) = if transpose { (place, own) } else { (own, place) };
                sets.join(set, element as u32);
            }
        }
    }
    Ok(if transpose { "CSV, a matrix with sets as columns" } else { "CSV, a matrix with sets as rows" })
}
