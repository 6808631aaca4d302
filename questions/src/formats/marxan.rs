//! Marxan's minimum-set problem: the cheapest planning units that hold a target amount of each feature.

mod project;
mod targets;

use std::collections::HashSet;

use ateam::Result;
use ateam::input::{Columns, Input, Role, Row, Source, Table, excerpt};
use ateam_binary::Program;
use ateam_places::Places;
pub(super) use project::is_one;

use crate::instances::LinearInstance;
use crate::question::{Attribute, Facts, Options, Posed, Side};

const ID: &[&str] = &["id"];
const UNIT: &[&str] = &["pu", "puid", "planning unit"];
const FEATURE: &[&str] = &["species", "feature", "featureid"];

/// A table, and its columns that must be there, each under one of its headings.
fn table<'a>(source: &'a Source, needed: &[&[&str]]) -> Result<(Table<'a>, Vec<usize>)> {
    let find = |row: &Row| needed.iter().map(|headings| row.find(headings)).collect::<Option<Vec<usize>>>();
    let table = Table::read(source, |row| find(row).is_some())?;
    let names = || needed.iter().map(|headings| headings[0]).collect::<Vec<_>>().join(",");
    let columns = table.header().and_then(find);
    Ok((table, columns.ok_or_else(|| source.error(format!("Marxan's table needs the headings `{}`", names())))?))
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
    let project = project::open(input)?;
    if options.problem.is_some_and(|problem| problem != "binary") {
        return Err(input.source().error("Marxan's tables pose a binary model; leave --problem out"));
    }
    let (table_of_units, needed) = table(&project.units, &[ID])?;
    let mut units = identified(&table_of_units, needed[0])?;
    let mut columns = accounted(input, &table_of_units, &needed[..1]);
    let places = Places::take(input, &table_of_units, &mut columns)?;
    // To Marxan, 1 only means a unit of the first guess.
    let facts = Facts::of_sets(&table_of_units, &mut columns, Role::Price, options)?;
    if let Some(column) = columns.take(Role::Status)? {
        table_of_units.flags(column)?;
    }
    columns.finish(&[])?;
    for index in 0..units.count() {
        facts.tell(&table_of_units, index, &mut units, index as u32)?;
    }

    let (table_of_features, needed) = table(&project.features, &[ID])?;
    let features = identified(&table_of_features, needed[0])?;
    let rows = amounts(input, &project.amounts, &features, &units)?;
    let targets = targets::targets(input, &table_of_features, needed[0], project.blocks.as_ref(), &rows)?;

    let costs = units.complete(&project.units, Attribute::Cost, 1.0).unwrap_or_else(|| vec![1.0; units.count()]);
    let mut program = Program::new(costs, 0.0);
    let mut row_names = features.into_names().unwrap_or_default();
    for (row, target) in rows.iter().zip(&targets) {
        program.add_row(row.iter().copied(), Some(target.amount), None);
    }
    for (feature, (row, target)) in
        rows.iter().zip(&targets).enumerate().filter(|(_, (_, target))| target.occurrences > 0.0)
    {
        let holders = row.iter().filter(|entry| entry.1 > 0.0).map(|entry| (entry.0, 1.0));
        program.add_row(holders, Some(target.occurrences), None);
        row_names.push(format!("occurrences of {}", row_names[feature]));
    }
    let instance = LinearInstance { program, maximise: false, column_names: Vec::new(), row_names, places };
    super::linear::with_options(instance, units, input, options)
}

/// For each feature, the units that hold it, with their amounts.
fn amounts(input: &Input, source: &Source, features: &Side, units: &Side) -> Result<Vec<Vec<(u32, f64)>>> {
    let mut rows = vec![Vec::new(); features.count()];
    let mut seen = HashSet::new();
    let mut add = |table: &Table, row: &Row, [feature, unit]: [&str; 2], amount: f64| {
        let find = |side: &Side, name: &str| side.find(name).ok_or_else(|| table.error(row, side.no_such(name)));
        let (feature, unit) = (find(features, feature)?, find(units, unit)?);
        if !seen.insert((feature, unit)) {
            return Err(table.error(row, "this feature already has an amount in this unit"));
        }
        rows[feature as usize].push((unit, amount));
        Ok(())
    };
    // The horizontal form has a line for each unit, and a column for each feature.
    let is_horizontal = |row: &Row| {
        row.width() > 1
            && row.find(&[UNIT, ID].concat()) == Some(0)
            && row.cells().skip(1).all(|id| features.find(id).is_some())
    };
    if Table::has_header(source, is_horizontal) {
        let table = Table::read(source, is_horizontal)?;
        let header = table.header().expect("it has one");
        table.expect_width(header.width())?;
        let numbers = table.numbers_in((1..header.width()).collect());
        for row in table.rows() {
            for column in 1..header.width() {
                if let Some(amount) = numbers.at(row, column)?.filter(|&amount| amount != 0.0) {
                    add(&table, row, [header.cell(column), row.cell(0)], amount)?;
                }
            }
        }
        return Ok(rows);
    }
    let (table, needed) = table(source, &[FEATURE, UNIT, &["amount"]])?;
    accounted(input, &table, &needed).finish(&[])?;
    for (row, amount) in table.rows().iter().zip(table.required_numbers(needed[2], "amount")?) {
        add(&table, row, [row.cell(needed[0]), row.cell(needed[1])], amount)?;
    }
    Ok(rows)
}
