//! Marxan's minimum-set problem: the cheapest planning units that hold a target amount of each feature.
//!
//! Any of its three tables, or its `input.dat`, may be named; the others lie beside it.

use std::path::{Path, PathBuf};

use ateam::Result;
use ateam::input::{Columns, Input, Role, Row, Source, Table, excerpt};
use ateam_binary::Program;
use ateam_graph::Places;
use ateam_sum::SafeSum;

use crate::instances::LinearInstance;
use crate::question::{Attribute, Facts, Options, Posed, Side};

/// Each table's key in `input.dat`, its usual name, and headings that it must have.
const TABLES: [(&str, &str, &[&str]); 3] = [
    ("PUNAME", "pu", &["id", "cost"]),
    ("SPECNAME", "spec", &["id"]),
    ("PUVSPRNAME", "puvspr", &["species", "pu", "amount"]),
];
/// What Marxan's annealer uses to trade targets against cost. Here every target is met.
const UNUSED: [&str; 7] = ["spf", "type", "target2", "targetocc", "sepnum", "sepdistance", "name"];

fn setting<'a>(source: &'a Source, key: &str) -> Option<&'a str> {
    source.text().lines().find_map(|line| {
        line.trim().strip_prefix(key).filter(|rest| rest.starts_with(char::is_whitespace)).map(str::trim)
    })
}

fn is_named_as(source: &Source, stem: &str) -> bool {
    Path::new(source.name()).file_stem().is_some_and(|own| own == stem)
}

pub(super) fn is_one(source: &Source) -> bool {
    let first = source.text().lines().next().unwrap_or_default().to_lowercase();
    let has = |headings: &[&str]| {
        headings.iter().all(|heading| first.split([',', '\t', ' ', ';']).any(|cell| cell.trim_matches('"') == *heading))
    };
    let is_settings = source.text().len() < 1 << 16 && setting(source, "PUNAME").is_some();
    is_settings
        || has(TABLES[2].2)
        || TABLES.iter().any(|(_, stem, headings)| is_named_as(source, stem) && has(headings))
}

/// The units, the features and the amounts.
fn sources(input: &Input) -> Result<[Source; 3]> {
    let named = input.source();
    let path = Path::new(named.name());
    let folder: PathBuf =
        path.parent().unwrap_or(Path::new("")).join(setting(named, "INPUTDIR").unwrap_or("").replace('\\', "/"));
    let open = |index: usize, option: &str| {
        let (key, stem, _) = TABLES[index];
        let is_named = setting(named, "PUNAME").is_none()
            && (is_named_as(named, stem) || index == 2 && !is_named_as(named, "pu") && !is_named_as(named, "spec"));
        match setting(named, key) {
            _ if input.option(option).is_some() => input.side_file(option),
            _ if is_named => Ok(named.clone()),
            Some(file) => Source::open(folder.join(file)).map(|source| input.adopt(source)),
            None => Source::open(folder.join(stem).with_extension(path.extension().unwrap_or_default()))
                .map(|source| input.adopt(source)),
        }
    };
    let has_boundaries =
        setting(named, "BLM").map_or(folder.join("bound.dat").exists(), |weight| weight.parse() != Ok(0.0));
    if has_boundaries {
        named.warn(&named.error("boundary lengths are ignored: the reserve is the cheapest, however scattered"));
    }
    Ok([open(0, "sets")?, open(1, "elements")?, open(2, "")?])
}

/// A table, and the columns of the headings that it must have.
fn table<'a>(source: &'a Source, index: usize) -> Result<(Table<'a>, Vec<usize>)> {
    let needed = |row: &Row| TABLES[index].2.iter().map(|heading| row.find(&[heading])).collect::<Option<Vec<usize>>>();
    let table = Table::read(source, |row| needed(row).is_some())?;
    let columns = table.header().and_then(needed);
    let columns = columns
        .ok_or_else(|| source.error(format!("Marxan's table needs the headings `{}`", TABLES[index].2.join(","))))?;
    Ok((table, columns))
}

fn accounted<'a>(input: &'a Input, table: &'a Table<'a>, used: &[usize]) -> Columns<'a> {
    let mut columns = Columns::new(input, table, table.header().expect("`table` has found a header"));
    for &column in used {
        columns.settle(column);
    }
    columns
}

