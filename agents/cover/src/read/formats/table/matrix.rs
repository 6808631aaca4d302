//! The shape with a mark wherever a set has an element, or with the distance between the two.

mod build;
mod oddities;
mod triangle;

use ateam::input::{Decision, Ground, Input, Row, heading_is};
use ateam::{Error, Result, unknown};
use ateam_tables::{Columns, Facts, Role};

use super::distances::is_distance;
use super::lists::ListReading;
use super::survey::{Survey, is_vague};
use crate::read::question::Question;

/// A list of pairs seldom has more columns than this.
const WIDEST_LIST: usize = 12;

/// What a matrix's rows are.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::read::formats) enum Orientation {
    Sets,
    Elements,
}

impl Orientation {
    fn name(self) -> &'static str {
        if self == Self::Sets { "sets" } else { "elements" }
    }

    fn other(self) -> Self {
        if self == Self::Sets { Self::Elements } else { Self::Sets }
    }

    /// The decision for it. Where the question is the same either way, nothing is assumed.
    pub fn decision(self, ground: Ground, question: &Question) -> Decision {
        if ground == Ground::Assumed && question.is_symmetric() {
            return Decision::new(Ground::Forced, "rows and columns are the same places, and either can be the sets");
        }
        let decision =
            Decision::new(ground, format!("the rows are the {}", self.name())).settled_by("rows", self.name());
        decision.or(format!("they are the {}", self.other().name()), "rows", self.other().name())
    }
}

/// What `--rows` says, or `--transpose` of a format whose rows are `usual`.
pub(in crate::read::formats) fn told_orientation(input: &Input, usual: Orientation) -> Result<Option<Orientation>> {
    let transposed = input.option("transpose").map(|_| usual.other());
    let told = match input.option("rows") {
        None => return Ok(transposed),
        Some("sets") => Orientation::Sets,
        Some("elements") => Orientation::Elements,
        Some(other) => return Err(Error::new(unknown("value of --rows", other, ["sets", "elements"]))),
    };
    match transposed {
        Some(transposed) if transposed != told => Err(Error::new("--rows and --transpose disagree; give only --rows")),
        _ => Ok(Some(told)),
    }
}

pub(super) struct MatrixReading<'a> {
    /// The column that names the rows.
    names: Option<usize>,
    cost_row: Option<usize>,
    rows: Orientation,
    ground: Ground,
    entries: Vec<usize>,
    /// About the rows.
    facts: Facts<'a>,
    /// `None` with no header.
    columns: Option<Columns<'a>>,
    decisions: Vec<Decision>,
}

impl Survey<'_> {
    fn is_entry(&self, row: &Row, column: usize) -> bool {
        if self.has_distances() { is_distance(row, column) } else { ateam_tables::flag(row, column).is_some() }
    }

    fn is_cost_label(&self, cell: &str) -> bool {
        match self.input.option("cost-column") {
            Some(name) => name != "none" && heading_is(cell, &[name]),
            None => cell.starts_with(char::is_alphabetic) && Role::Cost.is_headed(cell),
        }
    }

    fn holds_text(&self, column: usize) -> bool {
        self.sample.iter().any(|row| !self.is_entry(row, column))
    }

    /// A few columns of other numbers among many of marks say something about the rows.
    fn without_figures(&self, columns: Vec<usize>) -> Vec<usize> {
        let has_marks = |column: &usize| self.sample.iter().filter(|row| !self.is_entry(row, *column)).count() <= 1;
        let marks: Vec<usize> = columns.iter().copied().filter(has_marks).collect();
        if !self.has_distances() && 3 * marks.len() >= 2 * columns.len() { marks } else { columns }
    }

    fn is_remark(&self, column: usize) -> bool {
        let mut filled = self.sample.iter().filter(|row| !row.cell(column).is_empty()).peekable();
        filled.peek().is_some() && filled.all(|row| !self.is_entry(row, column) && !row.is_number(column))
    }
}

