//! Builds the question of a list that has been understood.

use ateam::Result;
use ateam::input::{Decision, Ground, Numbers, Row, Table, excerpt};
use ateam_tables::{Dimension, Role, Side, Travel, joined};

use super::ListReading;
use super::cells::{Cells, Listed};
use crate::read::formats::distances::{Distances, Pair, distance};
use crate::read::formats::namesakes::Namesakes;
use crate::read::formats::printed;
use crate::read::formats::table::survey::Survey;
use crate::read::formats::table::writers::Writer;
use crate::read::question::Question;

/// Some milliseconds of building.
const ROWS_PER_LOOK_AT_STOP: usize = 1 << 16;

/// More columns than this are not offered as parts of a name.
const MOST_LONGER_NAMES: usize = 1;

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
            table.expect_width(self.width.max(survey.top().width()))?;
        }
        self.findings.drain(..).for_each(|finding| finding.record(source));
        self.check(survey)?;
        let (shape, title) = match (self.distance, self.cells, self.listed) {
            (Some(_), ..) => ("each line has the distance of a pair", "CSV, a distance for each pair"),
            (_, Cells::One, _) => ("each line is a pair", "CSV, a line for each pair"),
            (_, _, Listed::Elements) => ("each line is a set, with its elements", "CSV, a line for each set"),
            (_, _, Listed::Sets) => ("each line is an element, with its sets", "CSV, a line for each element"),
        };
        let is_told = matches!(survey.input.option("format"), Some("csv-pairs" | "csv-sets"));
        source.decide(Decision::new(if is_told { Ground::Told } else { Ground::Forced }, shape));
        let labels = self.columns.as_ref().map(|columns| self.labels(survey, columns)).unwrap_or_default();
        let owner = if self.listed == Listed::Elements { Listed::Sets } else { Listed::Elements };
        let longer_names = self.columns.iter().flat_map(|columns| {
            let own = &self;
            labels
                .iter()
                .flatten()
                .take(MOST_LONGER_NAMES)
                .map(move |&column| own.longer_name(survey, columns, owner, column))
        });
        let mut namesakes = Namesakes::new(source, longer_names.collect());
        self.columns.take().map_or(Ok(()), |columns| columns.finish(&[]))?;
        let mut question = Question::typed_in(source);
        question.kind = self.kind.filter(|_| survey.options.kind.is_none());
        question.may_have_lists =
            self.distance.is_none() && !is_told && !Role::Element.is_headed(survey.heading(self.keys.element[0]));
        let mut distances =
            Distances { unit: self.distance.and_then(|column| survey.unit_of(column)), ..Distances::default() };
        let members = self.read_rows(table, &mut question, &mut distances, &labels, &mut namesakes)?;
        let Some(column) = self.distance else {
            question.set_members(members);
            return Ok((question, title));
        };
        let travel = Travel::told(survey.input)?;
        if self.keys.are_ends {
            let is_computed = table.header().and_then(Writer::of).is_some();
            let are_times = Dimension::of_heading(survey.heading(column)) == Some(Dimension::Time);
            distances.join_journeys(survey.input, source, &mut question, [is_computed, are_times])?;
            source.note("each place is a set and an element");
            if travel == Some(Travel::ToSites) {
                distances.reverse(&question);
            }
        }
        distances.reach(survey.input, survey.options, source, &mut question)?;
        if self.keys.are_ends && travel.is_none() && !question.is_symmetric() {
            source.ask(Travel::doubt("the way back differs from the way there"));
        }
        Ok((question, title))
    }

    /// Returns each set's elements, unless there are distances.
    fn read_rows(
        &self,
        table: &Table,
        question: &mut Question,
        distances: &mut Distances,
        labels: &[Vec<usize>; 2],
        namesakes: &mut Namesakes,
    ) -> Result<Vec<Vec<u32>>> {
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
        let (owner_labels, listed_labels) =
            if self.listed == Listed::Elements { (&labels[0], &labels[1]) } else { (&labels[1], &labels[0]) };
        for (index, row) in table.rows().iter().enumerate() {
            if index % ROWS_PER_LOOK_AT_STOP == 0 {
                table.source().check_stop()?;
            }

            let name = if owner_key.is_empty() { (index + 1).to_string().into() } else { joined(row, owner_key) };
            if name.is_empty() {
                table.filled(
                    row,
                    owner_key[0],
                    if self.listed == Listed::Elements { "name of the set" } else { "name of the element" },
                )?;
            }
            let owner =
                if self.cells == Cells::One { owners.add(&name) } else { namesakes.add(owners, &name, row.line()) };
            table.header().into_iter().for_each(|header| owners.keep_cells(header, row, owner_labels, owner));
            owner_facts.tell(table, index, owners, owner)?;
            found.clear();
            self.add_names(table, row, listed_key, listed, &mut found)?;
            let counts =
                presence.as_ref().map_or(Ok(true), |(column, numbers)| is_present(table, numbers, row, *column))?;
            for &member in &found {
                listed_facts.tell(table, index, listed, member)?;
                table.header().into_iter().for_each(|header| listed.keep_cells(header, row, listed_labels, member));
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

        Ok(members)
    }

    fn add_names(&self, table: &Table, row: &Row, key: &[usize], side: &mut Side, found: &mut Vec<u32>) -> Result<()> {
        let cell = row.cell(key[0]);
        let mut add = |name: &str| found.extend((!name.is_empty()).then(|| side.add(name)));
        match self.cells {
            Cells::One => add(&joined(row, key)),
            Cells::Following => row.cells().take(self.list_end.unwrap_or(usize::MAX)).skip(key[0]).for_each(add),
            Cells::Separated(separator) => separator.split(cell, add),
            Cells::Printed(is_r) => {
                printed::items(cell, is_r).map_err(|cause| table.error(row, cause))?.iter().for_each(|name| add(name))
            }
        }
        Ok(())
    }
}
