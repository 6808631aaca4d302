//! Writes an instance as MPS or CSV.

use ateam::input::{excerpt, heading_is};
use ateam::{Cell, Sheet, unknown};
use ateam_cover_model::Kind;

use crate::CoverInstance;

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
    let is_kept = |name: &String| {
        !name.is_empty()
            && name.trim_matches(|c: char| c.is_whitespace() || c == '\u{200b}') == name
            && !name.contains(['\r', '\0', '\u{feff}'])
    };
    if let Some(name) = sets.iter().chain(&elements).find(|name| !is_kept(name)) {
        return Err(format!("CSV cannot hold the name `{}` as it is; write MPS", excerpt(name)));
    }
    // A column of presence shows that each line is one pair, whatever the names look like.
    let may_be_list = |name: &String| name.contains(|c: char| !c.is_alphanumeric() && !"_-.".contains(c));
    let is_unclear = sets.iter().chain(&elements).any(may_be_list)
        || sets.last().is_some_and(|name| heading_is(name, &["total", "sum", "grand total"]));
    let is_cover = instance.kind == Kind::Cover;
    let mut header = vec!["set", "element", "cost"];
    if is_unclear {
        header.push("covered");
    }
    if !is_cover {
        header.push("problem");
    }
    let line = |set: &String, element: String, cost: f64| {
        let mut cells = vec![Cell::Text(set.clone()), Cell::Text(element), Cell::Number(cost)];
        if is_unclear {
            cells.push(Cell::Number(1.0));
        }
        if !is_cover {
            cells.push(Cell::Text(instance.kind.name().to_owned()));
        }
        cells
    };
    let lines = sets.iter().zip(instance.columns.iter()).zip(&instance.costs).flat_map(|((set, rows), &cost)| {
        let members = rows.iter().map(|&row| elements[row as usize].clone()).chain(rows.is_empty().then(String::new));
        members.map(move |element| line(set, element, cost))
    });
    Ok(Sheet::new(&header, lines).to_csv())
}

fn mps(instance: &CoverInstance) -> String {
    let columns = names(&instance.column_names, instance.costs.len(), "x");
    instance.program().to_mps(
        instance.kind.name(),
        instance.maximise,
        columns,
        names(&instance.row_names, instance.row_count, "r"),
    )
}
