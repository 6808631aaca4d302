//! Builds the question of a list that has been understood.

use ateam::Result;
use ateam::input::{Decision, Ground, Numbers, Row, Table, excerpt};
use ateam_tables::{Side, joined};

use super::ListReading;
use super::cells::{Cells, Listed};
use crate::read::formats::printed;
use crate::read::formats::table::distances::{Distances, Pair, distance};
use crate::read::formats::table::survey::Survey;
use crate::read::question::Question;

/// Some milliseconds of building.
const ROWS_PER_LOOK_AT_STOP: usize = 1 << 16;

/// A pair counts where its cell is true, or above zero.
fn is_present(table: &Table, numbers: &Numbers, row: &Row, column: usize) -> Result<bool> {
    match ateam_tables::flag(row, column) {
        Some(flag) => Ok(flag),
        None if row.is_number(column) => Ok(numbers.at(row, column)?.is_some_and(|count| count > 0.0)),
        None => {
            let cause =
                format!("column {}: `{}` is neither true, false nor a number", column + 1, excerpt(row.cell(column)));
            Err(table.error(row, cause))
        }
    }
}

impl ListReading<'_> {
    pub fn question(mut self, survey: &Survey) -> Result<(Question, &'static str)> {
        let table = survey.table;
        let source = table.source();
        if self.cells != Cells::Following {
            table.expect_width(self.width)?;
        }
        self.check(survey)?;
        let (shape, title) = match (self.distance, self.cells, self.listed) {
            (Some(_), ..) => ("each line has the distance of a pair", "CSV, a distance for each pair"),
            (_, Cells::One, _) => ("each line is a pair", "CSV, a line for each pair"),
            (_, _, Listed::Elements) => ("each line is a set, with its elements", "CSV, a line for each set"),
            (_, _, Listed::Sets) => ("each line is an element, with its sets", "CSV, a line for each element"),
        };
        let is_told = matches!(survey.input.option("format"), Some("csv-pairs" | "csv-sets"));
        source.decide(Decision::new(if is_told { Ground::Told } else { Ground::Forced }, shape));
        let names = self.columns.as_ref().map(|columns| {
            [&self.keys.set, &self.keys.element].map(|key| key.first().map(|&column| columns.name(column)))
        });
        self.columns.take().map_or(Ok(()), |columns| columns.finish(&[]))?;
        self.decisions.drain(..).for_each(|decision| source.decide(decision));

        let mut question =
            Question { kind: self.kind.filter(|_| survey.options.kind.is_none()), ..Question::default() };
        let mut distances =
            Distances { unit: self.distance.and_then(|column| survey.unit_of(column)), ..Distances::default() };
        let members = self.read_rows(table, &mut question, &mut distances)?;
        if self.distance.is_none() {
            question.set_members(members);
            return Ok((question, title));
        }
        if self.keys.are_ends && survey.input.option("network").is_none() {
            distances.join_places(&mut question);
            source.note("each place is a set and an element");
        }
        distances.reach(survey.input, survey.options, source, &mut question)?;
        if let Some([_, Some(to)]) =
            names.filter(|_| self.keys.are_ends && survey.input.option("network").is_none() && !question.is_symmetric())
        {
            let decision = Decision::assumed("from-sets", "a journey runs from a set to an element");
            source.decide(decision.or("it runs to the set", "set-column", to));
        }
        Ok((question, title))
    }

    /// Returns each set's elements, unless there are distances.
    fn read_rows(&self, table: &Table, question: &mut Question, distances: &mut Distances) -> Result<Vec<Vec<u32>>> {
        let [presence, measured] =
            [self.presence, self.distance].map(|column| column.map(|column| (column, table.numbers_in(vec![column]))));
        let Question { sets, elements, .. } = question;
        // The line's owner has one name in it, and the other side may have many.
        let ((owners, owner_key, owner_facts), (listed, listed_key, listed_facts)) = match self.listed {
            Listed::Elements => {
                ((sets, &self.keys.set, &self.of_sets), (elements, &self.keys.element, &self.of_elements))
            }
            Listed::Sets => ((elements, &self.keys.element, &self.of_elements), (sets, &self.keys.set, &self.of_sets)),
        };
        let mut members: Vec<Vec<u32>> = Vec::new();
        let mut found = Vec::new();
        let mut first_repeat = None;
        for (index, row) in table.rows().iter().enumerate() {
            if index % ROWS_PER_LOOK_AT_STOP == 0 {
                table.source().check_stop()?;
            }
            if row.cell(listed_key[0]).is_empty()
                && owner_key.first().is_some_and(|&column| ateam_tables::is_total(table, index, column))
                && self.presence.is_none()
            {
                break;
            }
            let name = if owner_key.is_empty() { (index + 1).to_string().into() } else { joined(row, owner_key) };
            if name.is_empty() {
                table.filled(
                    row,
                    owner_key[0],
                    if self.listed == Listed::Elements { "name of the set" } else { "name of the element" },
                )?;
            }
            let known = owners.count();
            let owner = owners.add(&name);
            if self.cells != Cells::One && owners.count() == known {
                first_repeat.get_or_insert((row.line(), excerpt(&name)));
            }
            owner_facts.tell(table, index, owners, owner)?;
            found.clear();
            self.add_names(table, row, listed_key, listed, &mut found)?;
            let counts =
                presence.as_ref().map_or(Ok(true), |(column, numbers)| is_present(table, numbers, row, *column))?;
            for &member in &found {
                listed_facts.tell(table, index, listed, member)?;
                let (set, element) = if self.listed == Listed::Elements { (owner, member) } else { (member, owner) };
                match &measured {
                    _ if !counts => {}
                    Some((column, numbers)) => {
                        distances.pairs.push(Pair { set, element, distance: distance(numbers, row, *column)? })
                    }
                    None => {
                        if members.len() <= set as usize {
                            members.resize(set as usize + 1, Vec::new());
                        }
                        members[set as usize].push(element);
                    }
                }
            }
        }
        if let Some((line, name)) = first_repeat {
            table.source().decide(crate::read::formats::lines_merged(&name).on_line(line));
        }
        Ok(members)
    }

    fn add_names(&self, table: &Table, row: &Row, key: &[usize], side: &mut Side, found: &mut Vec<u32>) -> Result<()> {
        let cell = row.cell(key[0]);
        let mut add = |name: &str| found.extend((!name.is_empty()).then(|| side.add(name)));
        match self.cells {
            Cells::One => add(&joined(row, key)),
            Cells::Following => row.cells().skip(key[0]).for_each(add),
            Cells::Separated(separator) => separator.split(cell, add),
            Cells::Printed(is_r) => {
                printed::items(cell, is_r).map_err(|cause| table.error(row, cause))?.iter().for_each(|name| add(name))
            }
        }
        Ok(())
    }
}