fn identified(table: &Table, column: usize) -> Result<Side> {
    let mut side = Side::default();
    for (index, row) in table.rows().iter().enumerate() {
        let id = table.filled(row, column, "id")?;
        if side.add(id) as usize != index {
            return Err(table.error(row, format!("the id `{}` is given twice", excerpt(id))));
        }
    }
    Ok(side)
}

pub(super) fn read(input: &Input, options: &Options) -> Result<Posed> {
    let [unit_file, feature_file, amount_file] = sources(input)?;
    if options.problem.is_some_and(|problem| problem != "binary") {
        return Err(input.source().error("Marxan's tables pose a binary model; leave --problem out"));
    }
    let (table_of_units, needed) = table(&unit_file, 0)?;
    let mut units = identified(&table_of_units, needed[0])?;
    let mut columns = accounted(input, &table_of_units, &needed[..1]);
    let places = Places::take(input, &table_of_units, &mut columns)?;
    // To Marxan, 1 only means a unit of the first guess.
    let facts = Facts::of_sets(&table_of_units, &mut columns, Role::Price)?;
    if let Some(column) = columns.take(Role::Status)? {
        table_of_units.flags(column)?;
    }
    columns.finish(&[])?;
    for index in 0..units.count() {
        facts.tell(&table_of_units, index, &mut units, index as u32)?;
    }

    let (table_of_features, needed) = table(&feature_file, 1)?;
    let features = identified(&table_of_features, needed[0])?;
    let rows = amounts(input, &amount_file, &features, &units)?;
    let targets = targets(input, &table_of_features, needed[0], &rows)?;

    let costs = units.complete(&unit_file, Attribute::Cost, 1.0).unwrap_or_else(|| vec![1.0; units.count()]);
    let mut program = Program::new(costs, 0.0);
    for (row, target) in rows.into_iter().zip(targets) {
        program.add_row(row, Some(target), None);
    }
    let row_names = features.into_names().unwrap_or_default();
    let instance = LinearInstance { program, maximise: false, column_names: Vec::new(), row_names, places };
    super::linear::with_options(instance, units, input, options)
}

fn amounts(input: &Input, source: &Source, features: &Side, units: &Side) -> Result<Vec<Vec<(u32, f64)>>> {
    let (table, needed) = table(source, 2)?;
    accounted(input, &table, &needed).finish(&[])?;
    let mut rows = vec![Vec::new(); features.count()];
    let mut seen = std::collections::HashSet::new();
    for (row, amount) in table.rows().iter().zip(table.required_numbers(needed[2], "amount")?) {
        let find = |side: &Side, column: usize| {
            side.find(row.cell(column)).ok_or_else(|| table.error(row, side.no_such(row.cell(column))))
        };
        let feature = find(features, needed[0])?;
        let unit = find(units, needed[1])?;
        if !seen.insert((feature, unit)) {
            return Err(table.error(row, "this feature already has an amount in this unit"));
        }
        rows[feature as usize].push((unit, amount));
    }
    Ok(rows)
}

/// A share of the feature's total where `prop` gives one, as in Marxan, and else `target`.
fn targets(input: &Input, table: &Table, id: usize, rows: &[Vec<(u32, f64)>]) -> Result<Vec<f64>> {
    let mut columns = accounted(input, table, &[id]);
    let header = columns.header();
    let [share, amount] = [&["prop"][..], &["target", "amount"]].map(|headings| header.find(headings));
    if share.or(amount).is_none() {
        return Err(table.error(header, "the features need a column `prop` or `target`"));
    }
    for column in UNUSED.iter().filter_map(|heading| header.find(&[heading])) {
        columns.ignore(column, ", as every target is met in full");
    }
    let mut numbers = |column: Option<usize>| {
        column.inspect(|&column| columns.settle(column));
        column.map_or(Ok(vec![None; rows.len()]), |column| table.numbers(column))
    };
    let shares = numbers(share)?;
    let amounts = numbers(amount)?;
    columns.finish(&[])?;
    let target = |feature: usize| match shares[feature].filter(|&share| share > 0.0) {
        Some(share) => share * rows[feature].iter().map(|entry| entry.1).sum::<SafeSum>().lower(),
        None => amounts[feature].unwrap_or(0.0),
    };
    Ok((0..rows.len()).map(target).collect())
}
