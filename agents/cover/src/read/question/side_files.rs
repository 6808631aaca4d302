//! Tables with a row for each set or for each element: `--sets`, `--elements`, and tables of places.

use std::collections::HashSet;

use ateam::Result;
use ateam::input::{Decision, Ground, Input, Row, Source, Table, excerpt};
use ateam_tables::{Columns, Facts, Places, Role, Side, joined};

use super::{FACT_ROLES, Question, junit};
use crate::read::Options;

/// Which side a table describes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum SideTable {
    Sets,
    Elements,
}

/// The file that an option names, as a table if it is GeoJSON.
pub(crate) fn side_file(input: &Input, option: &str) -> Result<Source> {
    ateam_tables::as_table(input, &input.side_file(option)?)
}

impl Question {
    /// Reads `--sets` and `--elements`. For hitting set, call it once the question is turned round.
    pub(crate) fn read_side_files(&mut self, input: &Input, options: &Options, is_turned: bool) -> Result<()> {
        for (option, other, which) in [("sets", "elements", SideTable::Sets), ("elements", "sets", SideTable::Elements)]
        {
            let option = if is_turned { other } else { option };
            if input.option(option).is_some() {
                self.read_side_table(input, &side_file(input, option)?, options, which)?;
            }
        }
        Ok(())
    }

    pub(crate) fn read_side_table(
        &mut self,
        input: &Input,
        source: &Source,
        options: &Options,
        which: SideTable,
    ) -> Result<()> {
        if which == SideTable::Sets && junit::is_one(source) {
            return junit::read(source, self);
        }
        let mut table = Table::read(source, |row| is_side_header(input, row))?;
        if table.header().is_none() {
            // A bare list of names has only its heading to go by.
            table = Table::read(source, |row| {
                row.width() == 1 && name_roles(which).iter().any(|role| role.find(input, row).is_some())
            })?;
        }
        // Under unknown headings, words above numbers are a header.
        let is_words = |row: &Row| row.width() > 1 && !(0..row.width()).any(|column| row.is_number(column));
        if table.rows().get(1).is_some_and(|row| !is_words(row)) {
            let first = table.rows()[0].line();
            table = table.headed_by(|row| row.line() == first && is_words(row));
        }
        let advice = if which == SideTable::Sets { "`set,cost`" } else { "`element,weight`" };
        let header =
            table.header().ok_or_else(|| source.error(format!("this table needs a header, such as {advice}")))?;
        table.expect_width(header.width())?;
        let mut columns = Columns::new(input, &table, header);
        let places = Places::take(input, &table, &mut columns)?;
        let name = name_column(&mut columns, name_roles(which))?;
        let (facts, side, possible): (_, _, &[Role]) = match which {
            SideTable::Sets => {
                (Facts::of_sets(&table, &mut columns, Role::Cost, options.purpose())?, &mut self.sets, &[Role::Cost])
            }
            SideTable::Elements => (
                Facts::of_elements(&table, &mut columns, options.purpose())?,
                &mut self.elements,
                &[Role::Weight, Role::Times],
            ),
        };
        set_aside_other_side(&mut columns, which)?;
        let name_role = name.is_empty().then_some(name_roles(which)[0]);
        let unused = columns.unused();
        columns.finish(&name_role.into_iter().chain(possible.iter().copied()).collect::<Vec<_>>())?;
        if facts.has(ateam_tables::Attribute::Cost) {
            side.forget_unit_costs();
        }

        let known = side.count();
        if name.is_empty() && side.has_names() {
            source.decide(Decision::assumed("row-numbers", "this table, which has no names, numbers its rows from 1"));
        }
        let listed = tell_rows(&table, [&name, &unused], places.as_ref(), &facts, side)?;
        let missing = (0..known as u32).find(|member| listed.binary_search(member).is_err());
        match (missing, which) {
            // The table is of all elements, so this is most likely one name spelt in two ways.
            (Some(member), SideTable::Elements) => {
                source.warn(&source.error(format!("`{}` is in the input, but not in this table", side.label(member))));
            }
            (_, SideTable::Sets) if known > 0 && side.count() > known => {
                source.warn(
                    &source.error(format!("`{}` is not in the input, so it covers nothing", side.label(known as u32))),
                );
            }
            _ => {}
        }
        Ok(())
    }
}

fn name_roles(which: SideTable) -> &'static [Role] {
    // Either heading may name either side, as hitting set and the graph problems turn them round.
    match which {
        SideTable::Sets => &[Role::Set, Role::Place, Role::Element],
        SideTable::Elements => &[Role::Element, Role::Elements, Role::Place, Role::Set],
    }
}

fn is_side_header(input: &Input, row: &Row) -> bool {
    let has_fact = FACT_ROLES.iter().chain(&[Role::Capacity, Role::Load]).any(|role| role.find(input, row).is_some());
    let has_name = name_roles(SideTable::Elements).iter().any(|role| role.find(input, row).is_some());
    row.width() > 1
        && (has_fact || has_name || Places::is_header(input, row))
        && !(0..row.width()).any(|column| row.is_number(column))
}

