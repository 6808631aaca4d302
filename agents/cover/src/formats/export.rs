//! Writes an instance as MPS or CSV.

use std::collections::HashSet;
use std::fmt::Write;

use ateam::{Cell, Sheet, unknown};

use crate::{CoverInstance, Kind};

pub(crate) fn export(instance: &CoverInstance, format: &str) -> Result<String, String> {
    match format {
        "mps" => Ok(mps(instance)),
        "csv" => csv(instance),
        _ => Err(unknown("output format", format, ["mps", "csv"])),
    }
}

fn names(given: &Option<Vec<String>>, count: usize, prefix: &str) -> Vec<String> {
    given.clone().unwrap_or_else(|| (1..=count).map(|number| format!("{prefix}{number}")).collect())
}

fn csv(instance: &CoverInstance) -> Result<String, String> {
    let lone_row = instance.columns.first_missing(instance.row_count).filter(|_| instance.kind != Kind::Packing);
    if lone_row.is_some() || instance.offset != 0.0 || instance.maximise != (instance.kind == Kind::Packing) {
        return Err(
            "CSV cannot hold a constant, a reversed objective or an element that is in no set; write MPS".to_owned()
        );
    }
    let (sets, elements) =
        (names(&instance.column_names, instance.costs.len(), ""), names(&instance.row_names, instance.row_count, ""));
    let lines = sets.iter().zip(instance.columns.iter()).zip(&instance.costs).flat_map(|((set, rows), &cost)| {
        let members = rows.iter().map(|&row| elements[row as usize].clone()).chain(rows.is_empty().then(String::new));
        members.map(move |element| vec![Cell::Text(set.clone()), Cell::Text(element), Cell::Number(cost)])
    });
    Ok(Sheet::new(&["set", "element", "cost"], lines).to_csv())
}

/// Free MPS separates fields by spaces, so names lose theirs, and are then made distinct again.
fn mps_names(names: Vec<String>, reserved: &str) -> Vec<String> {
    let mut taken = HashSet::from([reserved.to_owned(), "OBJSENSE".to_owned(), "'MARKER'".to_owned(), String::new()]);
    let distinct = |(number, name): (usize, String)| {
        let mut name = name.replace(|c: char| c.is_whitespace() || c.is_control(), "_");
        if name.starts_with(['*', '$']) {
            name.insert(0, '_');
        }
        while !taken.insert(name.clone()) {
            name = format!("{name}_{number}");
        }
        name
    };
    (1..).zip(names).map(distinct).collect()
}

fn mps(instance: &CoverInstance) -> String {
    let columns = mps_names(names(&instance.column_names, instance.costs.len(), "x"), "MARKER");
    let rows = mps_names(names(&instance.row_names, instance.row_count, "r"), "COST");
    let relation = match instance.kind {
        Kind::Cover => 'G',
        Kind::Partition => 'E',
        Kind::Packing => 'L',
    };
    let mut text = format!(
        "NAME {}\n{}ROWS\n N COST\n",
        instance.kind.name(),
        if instance.maximise { "OBJSENSE\n    MAX\n" } else { "" }
    );
    let mut line = |line: std::fmt::Arguments| _ = writeln!(text, "{line}");
    rows.iter().for_each(|row| line(format_args!(" {relation} {row}")));
    line(format_args!("COLUMNS\n    MARKER 'MARKER' 'INTORG'"));
    for ((column, members), cost) in columns.iter().zip(instance.columns.iter()).zip(&instance.costs) {
        line(format_args!("    {column} COST {cost}"));
        members.iter().for_each(|&row| line(format_args!("    {column} {} 1", rows[row as usize])));
    }
    line(format_args!("    MARKER 'MARKER' 'INTEND'\nRHS"));
    if instance.offset != 0.0 {
        line(format_args!("    RHS COST {}", -instance.offset));
    }
    rows.iter().for_each(|row| line(format_args!("    RHS {row} 1")));
    line(format_args!("BOUNDS"));
    columns.iter().for_each(|column| line(format_args!(" UP BOUND {column} 1")));
    text + "ENDATA\n"
}
