//! Writes an instance as MPS or CSV.

use std::collections::HashSet;
use std::fmt::Write;

use ateam::{Cell, Sheet, unknown};
use ateam_cover_model::Kind;

use ateam_binary::Program;

use crate::instances::CoverInstance;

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
    let has_fixed = !instance.required.is_empty() || !instance.forbidden.is_empty();
    if lone_row.is_some()
        || has_fixed
        || instance.offset != 0.0
        || instance.maximise != (instance.kind == Kind::Packing)
    {
        return Err(
            "CSV cannot hold a constant, a fixed set, a reversed objective or an element that is in no set; write MPS"
                .to_owned(),
        );
    }
    let sets = names(&instance.column_names, instance.costs.len(), "");
    let elements = names(&instance.row_names, instance.row_count, "");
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
    let mut program = Program::new(
        instance.costs.iter().map(|cost| instance.sign() * cost).collect(),
        instance.sign() * instance.offset,
    );
    let lower = (instance.kind != Kind::Packing).then_some(1.0);
    for columns in instance.columns.transposed(instance.row_count).iter() {
        program.add_row(
            columns.iter().map(|&column| (column, 1.0)),
            lower,
            (instance.kind != Kind::Cover).then_some(1.0),
        );
    }
    for (columns, value) in [(&instance.required, true), (&instance.forbidden, false)] {
        for &column in columns {
            program.fix(column, value);
        }
    }
    let columns = names(&instance.column_names, instance.costs.len(), "x");
    program_as_mps(
        &program,
        instance.kind.name(),
        instance.maximise,
        columns,
        names(&instance.row_names, instance.row_count, "r"),
    )
}

/// A program whose first variables have these names.
pub(crate) fn export_program(
    program: &Program,
    maximise: bool,
    mut columns: Vec<String>,
    format: &str,
) -> Result<String, String> {
    if format != "mps" {
        return Err(unknown("output format", format, ["mps"]));
    }
    columns.extend((columns.len() + 1..=program.costs().len()).map(|number| format!("x{number}")));
    Ok(program_as_mps(program, "binary", maximise, columns, names(&None, program.rows().len(), "r")))
}

fn program_as_mps(program: &Program, title: &str, maximise: bool, columns: Vec<String>, rows: Vec<String>) -> String {
    let columns = mps_names(columns, "MARKER");
    let rows = mps_names(rows, "COST");
    let sign = if maximise { -1.0 } else { 1.0 };
    let mut text = format!("NAME {title}\n{}ROWS\n N COST\n", if maximise { "OBJSENSE\n    MAX\n" } else { "" });
    let mut entries = vec![Vec::new(); columns.len()];
    let mut sides = String::new();
    let mut ranges = String::new();
    for ((line, limits), row) in program.rows().zip(&rows) {
        let (relation, side) = match limits {
            [Some(lower), Some(upper)] if lower == upper => ('E', lower),
            [Some(lower), upper] => {
                upper.inspect(|upper| _ = writeln!(ranges, "    RANGE {row} {}", upper - lower));
                ('G', lower)
            }
            [None, upper] => ('L', upper.unwrap_or(1e30)),
        };
        let _ = writeln!(text, " {relation} {row}");
        let _ = writeln!(sides, "    RHS {row} {side}");
        for (variable, value) in line {
            entries[variable as usize].push((row, value));
        }
    }
    text += "COLUMNS\n    MARKER 'MARKER' 'INTORG'\n";
    for ((column, entries), cost) in columns.iter().zip(entries).zip(program.costs()) {
        let _ = writeln!(text, "    {column} COST {}", sign * cost + 0.0);
        for (row, value) in entries {
            let _ = writeln!(text, "    {column} {row} {value}");
        }
    }
    text += "    MARKER 'MARKER' 'INTEND'\nRHS\n";
    if program.constant() != 0.0 {
        let _ = writeln!(text, "    RHS COST {}", -sign * program.constant());
    }
    text = text + &sides + if ranges.is_empty() { "" } else { "RANGES\n" } + &ranges + "BOUNDS\n";
    let mut bounds = vec![("UP", 1); columns.len()];
    for &(variable, value) in program.fixed() {
        bounds[variable as usize] = ("FX", i32::from(value));
    }
    for (column, (kind, value)) in columns.iter().zip(bounds) {
        let _ = writeln!(text, " {kind} BOUND {column} {value}");
    }
    text + "ENDATA\n"
}
