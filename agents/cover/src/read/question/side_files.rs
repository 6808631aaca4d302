//! Tables with a row for each set or for each element: `--sets`, `--elements`, and tables of places.

use ateam::Result;
use ateam::input::{Doubt, Input, Row, Source, Table, excerpt};
use ateam_search::sparse::Lists;
use ateam_tables::{Attribute, Columns, Facts, Located, Role, Side, joined, without_totals};
use rustc_hash::FxHashSet;

use super::{FACT_ROLES, Question, junit};
use crate::read::Options;

/// Which side a table describes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum SideTable {
    Sets,
    Elements,
}

impl SideTable {
    /// The option that names it.
    pub fn option(self) -> &'static str {
        if self == Self::Sets { "sets" } else { "elements" }
    }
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
        let (table, header) = side_table(input, source, which)?;
        let side = self.side_mut(which);
        side.respell(source);
        let mut columns = Columns::new(input, &table, &header);
        let located = Located::take(input, &table, &mut columns)?;
        let name = side.name_columns(&table, &mut columns, name_roles(which))?;
        let (facts, possible): (_, &[Role]) = match which {
            SideTable::Sets => (Facts::of_sets(&table, &mut columns, Role::Cost, options.purpose())?, OF_SETS),
            SideTable::Elements => {
                (Facts::of_elements(&table, &mut columns, options.purpose())?, options.element_roles())
            }
        };
        set_aside_other_side(&mut columns, which)?;
        let name_role = name.is_empty().then_some(Role::Place);
        let kept = kept_columns(input, &columns);
        columns.finish(&name_role.into_iter().chain(possible.iter().copied()).collect::<Vec<_>>())?;
        if facts.has(Attribute::Cost) {
            side.forget_unit_costs();
        }
        let known = side.count();
        if name.is_empty() && !side.are_numbered() {
            let doubt =
                Doubt::new("no column of this table has names").assuming("its rows are numbered from 1", "row-numbers");
            source.ask(doubt.otherwise("add a column of names"));
        }
        let listed = tell_rows(&table, [&name, &kept], located.as_ref(), &facts, side)?;
        let missing = (0..known as u32).find(|member| listed.binary_search(member).is_err());
        if let Some(member) = missing.filter(|_| side.count() > known) {
            side.ask_of_lookalikes(source, which.option());
            let (own, other) = (side.label(known as u32), side.label(member));
            let doubt = Doubt::new(format!("this table has `{own}`, which the input lacks, and lacks `{other}`"));
            source.ask(
                doubt
                    .assuming("the names that only one of the files has are different ones", "distinct-names")
                    .otherwise("spell each name in one way"),
            );
        }
        if let (Some(member), SideTable::Elements) = (missing, which) {
            self.ask_of_unlisted(source, member, &listed);
        }
        Ok(())
    }

    /// The table of elements is that of them all, so one that it lacks may be a slip, or may not be wanted.
    fn ask_of_unlisted(&mut self, source: &Source, first: u32, listed: &[u32]) {
        let doubt = Doubt::new(format!("`{}` is in the input, but not in this table", self.elements.label(first)));
        let doubt = doubt.assuming("what this table lacks counts too", "unlisted");
        source.ask(doubt.assuming("only what it lists counts", "only-listed").otherwise("spell each name in one way"));
        if source.assumes("only-listed") {
            let renumbered = |element: &u32| listed.binary_search(element).ok().map(|place| place as u32);
            self.members =
                Lists::of_sets(self.members.iter().map(|list| list.iter().filter_map(renumbered).collect()).collect());
            for order in self.orders.values_mut() {
                *order = order.iter().filter_map(renumbered).collect();
            }
            self.pairs = self.pairs.take().map(|pairs| pairs.for_places(self.elements.count()).of_places(listed));
            (self.elements, self.first_repeat, self.radius_needed) = (self.elements.select(listed), None, None);
        }
    }
}

const OF_SETS: &[Role] = &[Role::Cost, Role::Capacity, Role::Required, Role::Forbidden];

