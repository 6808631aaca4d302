//! The shapes that list names: a pair to a line, or all of a set's elements on its line.

mod build;
mod cells;
mod labels;

use ateam::input::{Decision, Doubt, Ground};
use ateam::{Error, Result};
use ateam_cover_model::Kind;
use ateam_tables::{Columns, Facts, Role};
use cells::{Cells, Listed};

use super::keys::Keys;
use super::survey::{Survey, stem};
use super::writers::Writer;
use crate::read::formats::Finding;

const NAMED_ROLES: [Role; 8] =
    [Role::Set, Role::Element, Role::Cost, Role::Weight, Role::Times, Role::Distance, Role::Penalty, Role::Presence];

pub(super) struct ListReading<'a> {
    keys: Keys,
    cells: Cells,
    listed: Listed,
    /// The header's width; further cells can only be more elements.
    width: usize,
    /// Where a list that has a cell for each name ends, if other columns follow it.
    list_end: Option<usize>,
    presence: Option<usize>,
    distance: Option<usize>,
    /// What a column `problem` says, as `ateam convert` writes it.
    kind: Option<Kind>,
    of_sets: Facts<'a>,
    of_elements: Facts<'a>,
    /// `None` with no header.
    columns: Option<Columns<'a>>,
    findings: Vec<Finding>,
}

impl<'a> ListReading<'a> {
    pub fn of(survey: &Survey<'a>) -> Result<Self> {
        if !survey.has_distances() && survey.input.option("distance-column").is_some() {
            return Err(Error::new("--distance-column needs --radius"));
        }
        let mut reading = match survey.columns() {
            Some(columns) => Self::by_headings(survey, columns)?,
            None => Self::by_position(survey)?,
        };
        reading.findings.append(&mut reading.keys.findings);
        (reading.cells, reading.listed) = reading.cells(survey)?;
        reading.take_facts(survey)?;
        Ok(reading)
    }

    fn new(keys: Keys, width: usize) -> Self {
        let (presence, distance, kind, of_sets, of_elements, columns, findings) = Default::default();
        let (cells, listed) = (Cells::One, Listed::Elements);
        Self {
            keys,
            cells,
            listed,
            width,
            list_end: None,
            presence,
            distance,
            kind,
            of_sets,
            of_elements,
            columns,
            findings,
        }
    }

    /// `set,element,cost` or `set,cost,elements`. With a radius, the third of a pair is its distance.
    fn by_position(survey: &Survey<'a>) -> Result<Self> {
        let has_lists = match survey.input.option("format") {
            Some(format @ ("csv-pairs" | "csv-sets")) => format == "csv-sets",
            _ => return Err(survey.headless()),
        };
        let element = vec![if has_lists { 2 } else { 1 }];
        let keys = Keys { set: vec![0], element, are_ends: false, are_headed: false, findings: Vec::new() };
        let mut reading = Self::new(keys, 3);
        if survey.has_distances() && has_lists {
            return Err(survey.error("--radius needs distances or coordinates, and lists of elements have none"));
        } else if survey.has_distances() {
            reading.distance = Some(2);
            if !survey.holds_distances(2) {
                return Err(survey.error("--radius needs distances, in the third column"));
            }
        } else {
            reading.of_sets = Facts::costs(survey.table, if has_lists { 1 } else { 2 });
        }
        let order = match (has_lists, survey.has_distances()) {
            (true, _) => "set, cost and elements",
            (false, true) => "set, element and distance",
            (false, false) => "set, element and any cost",
        };
        reading.findings.push(Finding::Decided(Decision::new(Ground::Told, format!("the columns are {order}"))));
        Ok(reading)
    }

    fn by_headings(survey: &Survey<'a>, mut columns: Columns<'a>) -> Result<Self> {
        let has_side_file = survey.input.option("sets").or(survey.input.option("elements")).is_some();
        columns.check_named(if has_side_file { &[Role::Distance, Role::Presence] } else { &NAMED_ROLES })?;
        let mut findings = Vec::new();
        if let Some(writer) = Writer::of(columns.header()).filter(|_| survey.has_distances()) {
            findings.push(Finding::Decided(Decision::new(
                Ground::Headed,
                format!("the table is laid out as {}", writer.name),
            )));
            for column in columns.unclaimed().into_iter().filter(|&column| writer.is_extra(survey.heading(column))) {
                columns.skip(column);
            }
        }
        let kind = Self::take_kind(survey, &mut columns);
        let presence = match survey.input.option("presence-column") {
            Some(_) => columns.take(Role::Presence)?,
            None if columns.open().len() > 2 => columns.take_flag(Role::Presence)?,
            None => None,
        };
        let (keys, distance) = Self::keys_and_distances(survey, &mut columns)?;
        let mut reading = Self { presence, distance, kind, findings, ..Self::new(keys, columns.header().width()) };
        reading.take_following_columns(survey, &mut columns);
        Ok(Self { columns: Some(columns), ..reading })
    }

