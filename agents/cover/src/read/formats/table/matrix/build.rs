//! Builds the question of a matrix that has been understood.

use ateam::Result;
use ateam::input::{Decision, Doubt, Ground, Table, excerpt};
use ateam_search::sparse::Lists;
use ateam_tables::{Columns, Facts, Role, Side, Travel, Unit, flag};

use super::{Margins, MatrixReading, Orientation, oddities, take_facts, triangle};
use crate::read::Options;
use crate::read::formats::distances::{Distances, Pair, distance};
use crate::read::formats::namesakes::Namesakes;
use crate::read::formats::table::survey::Survey;
use crate::read::question::Question;

/// More odd columns than this are just a matrix with mixed names.
const MOST_ODD_COLUMNS: usize = 8;

/// What an amount may be that is about one of some sides: first the likeliest role for each, and then the others.
fn roles(options: &Options, sides: impl IntoIterator<Item = Orientation>) -> [Vec<Role>; 2] {
    let mut roles = [Vec::new(), Vec::new()];
    for side in sides {
        let own = if side == Orientation::Sets { &[Role::Cost, Role::Capacity] } else { options.element_roles() };
        roles[0].push(own[0]);
        roles[1].extend(&own[1..]);
    }
    roles
}

/// Gives each side what a table's row says of the member that has this name in it.
fn tell(facts: &[Facts; 2], table: &Table, index: usize, question: &mut Question, name: &str) -> Result<()> {
    for (facts, side) in facts.iter().zip([&mut question.sets, &mut question.elements]) {
        if let Some(member) = side.find(name) {
            facts.tell(table, index, side, member)?;
        }
    }
    Ok(())
}

impl Question {
    fn side(&mut self, side: Orientation) -> &mut Side {
        if side == Orientation::Sets { &mut self.sets } else { &mut self.elements }
    }
}

