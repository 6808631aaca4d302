//! Marxan's minimum-set problem: the cheapest planning units that hold a target amount of each feature.

mod boundaries;
mod project;
mod targets;

use ateam::input::{Decision, Doubt, Ground, Input, Row, Source, Table, excerpt, heading_is};
use ateam::{Loaded, Problem, ProblemOption, Result};
use ateam_binary::LinearInstance;
use ateam_tables::options::{BUDGET, COLUMNS, COORDINATES, FIXING, Limits, MAX_SETS, SIDE_FILES};
use ateam_tables::{Attribute, Columns, Facts, Located, Purpose, Role, Side, Terms, is_marxan};
use rustc_hash::FxHashSet;

use crate::{Reserve, Target};

const FORMAT: &str = "Marxan's tables";
/// The options of a project's tables, and those of the shape of its reserve.
const PROJECT: &[&[ProblemOption]] = &[BUDGET, FIXING, SIDE_FILES, COLUMNS, COORDINATES];
const SHAPE: &[ProblemOption] = &[
    ProblemOption::value("blm", "B", "The price of a unit of boundary length, in place of input.dat's").swept("BLM"),
    ProblemOption::value("boundaries", "FILE", "Marxan's table `id1,id2,boundary`, in place of the project's"),
    ProblemOption::flag("connected", "The chosen units form one patch"),
];

const ID: &[&str] = &["id"];
const UNIT: &[&str] = &["pu", "puid", "planning unit"];
const FEATURE: &[&str] = &["species", "feature", "featureid"];

pub(crate) fn problem() -> Problem {
    let is_implied = |input: &Input| matches!(input.option("problem"), None | Some("binary")) && is_project(input);
    Problem::loaded_by::<Reserve>("reserve", read)
        .in_family("reserves")
        .options(PROJECT)
        .options(&[SHAPE])
        .implied_by(is_implied)
}

fn is_project(input: &Input) -> bool {
    input.option("format").map_or_else(|| is_marxan(input.source()), |format| format == "marxan")
}

/// A table, and its columns that must be there, each under one of its headings.
fn table<'a>(source: &'a Source, needed: &[&[&str]]) -> Result<(Table<'a>, Vec<usize>)> {
    let find = |row: &Row| needed.iter().map(|headings| row.find(headings)).collect::<Option<Vec<usize>>>();
    let table = Table::read(source, |row| find(row).is_some())?;
    let names = || needed.iter().map(|headings| headings[0]).collect::<Vec<_>>().join(",");
    let columns = table.header().and_then(find);
    Ok((table, columns.ok_or_else(|| source.error(format!("Marxan's table needs the headings `{}`", names())))?))
}

/// Likewise for a table that Marxan reads by position, whatever its first line calls the columns.
fn positional_table<'a>(source: &'a Source, needed: &[&[&str]]) -> Result<(Table<'a>, Vec<usize>)> {
    table(source, needed).or_else(|unheaded| {
        let table = Table::read(source, |_| false)?;
        let first = table.rows().first().filter(|row| row.width() >= needed.len()).ok_or(unheaded)?;
        // A known heading in another's place shows that the order is not Marxan's.
        if let Some(place) =
            (0..needed.len()).find(|&place| first.find(needed[place]).is_some_and(|column| column != place))
        {
            return Err(table.error(first, format!("`{}` should be column {}", needed[place][0], place + 1)));
        }
        let header = Some(first.line()).filter(|_| !first.is_number(0));
        source.decide(Decision::new(Ground::Headed, "the columns are in Marxan's order"));
        Ok((table.headed_by(|row| Some(row.line()) == header), (0..needed.len()).collect()))
    })
}

/// Refuses any column of such a table but these.
fn expect_only(input: &Input, table: &Table, used: &[usize]) -> Result<()> {
    table.expect_width(table.header().map_or(used.len(), Row::width))?;
    if table.header().is_some() { accounted(input, table, used).finish(&[]) } else { Ok(()) }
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

fn read(input: &Input) -> Result<Loaded> {
    if !is_project(input) {
        return Err(input
            .source()
            .error("reserve needs a Marxan project: its input.dat, or its table `species,pu,amount`"));
    }
    let project = project::open(input)?;
    let (table_of_units, needed) = table(&project.units, &[ID])?;
    let mut units = identified(&table_of_units, needed[0])?;
    let mut columns = accounted(input, &table_of_units, &needed[..1]);
    let places = Located::take(input, &table_of_units, &mut columns)?.map(|located| located.places);
    // To Marxan, 1 only means a unit of the first guess.
    let facts = Facts::of_sets(&table_of_units, &mut columns, Role::Price, Purpose::default())?;
    if columns.clone().take(Role::Status)?.is_some_and(|column| ateam_tables::flags(&table_of_units, column).is_ok()) {
        columns.take(Role::Status)?;
    }
    for column in columns.unclaimed() {
        // Units often come from a GIS, with their areas and much else. Only Marxan's `prob` asks another question.
        let is_amount = columns.holds_numbers(column) && ateam_tables::flags(&table_of_units, column).is_err();
        if is_amount && facts.has(Attribute::Cost) && !heading_is(columns.header().cell(column), &["prob", "status"]) {
            columns.skip(column);
        }
    }
    columns.finish(&[Role::Cost, Role::Required, Role::Forbidden])?;
    for index in 0..units.count() {
        facts.tell(&table_of_units, index, &mut units, index as u32)?;
    }

    let (table_of_features, needed) = table(&project.features, &[ID])?;
    let features = identified(&table_of_features, needed[0])?;
    let rows = amounts(input, &project.amounts, &features, &units)?;
    let targets = targets::targets(input, &table_of_features, needed[0], project.blocks.as_ref(), &rows)?;

    let costs = units.costs(input).unwrap_or_else(|| vec![1.0; units.count()]);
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
            if !own.is_empty() {
                target.name += &format!(" ({own})");
            }
        }
    }
    let reserve = Reserve {
        names: units.names().unwrap_or_default().to_vec(),
        statuses: vec![None; costs.len()],
        costs,
        places,
        targets: all,
        boundaries: Vec::new(),
        blm: input.number("blm", "a number from 0 up", |blm| blm >= 0.0)?.or(project.blm).unwrap_or(0.0),
        connected: input.option("connected").is_some(),
        budget: Limits::of(input)?.budget,
        terms: Terms::of(input, None),
    };
    pose(reserve, &project, units, row_names, input)
}