    fn take_kind(survey: &Survey, columns: &mut Columns) -> Option<Kind> {
        let column = columns.unclaimed().into_iter().find(|&column| survey.heading(column) == "problem")?;
        let says = |kind: &Kind| survey.table.rows().iter().all(|row| row.cell(column) == kind.name());
        let kind = [Kind::Partition, Kind::Packing].into_iter().find(says)?;
        columns.settle(column);
        Some(kind)
    }

    fn keys_and_distances(survey: &Survey<'a>, columns: &mut Columns<'a>) -> Result<(Keys, Option<usize>)> {
        if !survey.has_distances() {
            return Ok((survey.keys(columns)?, None));
        } else if let Some(column) = survey.headed_distances(columns)? {
            return Ok((survey.keys(columns)?, Some(column)));
        }
        let numeric = |columns: &Columns| -> Vec<usize> {
            let mut open = columns.unclaimed();
            open.retain(|&column| survey.holds_distances(column));
            open
        };
        // One column of numbers under an unknown heading is taken for them, and is then no name.
        let mut trial = columns.clone();
        let mut unknown = numeric(columns);
        if let Ok(keys) = survey.keys(&mut trial)
            && keys.are_headed
        {
            unknown = numeric(&trial);
        }
        unknown.retain(|&column| !survey.is_fact(column));
        if let [column] = unknown[..] {
            let doubt = Doubt::new(format!("no heading says that {} holds distances", columns.label(column)));
            let doubt = doubt.or(
                format!("{} holds the distances", columns.label(column)),
                "distance-column",
                columns.name(column),
            );
            columns.give(column, Role::Distance, Ground::Told);
            let mut keys = survey.keys(columns)?;
            keys.findings
                .push(Finding::Unclear(doubt.otherwise("give a table of distances").on_line(survey.top().line())));
            return Ok((keys, Some(column)));
        }
        let keys = survey.keys(columns)?;
        // A cost that differs among the lines of one site is that of serving a place.
        if let Some(column) = columns.clone().take(Role::Price)?.filter(|&column| !survey.follows(column, &keys.set))
            && survey.options.minimises_distances
            && numeric(columns).iter().all(|&other| survey.is_fact(other))
        {
            columns.give(column, Role::Distance, Ground::Forced);
            return Ok((keys, Some(column)));
        }
        // A distance belongs to a pair, so what follows from one of its ends is less likely to be it.
        let mut candidates = numeric(columns);
        candidates.sort_by_cached_key(|&column| {
            (survey.follows(column, &keys.set) || survey.follows(column, &keys.element), survey.counts_up(column))
        });
        Err(survey.unclear_distances(columns, &candidates))
    }

    /// `item1`, `item2` and so on, or columns with no heading, go on with the list.
    fn take_following_columns(&mut self, survey: &Survey, columns: &mut Columns) {
        let &[element] = &self.keys.element[..] else { return };
        let open = columns.unclaimed();
        // Columns at the end that do not matter are no part of the list.
        let unused = columns.unused();
        let is_ignored = |column: &usize| unused.contains(column) && !columns.open().contains(column);
        let end = self.width - (element + 1..self.width).rev().take_while(is_ignored).count();
        let following = element + 1..end;
        if following.is_empty() {
            return;
        }
        let goes_on = |column: usize| {
            survey.heading(column).is_empty() || stem(survey.heading(column)).is_some() && open.contains(&column)
        };
        if !following.clone().all(goes_on) || self.keys.set.iter().any(|&set| set > element) || self.distance.is_some()
        {
            return;
        }
        // Columns of marks are those of a matrix, however they are headed.
        if following.len() > 1 && following.clone().all(|column| columns.holds_flags(column)) {
            return;
        }
        let own = survey.heading(element).trim_end_matches(|c: char| !c.is_alphabetic()).to_lowercase();
        let is_stranger = |&column: &usize| {
            let other = survey.heading(column).trim_end_matches(|c: char| !c.is_alphabetic()).to_lowercase();
            !own.starts_with(&other)
        };
        if let Some(column) = following.clone().find(is_stranger) {
            let strangers = following.clone().filter(is_stranger);
            let ignored = strangers.map(|column| super::setting("ignore-column", columns.name(column))).collect();
            let doubt = Doubt::new(format!("{} is unlike the headings before it", columns.label(column)));
            let doubt = doubt
                .or_all(format!("{} does not matter", columns.label(column)), ignored)
                .assuming(format!("{} holds more elements", columns.label(column)), "more-elements");
            self.findings.push(Finding::Unclear(doubt.on_line(survey.top().line())));
        }
        following.for_each(|column| columns.settle(column));
        (self.list_end, self.width) = (Some(end).filter(|&end| end < self.width), element + 1);
    }