/// The column with a usual heading, or else the first that holds text, or else the row numbers.
fn name_column(columns: &mut Columns, roles: &[Role]) -> Result<Vec<usize>> {
    for &role in roles {
        let found = columns.take_all(role)?;
        if !found.is_empty() {
            return Ok(found);
        }
    }
    let is_text = |&column: &usize| {
        !columns.holds_numbers(column)
            && !columns.holds_flags(column)
            && !Role::Status.is_headed(columns.header().cell(column))
    };
    let texts: Vec<usize> = columns.unclaimed().into_iter().filter(is_text).collect();
    let found = texts.first().copied().or(columns.index());
    if let Some(column) = found {
        columns.give(column, Role::Place, if texts.len() > 1 { Ground::Assumed } else { Ground::Forced });
    }
    Ok(Vec::from_iter(found))
}

/// One table of places often serves as both files, so what describes the other side is no error.
fn set_aside_other_side(columns: &mut Columns, which: SideTable) -> Result<()> {
    let (roles, why): (&[Role], _) = match which {
        SideTable::Sets => {
            (&[Role::Weight, Role::Times, Role::Demand, Role::Penalty, Role::Load], ", as this table gives the sets")
        }
        SideTable::Elements => (&[Role::Price, Role::Capacity], ", as this table gives the elements"),
    };
    for &role in roles {
        if let Some(column) = columns.take(role)? {
            columns.ignore(column, why);
        }
    }
    Ok(())
}

/// Gives each row's member its facts and its place. Returns those members, in rising order.
fn tell_rows(
    table: &Table,
    [name, unused]: [&[usize]; 2],
    places: Option<&Places>,
    facts: &Facts,
    side: &mut Side,
) -> Result<Vec<u32>> {
    let mut listed = Vec::new();
    let is_fresh = side.count() == 0;
    if name.is_empty() && is_fresh {
        *side = Side::listed(table.rows().len(), None);
    }
    for (index, row) in table.rows().iter().enumerate() {
        let label = if name.is_empty() { (index + 1).to_string().into() } else { joined(row, name) };
        let label = if label.is_empty() { table.filled(row, name[0], "name")? } else { &*label };
        if name.first().is_some_and(|&column| ateam_tables::is_total(table, index, column))
            && side.find(label).is_none()
        {
            table
                .source()
                .decide(Decision::assumed("total", "the last row is a total, and is no member").on_line(row.line()));
            break;
        }
        let member = if is_fresh && !name.is_empty() { Some(side.add(label)) } else { side.find_or_add(label) };
        let member = member.ok_or_else(|| table.error(row, side.no_such(label)))?;
        if is_fresh && places.is_some() && member as usize != index {
            return Err(table.error(
                row,
                format!("the place `{}` is already on line {}", excerpt(label), table.rows()[member as usize].line()),
            ));
        }
        facts.tell(table, index, side, member)?;
        if let Some(places) = places {
            side.locate(member, places, index);
        }
        if let Some(header) = table.header() {
            side.keep_cells(header, row, unused, member);
        }
        listed.push(member);
    }
    listed.sort_unstable();
    Ok(listed)
}

/// A table whose places are both the sets and the elements.
pub(crate) fn places_table(input: &Input, table: &Table, header: &Row, options: &Options) -> Result<Question> {
    table.expect_width(header.width())?;
    let mut columns = Columns::new(input, table, header);
    columns.check_named(&[Role::Set, Role::Cost, Role::Weight, Role::Times, Role::Penalty])?;
    let places = Places::take(input, table, &mut columns)?;
    let name = name_column(&mut columns, &[Role::Set, Role::Place, Role::Element])?;
    // On a graph the places are only vertices, whose weights are their costs.
    let cost = if options.is_on_graph() && !options.weighs_elements() { Role::Cost } else { Role::Price };
    let of_sets = Facts::of_sets(table, &mut columns, cost, options.purpose())?;
    let of_elements = Facts::of_elements(table, &mut columns, options.purpose())?;
    let roles = if options.weighs_elements() { [Role::Weight, Role::Cost] } else { [Role::Cost, Role::Times] };
    let unused = columns.unused();
    columns.finish_by(|column| {
        // Ids are numbers too.
        let could_name = name.is_empty()
            && table.rows().iter().map(|row| row.cell(column)).collect::<HashSet<_>>().len() == table.rows().len();
        roles.into_iter().chain(could_name.then_some(Role::Set)).collect()
    })?;
    let mut question = Question::default();
    tell_rows(table, [&name, &unused], places.as_ref(), &of_sets, &mut question.sets)?;
    tell_rows(table, [&name, &unused], places.as_ref(), &of_elements, &mut question.elements)?;
    Ok(question)
}