impl<'a> MatrixReading<'a> {
    /// How the table would be read if it is a matrix. [`explains`](Self::explains) says whether it is.
    pub fn of(survey: &Survey<'a>) -> Result<Self> {
        let told = told_orientation(survey.input, Orientation::Sets)?;
        let rows = survey.table.rows();
        let mut reading = Self {
            names: None,
            cost_row: None,
            rows: told.unwrap_or(Orientation::Sets),
            ground: if told.is_some() { Ground::Told } else { Ground::Assumed },
            entries: Vec::new(),
            facts: Facts::default(),
            columns: None,
            decisions: Vec::new(),
        };
        let Some(mut columns) = survey.columns() else {
            reading.names = survey.sample.iter().any(|row| !survey.is_entry(row, 0) && !row.is_number(0)).then_some(0);
            reading.entries =
                (reading.names.map_or(0, |_| 1)..rows.iter().map(Row::width).max().unwrap_or(0)).collect();
            return Ok(reading);
        };
        reading.take_names(survey, &mut columns)?;
        // A table with repeated names is no matrix, and may be far too long to search.
        if reading.has_distinct_names(survey) {
            reading.cost_row =
                reading.names.and_then(|names| rows.iter().position(|row| survey.is_cost_label(row.cell(names))));
        }
        reading.orient(survey, &columns)?;
        reading.facts = match reading.rows {
            Orientation::Elements => Facts::of_elements(survey.table, &mut columns, survey.options.purpose())?,
            Orientation::Sets => Facts::of_sets(survey.table, &mut columns, Role::Cost, survey.options.purpose())?,
        };
        reading.entries = columns.open();
        Ok(Self { columns: Some(columns), ..reading })
    }

    fn take_names(&mut self, survey: &Survey, columns: &mut Columns) -> Result<()> {
        let first = columns
            .unclaimed()
            .first()
            .copied()
            .filter(|&column| column < 2 && !survey.is_cost_label(survey.heading(column)));
        let told = columns.clone().take(Role::Element)?.filter(|_| survey.input.option("element-column").is_some());
        let is_told = |column: &usize| {
            survey.input.option("set-column").is_some()
                || *column < 2
                || survey.holds_text(*column) && !columns.holds_numbers(*column)
        };
        let headed = told.or(columns.clone().take(Role::Set)?.filter(is_told));
        let is_known_corner = |column: usize| {
            [Role::Element, Role::Elements, Role::Place].iter().any(|role| role.is_headed(survey.heading(column)))
        };
        let is_text = |column: usize| survey.holds_text(column) && (column == 0 || !columns.holds_numbers(column));
        let (names, ground) = match (headed, first) {
            _ if survey.input.option("set-column") == Some("none") => return Ok(()),
            (Some(column), _)
                if survey.input.option("set-column").or(survey.input.option("element-column")).is_some() =>
            {
                (column, Ground::Told)
            }
            (Some(column), _) => (column, Ground::Headed),
            (_, Some(column)) if survey.heading(column).is_empty() || is_known_corner(column) => {
                (column, Ground::Headed)
            }
            (_, Some(column)) if is_text(column) => (column, Ground::Forced),
            _ if columns.index().is_some() => (columns.index().unwrap_or_default(), Ground::Headed),
            (_, Some(column))
                if survey.has_distances()
                    && survey.could_name(column)
                    && survey.distinct(column) == survey.sample.len() =>
            {
                // Ids and distances are both numbers, so either way it is a guess.
                let (label, name) = (columns.label(column), columns.name(column));
                if !oddities::is_odd(survey, &columns.open(), column) {
                    let decision =
                        Decision::assumed("no-names", format!("{label} holds distances, and the rows have no names"));
                    self.decisions.push(decision.or("it names the rows", "set-column", name));
                    return Ok(());
                }
                let decision = Decision::assumed("names", format!("{label} names the rows"));
                self.decisions.push(decision.or("it holds distances", "set-column", "none"));
                columns.settle(column);
                self.names = Some(column);
                return Ok(());
            }
            _ => return Ok(()),
        };
        columns.give(names, Role::Place, ground);
        self.names = Some(names);
        Ok(())
    }

