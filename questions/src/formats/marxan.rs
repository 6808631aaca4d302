//! Marxan's minimum-set problem: the cheapest planning units that hold a target amount of each feature.

mod boundaries;
mod project;
mod targets;

use std::sync::Arc;

use ateam::Result;
use ateam::input::{Columns, Decision, Input, Role, Row, Source, Table, excerpt};
use ateam_places::Places;
use ateam_reserve::{Reserve, Target};
pub(super) use project::is_one;
use rustc_hash::FxHashSet;

use crate::instances::LinearInstance;
use crate::question::{Attribute, Facts, Options, Posed, Side, number};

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
    if options.problem.is_some_and(|problem| problem != "binary" && problem != "reserve") {
        return Err(input.source().error("Marxan's tables pose a reserve; leave --problem out"));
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
    let ids = features.into_names().unwrap_or_default();
    let mut all: Vec<Target> = Vec::new();
    for (feature, (amounts, target)) in rows.into_iter().zip(&targets).enumerate() {
        all.push(Target { feature, name: ids[feature].clone(), amounts, least: target.amount });
    }
    for (feature, target) in targets.iter().enumerate().filter(|(_, target)| target.occurrences > 0.0) {
        let amounts = all[feature].amounts.iter().filter(|entry| entry.1 > 0.0).map(|entry| (entry.0, 1.0)).collect();
        all.push(Target {
            feature,
            name: format!("occurrences of {}", ids[feature]),
            amounts,
            least: target.occurrences,
        });
    }
    let row_names = all.iter().map(|target| target.name.clone()).collect();
    if let Some(column) = table_of_features.header().and_then(|header| header.find(&["name"])) {
        for target in &mut all {
            let own = table_of_features.rows()[target.feature].cell(column);
            target.name.extend((!own.is_empty()).then(|| format!(" ({own})")));
        }
    }
    let reserve = Reserve {
        names: units.names().unwrap_or_default().to_vec(),
        statuses: vec![None; costs.len()],
        costs,
        places,
        targets: all,
        boundaries: Vec::new(),
        blm: number(input, "blm", "a number from 0 up", |blm| blm >= 0.0)?.or(project.blm).unwrap_or(0.0),
        connected: input.option("connected").is_some(),
        budget: options.goal.budget,
    };
    pose(reserve, &project, units, row_names, input, options)
}

/// A project in which boundaries play no part is a plain 0-1 model, and keeps that name.
fn pose(
    mut reserve: Reserve,
    project: &project::Project,
    mut units: Side,
    row_names: Vec<String>,
    input: &Input,
    options: &Options,
) -> Result<Posed> {
    let source = input.source();
    let told = ["blm", "boundaries", "connected"].into_iter().find(|option| input.option(option).is_some());
    let is_priced = reserve.blm > 0.0 && project.boundaries.is_some();
    let is_binary =
        options.problem.map_or(told.is_none() && !is_priced && reserve.budget.is_none(), |problem| problem == "binary");
    let boundaries = project.boundaries.as_ref().map(|file| boundaries::read(input, file, &units)).transpose();
    if project.blm.is_none()
        && project.boundaries.is_some()
        && input.option("blm").is_none()
        && !reserve.connected
        && reserve.budget.is_none()
    {
        let finding = "boundary lengths do not matter, so the reserve is the cheapest, however scattered";
        source.decide(
            Decision::assumed("no-boundaries", finding).otherwise("name the project's input.dat, or give --blm"),
        );
    }
    if is_binary {
        if let Some(option) = told {
            return Err(source.error(format!("--{option} is for the problem reserve; leave --problem out")));
        } else if is_priced {
            source.warn(&source.error("as a binary model, the boundary lengths are left out"));
        }
        // They are only reported here, so a fault in them must not stop the run.
        reserve.boundaries = boundaries.inspect_err(|fault| source.warn(fault)).ok().flatten().unwrap_or_default();
        let instance = LinearInstance {
            program: reserve.program(),
            maximise: false,
            column_names: Vec::new(),
            row_names,
            places: reserve.places.clone(),
            reserve: None,
            fixing_rows: Default::default(),
        };
        let Posed::Linear(instance) = super::linear::with_options(instance, units, 0, input, options)? else {
            unreachable!("it poses a linear model")
        };
        for &(unit, value) in instance.program.fixed() {
            reserve.statuses[unit as usize] = Some(value);
        }
        return Ok(Posed::Linear(LinearInstance { reserve: Some(Arc::new(reserve)), ..instance }));
    }
    reserve.boundaries = boundaries?.unwrap_or_default();
    let for_sets = ["max-sets", "times", "coverage", "repeat", "per-group", "groups", "min-spacing", "conflicts"];
    if let Some(option) = for_sets.into_iter().find(|option| input.option(option).is_some()) {
        return Err(source.error(format!("a reserve does not take --{option}")));
    } else if project.boundaries.is_none() && (reserve.connected || told.is_some() && reserve.blm > 0.0) {
        return Err(source.error("this needs the boundary lengths: BOUNDNAME in input.dat, bound.dat beside the other tables, or --boundaries"));
    } else if let Some(target) = reserve.targets.iter().find(|target| target.amounts.iter().any(|entry| entry.1 < 0.0))
    {
        return Err(project.amounts.error(format!("the feature `{}` has an amount below 0", excerpt(&target.name))));
    } else if is_priced && reserve.budget.is_some() {
        source.warn(&source.error("--budget limits the units' own cost, so the BLM plays no part"));
    }
    let (required, forbidden) = units.fixed(input)?;
    for (members, status) in [(required, true), (forbidden, false)] {
        members.into_iter().for_each(|unit| reserve.statuses[unit as usize] = Some(status));
    }
    Ok(Posed::Reserve(reserve))
}

/// For each feature, the units that hold it, with their amounts.
fn amounts(input: &Input, source: &Source, features: &Side, units: &Side) -> Result<Vec<Vec<(u32, f64)>>> {
    let mut rows = vec![Vec::new(); features.count()];
    let mut seen = FxHashSet::default();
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