    /// A line describes each side of which it has just one member.
    fn describes(&self, side: Listed) -> bool {
        self.cells == Cells::One || self.listed != side
    }

    fn take_facts(&mut self, survey: &Survey<'a>) -> Result<()> {
        let (of_sets, of_elements) = (self.describes(Listed::Sets), self.describes(Listed::Elements));
        let Some(columns) = &mut self.columns else { return Ok(()) };
        let Survey { table, options, .. } = *survey;
        // `weight` is a set's cost, unless it goes with the elements.
        let weight = columns.clone().take(Role::Cost)?.filter(|&column| Role::Weight.is_headed(survey.heading(column)));
        let is_of_elements = |weight: usize| {
            of_elements
                && survey.input.option("cost-column").is_none()
                && survey.follows(weight, &self.keys.element)
                && (options.weighs_elements() || !survey.follows(weight, &self.keys.set))
        };
        if of_sets {
            let cost = if weight.is_some_and(is_of_elements) { Role::Price } else { Role::Cost };
            self.of_sets = Facts::of_sets(table, columns, cost, options.purpose())?;
        }
        if of_elements {
            self.of_elements = Facts::of_elements(table, columns, options.purpose())?;
        }
        Ok(())
    }

    /// Whether an option or a heading gave both keys.
    pub fn is_headed(&self) -> bool {
        self.keys.are_headed
    }

    pub fn has_presence(&self) -> bool {
        self.presence.is_some()
    }

    /// A cost has one value for each set, and a weight one for each element. Advice offers no other.
    fn possible_roles(&self, survey: &Survey, column: usize) -> Vec<Role> {
        let goes_with = |side: Listed, key: &[usize]| self.describes(side) && survey.follows(column, key);
        let is_of_sets = goes_with(Listed::Sets, &self.keys.set);
        let is_of_elements = goes_with(Listed::Elements, &self.keys.element);
        let is_count =
            || survey.cells(column).all(|cell| cell.parse::<usize>().is_ok_and(|times| times <= survey.sample.len()));
        let is_absent_somewhere = || survey.sample.iter().any(|row| ateam_tables::flag(row, column) == Some(false));
        let roles = [
            (Role::Cost, is_of_sets),
            (Role::Weight, is_of_elements && survey.options.weighs_elements()),
            (Role::Times, is_of_elements && is_count() && !survey.counts_up(column)),
            (Role::Presence, self.cells == Cells::One && is_absent_somewhere() && !survey.counts_up(column)),
            (Role::Capacity, is_of_sets),
            (Role::Required, is_of_sets),
            (Role::Forbidden, is_of_sets),
        ];
        roles.into_iter().filter(|role| role.1).map(|role| role.0).collect()
    }

    /// Fails if some column is still unclear.
    pub fn check(&self, survey: &Survey) -> Result<()> {
        let Some(columns) = &self.columns else { return Ok(()) };
        let unclear = columns.check_by(|column| self.possible_roles(survey, column));
        let distances =
            columns.unclaimed().into_iter().find(|&column| Role::Distance.is_headed(survey.heading(column)));
        match distances.filter(|_| !survey.has_distances()) {
            Some(column) if survey.input.option("ignore-other-columns").is_some() || unclear.is_err() => {
                let cause = format!(
                    "the column {} holds distances; pass --radius R, or --ignore-column '{}' if every pair counts",
                    columns.label(column),
                    columns.name(column)
                );
                Err(survey.error(cause))
            }
            _ => unclear,
        }
    }
}

impl Survey<'_> {
    fn headless(&self) -> Error {
        let meaning =
            |columns: &str, format| (format!("the columns are {columns}"), vec![super::setting("format", format)]);
        let meanings = match self.has_distances() {
            true => vec![meaning("set, element and distance", "csv-pairs")],
            false => {
                vec![meaning("set, element and any cost", "csv-pairs"), meaning("set, cost and elements", "csv-sets")]
            }
        };
        let cause = "this is in no known format, and has no CSV header such as `set,element,cost`";
        self.unclear(cause, meanings.into_iter().filter(|_| self.top().width() > 1))
    }
}
