//! A table that lists what a plan chooses: one that `--output` wrote, or the user's own.

use ateam::Result;
use ateam::input::{Row, Source, Table, excerpt, heading_is};

use crate::{Role, Side, flags, is_id_heading};

/// What our own tables, and Marxan's, head the names.
const NAMES: &[&str] = &["set", "unit", "variable", "puid", "planning unit"];
/// Where a table lists more than what is chosen, one of these says which are.
const MARKS: &[&str] = &["solution", "chosen", "selected", "open", "existing", "current", "today"];
/// Columns of ours that may hold only zeros and ones.
const AMOUNTS: &[&str] = &["cost", "value", "count", "weight", "coefficient"];

/// Words in the headings that we add.
const OURS: [&str; 4] = ["alone", "served", "patch", "distance"];

/// The rows that name a chosen member.
pub struct Roll<'a> {
    table: Table<'a>,
    /// Each member, with the place of its row.
    entries: Vec<(u32, usize)>,
}

impl<'a> Roll<'a> {
    /// Finds the names under this heading, or else in the column that has the most. A name that is unknown is a
    /// warning of the source.
    pub fn read(source: &'a Source, members: &Side, heading: &str) -> Result<Self> {
        let has_member = |row: &Row| row.cells().any(|cell| members.find(cell).is_some());
        let is_heading = |cell: &str| {
            heading_is(cell, &[heading])
                || heading_is(cell, NAMES)
                || is_id_heading(cell)
                || [Role::Set, Role::Place].iter().any(|role| role.is_headed(cell) || role.is_hinted(cell))
        };
        let is_words = |row: &Row| !(0..row.width()).any(|column| row.is_number(column)) && !has_member(row);
        let table = Table::read(source, |row| is_words(row) && row.cells().any(is_heading))?;
        let first = table.rows().first().map(Row::line);
        let table = table.headed_by(|row| Some(row.line()) == first && row.width() > 1 && is_words(row));

        let found_in =
            |&column: &usize| table.rows().iter().filter(|row| members.find(row.cell(column)).is_some()).count();
        let headed = table.header().and_then(|header| header.find(&[heading]).or(header.find(NAMES)));
        let width = table.rows().iter().map(Row::width).max().unwrap_or(0);
        let column = headed.or((0..width).rev().max_by_key(found_in)).unwrap_or(0);
        if found_in(&column) == 0 && (headed.is_none() || !table.rows().is_empty()) {
            let cause = format!(
                "this is no JSON result of ateam, nor a table whose column `{heading}` has names from the input"
            );
            return Err(source.error(cause));
        }
        let is_chosen = marks(&table, (column, heading), members.count())?;
        let mut entries = Vec::new();
        for (place, row) in
            table.rows().iter().enumerate().filter(|(place, row)| is_chosen[*place] && !row.cell(column).is_empty())
        {
            match members.find(row.cell(column)) {
                Some(member) => entries.push((member, place)),
                None => source.warn(&table.error(row, members.no_such(row.cell(column)))),
            }
        }
        Ok(Self { table, entries })
    }

    /// The chosen members, each once and in rising order.
    pub fn members(&self) -> Vec<u32> {
        let mut members: Vec<u32> = self.entries.iter().map(|entry| entry.0).collect();
        members.sort_unstable();
        members.dedup();
        members
    }

    /// Each row's member and its cell under one of these headings, if there is such a column.
    pub fn cells(&self, headings: &[&str]) -> Option<impl Iterator<Item = (u32, &str)>> {
        let column = self.table.header()?.find(headings)?;
        Some(self.entries.iter().map(move |&(member, place)| (member, self.table.rows()[place].cell(column))))
    }

    /// Each row's member and its number under this heading, which is 1 if there is no such column.
    pub fn amounts(&self, heading: &str) -> Result<Vec<(u32, f64)>> {
        let column = self.table.header().and_then(|header| header.find(&[heading]));
        let numbers = column.map(|column| self.table.required_numbers(column, heading)).transpose()?;
        Ok(self
            .entries
            .iter()
            .map(|&(member, place)| (member, numbers.as_ref().map_or(1.0, |numbers| numbers[place])))
            .collect())
    }
}

/// Which rows are chosen. A table of all candidates must say so under a known heading.
fn marks(table: &Table, (names, heading): (usize, &str), candidates: usize) -> Result<Vec<bool>> {
    let all = vec![true; table.rows().len()];
    let Some(header) = table.header() else { return Ok(all) };
    if let Some(column) = header.find(MARKS) {
        return flags(table, column);
    }
    let is_mixed =
        |column: usize| flags(table, column).is_ok_and(|marks| marks.contains(&true) && marks.contains(&false));
    let is_mark = |&column: &usize| {
        column != names
            && !heading_is(header.cell(column), AMOUNTS)
            && (is_mixed(column) || heading_is(header.cell(column), &["status"]))
    };
    // One of ours may have all the candidates too, and then says what each comes to.
    let is_ours =
        header.cell(names) == heading && header.cells().any(|heading| OURS.iter().any(|word| heading.contains(word)));
    let may_list_others = header.width() == 2 || all.len() == candidates && !is_ours;
    match (0..header.width()).find(is_mark).filter(|_| may_list_others) {
        Some(column) => {
            let cause = format!(
                "`{}` may say which rows are in the plan; head it `chosen`, or take it out",
                excerpt(header.cell(column))
            );
            Err(table.error(header, cause))
        }
        None => Ok(all),
    }
}