/// A side file's table, and its header.
fn side_table<'a>(input: &Input, source: &'a Source, which: SideTable) -> Result<(Table<'a>, Row)> {
    let mut table = Table::read(source, |row| is_side_header(input, row))?;
    if table.header().is_none() {
        // A bare list of names has only its heading to go by.
        table = Table::read(source, |row| {
            row.width() == 1 && name_roles(which).iter().chain(&FACT_ROLES).any(|role| role.find(input, row).is_some())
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
        table.header().cloned().ok_or_else(|| source.error(format!("this table needs a header, such as {advice}")))?;
    table.expect_width(header.width())?;
    Ok((without_totals(table), header))
}

/// The columns that may hold a side file's names, each with its heading, as evidence of which side is which in the
/// main file. Whatever is wrong with the file is said when it is read in earnest.
pub(crate) fn side_names(input: &Input, which: SideTable) -> Option<Vec<(String, FxHashSet<String>)>> {
    input.option(which.option())?;
    let source = side_file(input, which.option()).ok().filter(|source| !junit::is_one(source))?;
    let (table, header) = side_table(input, &source, which).ok()?;
    let columns = Columns::new(input, &table, &header);
    let headed = name_roles(which).iter().find_map(|role| role.find(input, &header));
    let possible =
        headed.into_iter().chain(columns.possible_names().into_iter().filter(|&column| Some(column) != headed));
    let names = |column: usize| {
        (header.cell(column).to_owned(), table.rows().iter().map(|row| row.cell(column).to_owned()).collect())
    };
    let mut found: Vec<_> = possible.map(names).collect();
    if found.is_empty() {
        found.push((String::new(), (1..=table.rows().len()).map(|number| number.to_string()).collect()));
    }
    Some(found)
}

/// The columns that go back with the answer. Rows that are known by position are joined to their labels by that.
fn kept_columns(input: &Input, columns: &Columns) -> Vec<usize> {
    let mut kept = columns.unused();
    if input.option("name-column") == Some("none") {
        kept.retain(|&column| !columns.is_label(column));
    }
    kept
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
        && (has_fact || has_name || Located::is_header(input, row))
        && !(0..row.width()).any(|column| row.is_number(column))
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
    places: Option<&Located>,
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
    listed.dedup();
    Ok(listed)
}

/// A table whose places are both the sets and the elements.
pub(crate) fn places_table(input: &Input, table: &Table, header: &Row, options: &Options) -> Result<Question> {
    table.expect_width(header.width())?;
    let mut columns = Columns::new(input, table, header);
    columns.check_named(&[Role::Set, Role::Cost, Role::Weight, Role::Times, Role::Penalty])?;
    let places = Located::take(input, table, &mut columns)?;
    let name = Side::default().name_columns(table, &mut columns, &[Role::Set, Role::Place, Role::Element])?;
    // On a graph the places are only vertices, whose weights are their costs.
    let cost = if options.is_on_graph() && !options.weighs_elements() { Role::Cost } else { Role::Price };
    let of_sets = Facts::of_sets(table, &mut columns, cost, options.purpose())?;
    let of_elements = Facts::of_elements(table, &mut columns, options.purpose())?;
    let roles = if options.weighs_elements() { [Role::Weight, Role::Cost] } else { [Role::Cost, Role::Times] };
    let unused = kept_columns(input, &columns);
    // Ids are numbers too.
    let could_name: Vec<usize> =
        columns.open().into_iter().filter(|&column| name.is_empty() && columns.is_distinct(column)).collect();
    columns.finish_by(|column| {
        let naming = could_name.contains(&column).then_some(Role::Place);
        roles.into_iter().chain(naming).chain(OF_SETS[1..].iter().copied()).collect()
    })?;
    let mut question = Question::default();
    tell_rows(table, [&name, &unused], places.as_ref(), &of_sets, &mut question.sets)?;
    tell_rows(table, [&name, &unused], places.as_ref(), &of_elements, &mut question.elements)?;
    Ok(question)
}
