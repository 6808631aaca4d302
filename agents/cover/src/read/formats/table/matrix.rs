//! The shape with a mark wherever a set has an element, or with the distance between the two.

mod build;
mod margins;
mod oddities;
mod orientation;
mod triangle;

use ateam::Result;
use ateam::input::{Doubt, Ground, Row, Table, heading_is};
use ateam_tables::{Columns, Facts, Role, is_id_heading, is_total_column};
pub(in crate::read) use margins::MARGIN_ROWS;
pub(super) use margins::Margins;
pub(in crate::read::formats) use orientation::{Orientation, told_orientation};
use rustc_hash::FxHashSet;

use super::lists::ListReading;
use super::survey::{Survey, is_vague};
use crate::read::Options;
use crate::read::formats::distances::is_distance;

/// A list of pairs seldom has more columns than this.
const WIDEST_LIST: usize = 12;

pub(super) struct MatrixReading<'a> {
    /// The column that names the rows.
    names: Option<usize>,
    rows: Orientation,
    /// `None` while nothing says what the rows are.
    ground: Option<Ground>,
    /// Whether the rows are named as the columns are, so that each is a set and an element.
    is_square: bool,
    entries: Vec<usize>,
    /// What the other columns say of the rows as sets, and as elements.
    facts: [Facts<'a>; 2],
    /// `None` with no header.
    columns: Option<Columns<'a>>,
    doubt: Option<Doubt>,
}