impl MatrixReading<'_> {
    pub fn question(mut self, survey: &Survey, margins: &Margins) -> Result<(Question, &'static str)> {
        let table = survey.table;
        let source = table.source();
        table.expect_width(survey.top().width().max(self.entries.last().map_or(0, |last| last + 1)))?;
        let is_told = self.ground == Some(Ground::Told) || survey.input.option("format") == Some("csv-matrix");
        let mut shape = Decision::new(if is_told { Ground::Told } else { Ground::Forced }, "the table is a matrix");
        if self.columns.as_ref().is_some_and(|columns| columns.unused().len() > self.entries.len()) {
            shape = shape.or("its columns of ids or totals are like the others", "assume", "columns");
        }
        source.decide(shape);
        self.doubt.take().into_iter().for_each(|doubt| source.ask(doubt));
        let mut question = Question::typed_in(source);
        let read = self.fill(survey, margins, &mut question);
        // What else is unclear, or seems wrong, may depend on which way round it is.
        match self.ground {
            None if !self.is_square && (read.is_err() || !question.is_symmetric()) => source.ask(self.doubt(survey)),
            Some(ground) => source.decide(self.rows.decision(ground)),
            None => {}
        }
        read?;
        let is_way_known = self.is_plainly_oriented(survey) || Travel::told(survey.input)?.is_some();
        if self.is_square && !is_way_known && !question.is_symmetric() {
            source.ask(match question.sets_as_elements() {
                Some(_) => Travel::doubt("the way back differs from the way there, which is from a row to a column"),
                None => self.doubt(survey),
            });
        }
        let title = match self.rows {
            Orientation::Sets => "CSV, a matrix with sets as rows",
            Orientation::Elements => "CSV, a matrix with sets as columns",
        };
        Ok((question, title))
    }

    fn fill(&mut self, survey: &Survey, margins: &Margins, question: &mut Question) -> Result<()> {
        let source = survey.table.source();
        let labels = self.finish_columns(survey)?;
        self.add_headings(survey, question.side(self.rows.other()))?;
        let pairs = self.read_rows(survey, question, &labels)?;
        let across = roles(survey.options, self.possible_rows(survey).into_iter().map(Orientation::other));
        margins.ask_of_odd_row(source, &across);
        if let Some(turned) = margins.turned(survey, &self.entries)? {
            let table = Table::read(&turned, |_| true)?;
            let mut columns = Columns::new(survey.input, &table, table.header().expect("it has the labels"));
            columns.settle(0);
            let facts = take_facts(&table, &mut columns, survey.options, self.side_of_rows().map(Orientation::other))?;
            columns.finish(&across.concat())?;
            for (index, row) in table.rows().iter().enumerate() {
                tell(&facts, &table, index, question, row.cell(0))?;
            }
        }
        if !survey.has_distances() {
            let mut members = vec![Vec::new(); question.sets.count()];
            for pair in pairs {
                members[pair.set as usize].push(pair.element);
            }
            question.members = Lists::of_sets(members);
            return Ok(());
        }
        let mut distances = Distances { pairs, unit: Unit::of_heading(self.corner(survey)), are_paths: false };
        triangle::complete(question, &mut distances).into_iter().for_each(|decision| source.decide(decision));
        // Journeys start at the rows.
        if Travel::told(survey.input)?
            .is_some_and(|travel| (travel == Travel::ToSites) == (self.rows == Orientation::Sets))
            && self.is_square
        {
            distances.reverse(question);
        }
        distances.reach(survey.input, survey.options, source, question)
    }

    /// Returns the columns that are carried along.
    fn finish_columns(&mut self, survey: &Survey) -> Result<Vec<usize>> {
        let Some(mut columns) = self.columns.take() else { return Ok(Vec::new()) };
        self.entries.retain(|&column| !survey.is_remark(column));
        self.entries = survey.without_figures(std::mem::take(&mut self.entries));
        let down = roles(survey.options, self.possible_rows(survey));
        let mut odd = oddities::odd_columns(survey, &self.entries);
        odd.retain(|&column| {
            !self.is_square
                || survey
                    .table
                    .rows()
                    .iter()
                    .all(|row| self.names.is_none_or(|names| row.cell(names) != survey.heading(column)))
        });
        for &column in odd.iter().filter(|_| odd.len() <= MOST_ODD_COLUMNS && self.entries.len() > 1) {
            let (label, name) = (columns.label(column), columns.name(column));
            let holds = |doubt: Doubt, role: &Role| {
                doubt.or(format!("{label} holds the {}", role.title()), role.option().unwrap_or_default(), &name)
            };
            let doubt = Doubt::new(format!("{label} is unlike the other columns")).on_line(survey.top().line());
            // An amount most likely has the first of its roles, and a mark or an id none.
            let (likely, unlikely) = match survey.holds_marks(column) {
                true => (&[][..], &[Role::Required, Role::Forbidden][..]),
                false if columns.rises(column) => (&[][..], &down[0][..]),
                false => (&down[0][..], &down[1][..]),
            };
            let doubt = likely.iter().fold(doubt, holds).or(format!("{label} does not matter"), "ignore-column", &name);
            let doubt = doubt.assuming(format!("{label} is a column like the others"), "columns");
            survey.table.source().ask(unlikely.iter().fold(doubt, holds));
        }
        for &column in &self.entries {
            columns.settle(column);
        }
        let labels = columns.labels();
        columns.finish(&down.concat()).map(|()| labels)
    }

    fn add_headings(&self, survey: &Survey, side: &mut Side) -> Result<()> {
        let table = survey.table;
        for (place, &column) in self.entries.iter().enumerate() {
            let number = (place + 1).to_string();
            let name = table.header().map_or(Ok(&*number), |header| table.filled(header, column, "heading"))?;
            if side.add(name) as usize != place {
                return Err(survey.error(format!("two columns are headed `{}`", excerpt(name))));
            }
        }
        Ok(())
    }

    /// Adds the side that the rows are. Returns each distance; or with no radius, each pair that has a mark.
    fn read_rows(&self, survey: &Survey, question: &mut Question, labels: &[usize]) -> Result<Vec<Pair>> {
        let table = survey.table;
        let numbers = table.numbers_in(self.entries.clone());
        let mut namesakes = Namesakes::new(table.source(), Vec::new());
        let mut pairs = Vec::new();
        for (index, row) in table.rows().iter().enumerate() {
            table.source().check_stop()?;
            let number = (index + 1).to_string();
            let name = self.names.map_or(Ok(&*number), |column| table.filled(row, column, "name"))?;
            let down = question.side(self.rows);
            let own = namesakes.add(down, name, row.line());
            table.header().into_iter().for_each(|header| down.keep_cells(header, row, labels, own));
            let name = down.name(own);
            tell(&self.facts, table, index, question, &name)?;
            for (place, &column) in (0..).zip(&self.entries) {
                let (set, element) = if self.rows == Orientation::Sets { (own, place) } else { (place, own) };
                if survey.has_distances() {
                    pairs.push(Pair { set, element, distance: distance(&numbers, row, column)? });
                    continue;
                }
                let fault = || {
                    let (cell, heading) = (excerpt(row.cell(column)), excerpt(survey.heading(column)));
                    let heading = if heading.is_empty() { (place + 1).to_string() } else { heading };
                    table.error(row, format!("`{cell}` under `{heading}` is not 0 or 1; name costs with --cost-column, give --radius for distances, or use --ignore-column"))
                };
                if flag(row, column).ok_or_else(fault)? {
                    pairs.push(Pair { set, element, distance: 0.0 });
                }
            }
        }
        Ok(pairs)
    }
}