/// A project in which boundaries play no part is a plain 0-1 model, and keeps that name.
fn pose(
    mut reserve: Reserve,
    project: &project::Project,
    mut units: Side,
    row_names: Vec<String>,
    input: &Input,
) -> Result<Loaded> {
    let source = input.source();
    let is_told = ["blm", "boundaries", "connected"].into_iter().any(|option| input.option(option).is_some());
    let is_priced = reserve.blm > 0.0 && project.boundaries.is_some();
    let is_binary = input
        .option("problem")
        .map_or(!is_told && !is_priced && reserve.budget.is_none(), |problem| problem == "binary");
    let boundaries = project.boundaries.as_ref().map(|file| boundaries::read(input, file, &units)).transpose();
    if project.blm.is_none()
        && project.boundaries.is_some()
        && input.option("blm").is_none()
        && !reserve.connected
        && reserve.budget.is_none()
        && input.option("problem") != Some("binary")
    {
        let doubt = Doubt::new("there are boundary lengths, and no BLM")
            .assuming("the boundaries do not matter", "no-boundaries");
        source.ask(doubt.otherwise("name the project's input.dat, give --blm"));
    }
    if let Some(unmodelled) =
        project.other_objective.as_ref().filter(|_| is_priced && !is_binary && reserve.budget.is_none())
    {
        return Err(unmodelled.clone());
    }
    if is_binary {
        input.check_options("a reserve as a binary model", &[PROJECT, &[MAX_SETS]].concat())?;
        if is_priced {
            source.decide(Decision::new(Ground::Told, "as a binary model, the boundary lengths are left out"));
        }
        // They are only reported here, so a fault in them must not stop the run.
        reserve.boundaries = boundaries.inspect_err(|fault| source.warn(fault)).ok().flatten().unwrap_or_default();
        let instance = LinearInstance::new(reserve.program(), false, (units, 0), row_names, input)?;
        for &(unit, value) in instance.fixed() {
            reserve.statuses[unit as usize] = Some(value);
        }
        // Its own objective and limits are not the model's.
        (reserve.blm, reserve.budget) = (0.0, None);
        let places = reserve.places.clone();
        return Ok(Loaded::new(instance.restating(reserve, places), FORMAT));
    }
    input.check_options("a reserve", &[PROJECT, &[SHAPE]].concat())?;
    reserve.boundaries = boundaries?.unwrap_or_default();
    if project.boundaries.is_none() && (reserve.connected || is_told && reserve.blm > 0.0) {
        return Err(source.error("this needs the boundary lengths: BOUNDNAME in input.dat, bound.dat beside the other tables, or --boundaries"));
    } else if let Some(target) = reserve.targets.iter().find(|target| target.amounts.iter().any(|entry| entry.1 < 0.0))
    {
        return Err(project.amounts.error(format!("the feature `{}` has an amount below 0", excerpt(&target.name))));
    } else if is_priced && reserve.budget.is_some() {
        source.decide(Decision::new(Ground::Told, "--budget limits the units' own cost, so the BLM plays no part"));
    }
    let (required, forbidden) = units.fixed(input)?;
    for (members, status) in [(required, true), (forbidden, false)] {
        for unit in members {
            reserve.statuses[unit as usize] = Some(status);
        }
    }
    Ok(Loaded::new(reserve, FORMAT))
}

/// For each feature, the units that hold it, with their amounts.
fn amounts(input: &Input, source: &Source, features: &Side, units: &Side) -> Result<Vec<Vec<(u32, f64)>>> {
    let mut rows = vec![Vec::new(); features.count()];
    let (mut seen, mut unlisted) = (FxHashSet::default(), 0);
    let mut add = |table: &Table, row: &Row, [feature, unit]: [&str; 2], amount: f64| {
        if feature.is_empty() {
            return Err(table.error(row, "the feature is missing"));
        }
        // To try a project without a feature, its owner only takes it out of spec.dat.
        let Some(feature) = features.find(feature) else {
            unlisted += 1;
            return Ok(());
        };
        let unit = units.find(unit).ok_or_else(|| table.error(row, units.no_such(unit)))?;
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
            && (1..row.width()).all(|column| row.is_number(column) || features.find(row.cell(column)).is_some())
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
    } else {
        let (table, needed) = positional_table(source, &[FEATURE, UNIT, &["amount"]])?;
        expect_only(input, &table, &needed)?;
        for (row, amount) in table.rows().iter().zip(table.required_numbers(needed[2], "amount")?) {
            add(&table, row, [row.cell(needed[0]), row.cell(needed[1])], amount)?;
        }
    }
    if unlisted > 0 && seen.is_empty() {
        return Err(source.error("none of these amounts is of a feature that the project lists"));
    } else if unlisted > 0 {
        let finding =
            format!("{unlisted} amounts are of features that are not listed, and are left out as Marxan does");
        source.decide(Decision::new(Ground::Headed, finding));
    }
    Ok(rows)
}