/// What some columns say of their rows as sets, and as elements. `None` is for rows that are both.
fn take_facts<'a>(
    table: &'a Table,
    columns: &mut Columns,
    options: &Options,
    rows: Option<Orientation>,
) -> Result<[Facts<'a>; 2]> {
    let mut facts: [Facts; 2] = Default::default();
    if rows != Some(Orientation::Elements) {
        let cost = if rows.is_none() && options.weighs_elements() { Role::Price } else { Role::Cost };
        facts[0] = Facts::of_sets(table, columns, cost, options.purpose())?;
    }
    if rows != Some(Orientation::Sets) {
        facts[1] = Facts::of_elements(table, columns, options.purpose())?;
    }
    Ok(facts)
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

    fn holds_marks(&self, column: usize) -> bool {
        !self.has_distances() && !self.holds_text(column)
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
    pub fn of(survey: &Survey<'a>, margins: &Margins) -> Result<Self> {
        let told = told_orientation(survey.input, Orientation::Sets)?;
        let rows = survey.table.rows();
        let (names, is_square, entries, facts, columns, doubt) = Default::default();
        let ground = told.map(|_| Ground::Told);
        let mut reading =
            Self { names, rows: told.unwrap_or(Orientation::Sets), ground, is_square, entries, facts, columns, doubt };
        let Some(mut columns) = survey.columns() else {
            reading.names = survey.sample.iter().any(|row| !survey.is_entry(row, 0) && !row.is_number(0)).then_some(0);
            reading.entries =
                (reading.names.map_or(0, |_| 1)..rows.iter().map(Row::width).max().unwrap_or(0)).collect();
            reading.orient(reading.mentioned_orientation(survey, &reading.entries), Ground::Forced);
            return Ok(reading);
        };
        reading.take_names(survey, &mut columns)?;
        // A table with repeated names is no matrix, and may be far too long to search.
        if reading.has_distinct_names(survey) {
            reading.orient(reading.headed_orientation(survey, &columns, margins)?, Ground::Headed);
            reading.orient(reading.mentioned_orientation(survey, &columns.open()), Ground::Forced);
            let headings: FxHashSet<&str> = columns.header().cells().collect();
            let is_heading = |names: usize| rows.iter().all(|row| headings.contains(row.cell(names)));
            reading.is_square = survey.has_distances() && reading.names.is_some_and(is_heading);
        }

        reading.facts = take_facts(survey.table, &mut columns, survey.options, reading.side_of_rows())?;
        if let Some(column) =
            columns.clone().take(Role::Price)?.filter(|_| reading.side_of_rows() == Some(Orientation::Elements))
        {
            let cause =
                format!("{} is a column, but with sets as columns the costs must be a row", columns.label(column));
            return Err(survey.error(cause));
        }
        let open = columns.unclaimed();
        if let Some(&total) = open
            .iter()
            .find(|&&column| is_total_column(survey.table, column, &open) && !survey.input.assumes("columns"))
        {
            columns.ignore(total, ", as it only sums up the others");
        }
        reading.entries = columns.open();
        // An id that counts the rows is no place.
        let is_id = |column: usize| is_id_heading(survey.heading(column)) && survey.counts_up(column);
        reading.entries.retain(|&column| !is_id(column) || survey.input.assumes("columns"));
        Ok(Self { columns: Some(columns), ..reading })
    }

    fn orient(&mut self, found: Option<Orientation>, ground: Ground) {
        if let (None, Some(rows)) = (self.ground, found) {
            (self.rows, self.ground) = (rows, Some(ground));
        }
    }

    /// `None` if they are of both.
    fn side_of_rows(&self) -> Option<Orientation> {
        Some(self.rows).filter(|_| !self.is_square)
    }

    fn take_names(&mut self, survey: &Survey, columns: &mut Columns) -> Result<()> {
        let first = columns
            .unclaimed()
            .first()
            .copied()
            .filter(|&column| column < 2 && !survey.is_cost_label(survey.heading(column)));
        let told = [Role::Element, Role::Place]
            .into_iter()
            .filter(|role| role.option().is_some_and(|own| survey.input.option(own).is_some()));
        let told = told.filter_map(|role| columns.clone().take(role).ok().flatten()).next();
        let is_told = |column: &usize| {
            survey.input.option("set-column").is_some()
                || *column < 2
                || survey.holds_text(*column) && !columns.holds_numbers(*column)
        };
        let of_sets = columns.clone().take(Role::Set)?.filter(is_told);
        // Beside a column that says what the rows are, `id` only counts them.
        let of_elements =
            columns.clone().take(Role::Element)?.filter(|&column| column < 2 && !survey.holds_marks(column));
        let is_line_id = |&column: &usize| is_vague(survey.heading(column)) && columns.counts_rows(column);
        let headed = told.or(of_elements.filter(|_| of_sets.as_ref().is_some_and(is_line_id))).or(of_sets);
        let is_known_corner = |column: usize| {
            [Role::Element, Role::Elements, Role::Place].iter().any(|role| role.is_headed(survey.heading(column)))
                || [Role::Set, Role::Element].iter().any(|role| role.is_hinted(survey.heading(column)))
                    && !Role::Demand.is_headed(survey.heading(column))
                    && survey.distinct(column) == survey.sample.len()
        };
        let is_text = |column: usize| survey.holds_text(column) && (column == 0 || !columns.holds_numbers(column));
        let (names, ground) = match (headed, first) {
            _ if columns.is_waived(Role::Set) || columns.is_waived(Role::Place) => return Ok(()),
            (Some(column), _) if told.is_some() || survey.input.option("set-column").is_some() => {
                (column, Ground::Told)
            }
            (Some(column), _) => (column, Ground::Headed),
            (_, Some(column)) if survey.heading(column).is_empty() || is_known_corner(column) => {
                (column, Ground::Headed)
            }
            (_, Some(column)) if is_text(column) => (column, Ground::Forced),
            (_, Some(column)) if is_id_heading(survey.heading(column)) && columns.rises(column) => {
                (column, Ground::Headed)
            }
            _ if columns.index().is_some() => (columns.index().unwrap_or_default(), Ground::Headed),
            (_, Some(column))
                if survey.has_distances()
                    && survey.could_name(column)
                    && survey.distinct(column) == survey.sample.len()
                    && !oddities::are_one_family(survey, &columns.open()) =>
            {
                // Ids and distances are both numbers.
                let (label, name) = (columns.label(column), columns.name(column));
                let doubt =
                    Doubt::new(format!("{label} may name the rows, or hold distances")).on_line(survey.top().line());
                let names = |doubt: Doubt| doubt.or(format!("{label} names the rows"), "name-column", name);
                let measures = |doubt: Doubt| doubt.or(format!("{label} holds distances"), "name-column", "none");
                let is_odd = oddities::is_odd(survey, &columns.open(), column);
                if survey.input.assumes("no-names") {
                    return Ok(());
                } else if !survey.input.assumes("names") {
                    self.doubt = Some(if is_odd { measures(names(doubt)) } else { names(measures(doubt)) });
                }
                (column, Ground::Told)
            }
            _ => return Ok(()),
        };
        columns.give(names, Role::Place, ground);
        self.names = Some(names);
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
        let cells = survey.sample.iter().flat_map(|row| entries.iter().map(move |&column| (*row, column)));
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
        let is_plain = self.ground == Some(Ground::Headed) || oddities::are_mostly_one_family(survey, &self.entries);
        let has_partner =
            |(place, &a): (usize, &usize)| self.entries[place + 1..].iter().any(|&b| survey.repeat_like_keys(a, b));
        !is_plain
            && survey.has_distances()
            && (3..=WIDEST_LIST).contains(&self.entries.len())
            && self.entries.iter().enumerate().any(has_partner)
    }
}
