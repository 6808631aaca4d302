//! Builds the question of a matrix that has been understood.

use ateam::Result;
use ateam::input::{Decision, Ground, excerpt, heading_is};
use ateam_search::sparse::Lists;
use ateam_tables::{Attribute, Role, Side, Unit};

use super::{MatrixReading, Orientation, oddities, triangle};
use crate::read::formats::table::distances::{Distances, Pair, distance};
use crate::read::formats::table::survey::Survey;
use crate::read::question::Question;

/// More odd columns than this are just a matrix with mixed names.
const MOST_ODD_COLUMNS: usize = 8;

impl MatrixReading<'_> {
    pub fn question(mut self, survey: &Survey) -> Result<(Question, &'static str)> {
        let table = survey.table;
        let source = table.source();
        table.expect_width(survey.top().width().max(self.entries.last().map_or(0, |last| last + 1)))?;
        let is_told = self.ground == Ground::Told || survey.input.option("format") == Some("csv-matrix");
        source.decide(Decision::new(if is_told { Ground::Told } else { Ground::Forced }, "the table is a matrix"));
        self.finish_columns(survey)?;

        let mut across = self.headings(survey)?;
        let (down, pairs) = self.read_rows(survey, &across)?;
        if let Some(row) = self.cost_row.map(|index| &table.rows()[index]) {
            source.has_headings(self.names.map(|names| row.cell(names)));
            for (set, cost) in (0..).zip(table.numbers_across(row, &self.entries)?) {
                across.record(table, row, set, Attribute::Cost, cost)?;
            }
        }
        let (sets, elements) = if self.rows == Orientation::Sets { (down, across) } else { (across, down) };
        let mut question = Question { sets, elements, ..Question::default() };
        if survey.has_distances() {
            let unit = self.names.and_then(|corner| Unit::of_heading(survey.heading(corner)));
            let mut distances = Distances { pairs, unit };
            self.decisions.extend(triangle::complete(&mut question, &mut distances));
            distances.reach(survey.input, survey.options, source, &mut question)?;
        } else {
            let mut members = vec![Vec::new(); question.sets.count()];
            for pair in pairs {
                members[pair.set as usize].push(pair.element);
            }
            question.members = Lists::of_sets(members);
        }
        self.decisions.push(self.rows.decision(self.ground, &question));
        self.decisions.into_iter().for_each(|decision| source.decide(decision));
        let title = match self.rows {
            Orientation::Sets => "CSV, a matrix with sets as rows",
            Orientation::Elements => "CSV, a matrix with sets as columns",
        };
        Ok((question, title))
    }

    fn finish_columns(&mut self, survey: &Survey) -> Result<()> {
        let Some(mut columns) = self.columns.take() else { return Ok(()) };
        self.entries.retain(|&column| !survey.is_remark(column));
        if self.cost_row.is_none() {
            self.entries = survey.without_figures(std::mem::take(&mut self.entries));
        }
        let across = self.rows.other().name();
        let odd = oddities::odd_columns(survey, &self.entries);
        for &column in odd.iter().filter(|_| odd.len() <= MOST_ODD_COLUMNS && self.entries.len() > 1) {
            let (label, name) = (columns.label(column), columns.name(column));
            let decision =
                Decision::assumed("columns", format!("{label} is one of the {across}, though it is unlike the others"));
            let role = if self.rows == Orientation::Sets { "cost" } else { "weight" };
            let decision = decision.or("it does not matter", "ignore-column", &name);
            let decision = decision.or(format!("it holds the {role}s"), &format!("{role}-column"), name);
            self.decisions.push(decision.on_line(survey.top().line()));
        }
        for &column in &self.entries {
            columns.settle(column);
        }
        columns.finish(&[if self.rows == Orientation::Sets { Role::Cost } else { Role::Weight }])
    }

    fn headings(&self, survey: &Survey) -> Result<Side> {
        let table = survey.table;
        let mut side = Side::default();
        for (place, &column) in self.entries.iter().enumerate() {
            let number = (place + 1).to_string();
            let name = table.header().map_or(Ok(&*number), |header| table.filled(header, column, "heading"))?;
            if side.add(name) as usize != place {
                return Err(survey.error(format!("two columns are headed `{}`", excerpt(name))));
            }
        }
        Ok(side)
    }

    /// The side that the rows are, and each distance; or with no radius, each pair that has a mark.
    fn read_rows(&mut self, survey: &Survey, across: &Side) -> Result<(Side, Vec<Pair>)> {
        let table = survey.table;
        let numbers = table.numbers_in(self.entries.clone());
        let has_distances = survey.has_distances();
        let mut down = Side::default();
        let mut pairs = Vec::new();
        let mut first_repeat = None;
        for (index, row) in table.rows().iter().enumerate().filter(|(index, _)| Some(*index) != self.cost_row) {
            table.source().check_stop()?;
            let number = (index + 1).to_string();
            let name = self.names.map_or(Ok(&*number), |column| table.filled(row, column, "name"))?;
            if index + 1 == table.rows().len() && heading_is(name, &["total", "sum", "grand total", "mean", "average"])
            {
                let decision =
                    Decision::assumed("rows", format!("`{}` is one of the {}", excerpt(name), self.rows.name()));
                self.decisions.push(decision.otherwise("delete that row").on_line(row.line()));
            }
            let known = down.count();
            let own = down.add(name);
            if down.count() == known {
                first_repeat
                    .get_or_insert_with(|| crate::read::formats::lines_merged(&excerpt(name)).on_line(row.line()));
            }
            self.facts.tell(table, index, &mut down, own)?;
            for (place, &column) in (0..).zip(&self.entries) {
                let (set, element) = if self.rows == Orientation::Sets { (own, place) } else { (place, own) };
                if has_distances {
                    pairs.push(Pair { set, element, distance: distance(&numbers, row, column)? });
                    continue;
                }
                let fault = || {
                    let (cell, heading) = (excerpt(row.cell(column)), across.label(place));
                    table.error(row, format!("`{cell}` under `{heading}` is not 0 or 1; name costs with --cost-column, give --radius for distances, or use --ignore-column"))
                };
                if ateam_tables::flag(row, column).ok_or_else(fault)? {
                    pairs.push(Pair { set, element, distance: 0.0 });
                }
            }
        }
        self.decisions.extend(first_repeat);
        Ok((down, pairs))
    }
}