    /// Costs belong to sets, so where they stand says as much as the corner's heading does.
    fn orient(&mut self, survey: &Survey, columns: &Columns) -> Result<()> {
        let corner = self.names.map_or("", |column| survey.heading(column));
        let corner_names_elements = Role::Element.is_headed(corner) || Role::Elements.is_headed(corner);
        let has_elements = corner_names_elements || self.rows == Orientation::Elements;
        let is_weight = |column: &usize| has_elements && Role::Weight.is_headed(survey.heading(*column));
        let cost_column = columns.clone().take(Role::Cost)?.filter(|column| !is_weight(column));
        if self.ground != Ground::Told {
            (self.rows, self.ground) = match cost_column {
                // `weight` and `value` may as well be the elements'.
                Some(column)
                    if Role::Price.is_headed(survey.heading(column))
                        || survey.input.option("cost-column").is_some() =>
                {
                    (Orientation::Sets, Ground::Headed)
                }
                None if corner_names_elements || self.cost_row.is_some() => (Orientation::Elements, Ground::Headed),
                _ if Role::Set.is_headed(corner) && !is_vague(corner) => (Orientation::Sets, Ground::Headed),
                _ => (Orientation::Sets, Ground::Assumed),
            };
        }
        match (self.rows, cost_column) {
            (Orientation::Sets, _) => self.cost_row = None,
            (Orientation::Elements, Some(column)) => {
                return Err(survey.error(format!(
                    "{} is a column, but with sets as columns the costs must be a row",
                    columns.label(column)
                )));
            }
            _ => {}
        }
        Ok(())
    }

    /// A few repeated names are a slip; many are keys.
    fn has_distinct_names(&self, survey: &Survey) -> bool {
        self.names.is_none_or(|names| 4 * survey.distinct(names) >= 3 * survey.sample.len())
    }

    /// Whether a matrix accounts for the whole table. One stray cell is to be reported as such, and
    /// does not change the shape.
    pub fn explains(&self, survey: &Survey) -> bool {
        let mut entries = self.entries.clone();
        entries.retain(|&column| !survey.is_remark(column));
        let has_remarks = entries.len() < self.entries.len();
        let entries = survey.without_figures(entries);
        let cost_line = self.cost_row.map(|index| survey.table.rows()[index].line());
        let rows = survey.sample.iter().filter(|row| Some(row.line()) != cost_line);
        let cells = rows.flat_map(|row| entries.iter().map(move |&column| (*row, column)));
        let (mut filled, mut strays) = (0, 0);
        for (row, column) in cells.filter(|(row, column)| !row.cell(*column).is_empty()) {
            filled += 1;
            strays += usize::from(!survey.is_entry(row, column));
        }
        let most_strays = if entries.len() < 2 || has_remarks { 0 } else { filled / 4 };
        let is_field = |&column: &usize| match survey.has_distances() {
            true => Role::Distance.is_headed(survey.heading(column)),
            false => Role::Presence.is_headed(survey.heading(column)) && self.entries.len() <= 2,
        };
        let has_enough = entries.len() > usize::from(has_remarks);
        filled > 0
            && strays <= most_strays
            && has_enough
            && self.has_distinct_names(survey)
            && !entries.iter().any(is_field)
    }

    /// Whether it gives way to a list whose keys are both headed.
    pub fn yields_to(&self, survey: &Survey, lists: &ListReading) -> bool {
        let has_text = self.entries.iter().any(|&column| survey.holds_text(column) && !survey.counts_up(column));
        has_text
            || !oddities::are_one_family(survey, &self.entries)
                && (survey.has_distances() || self.entries.len() < 2 || lists.has_presence())
    }

    /// Whether two of its columns repeat like keys, and no heading says that it is a matrix all the same.
    pub fn has_keys(&self, survey: &Survey) -> bool {
        let is_plain = self.ground == Ground::Headed || oddities::are_one_family(survey, &self.entries);
        let has_partner =
            |(place, &a): (usize, &usize)| self.entries[place + 1..].iter().any(|&b| survey.repeat_like_keys(a, b));
        !is_plain
            && survey.has_distances()
            && (3..=WIDEST_LIST).contains(&self.entries.len())
            && self.entries.iter().enumerate().any(has_partner)
    }
}
