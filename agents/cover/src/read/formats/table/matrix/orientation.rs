//! Whether a matrix's rows are the sets or the elements.

use ateam::input::{Decision, Doubt, Ground, Input};
use ateam::{Error, Result, unknown};
use ateam_tables::{Columns, Role};

use super::{Margins, MatrixReading};
use crate::read::formats::table::mentions::Group;
use crate::read::formats::table::survey::{Survey, is_vague};

/// What a matrix's rows are.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::read::formats) enum Orientation {
    Sets,
    Elements,
}

impl Orientation {
    pub(super) fn name(self) -> &'static str {
        if self == Self::Sets { "sets" } else { "elements" }
    }

    pub(super) fn other(self) -> Self {
        if self == Self::Sets { Self::Elements } else { Self::Sets }
    }

    /// The decision for it.
    pub fn decision(self, ground: Ground) -> Decision {
        let decision =
            Decision::new(ground, format!("the rows are the {}", self.name())).settled_by("rows", self.name());
        decision.or(format!("the rows are the {}", self.other().name()), "rows", self.other().name())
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

/// The side that a heading plainly names.
fn side_named(heading: &str) -> Option<Orientation> {
    match Role::Element.is_headed(heading) || Role::Elements.is_headed(heading) {
        true => Some(Orientation::Elements),
        false => (Role::Set.is_headed(heading) && !is_vague(heading)).then_some(Orientation::Sets),
    }
}

/// The word with which all of some names start, as `site1` and `site 2` do.
fn first_word<'a>(mut names: impl Iterator<Item = &'a str>) -> &'a str {
    let word = |name: &'a str| name.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
    let first = names.next().map_or("", word);
    if names.all(|name| word(name) == first) { first } else { "" }
}

impl Orientation {
    /// What the rows' and the columns' own names say: that one side is plainly named, or that they lean apart.
    pub fn of_names<'a>(down: impl Iterator<Item = &'a str>, across: impl Iterator<Item = &'a str>) -> Option<Self> {
        let words = [first_word(down), first_word(across)];
        let [down, across] = words.map(side_named);
        let lean_apart = |sets: &str, elements: &str| Role::Set.is_hinted(sets) && Role::Element.is_hinted(elements);
        match down.or(across.map(Self::other)) {
            Some(_) if down == across => None,
            None if lean_apart(words[0], words[1]) => Some(Self::Sets),
            None if lean_apart(words[1], words[0]) => Some(Self::Elements),
            plain => plain,
        }
    }
}

impl MatrixReading<'_> {
    pub(super) fn corner<'s>(&self, survey: &Survey<'s>) -> &'s str {
        self.names.map_or("", |column| survey.heading(column))
    }

    /// Whether an option or the corner says which way round it is, and so which way its distances run.
    pub(super) fn is_plainly_oriented(&self, survey: &Survey) -> bool {
        self.ground == Some(Ground::Told) || side_named(self.corner(survey)).is_some()
    }

    /// What the headings show. Costs belong to sets and demands to elements, so where they stand says as much as
    /// the corner does.
    pub(super) fn headed_orientation(
        &self,
        survey: &Survey,
        columns: &Columns,
        margins: &Margins,
    ) -> Result<Option<Orientation>> {
        let has_amounts = |role: Role| {
            let found = columns.clone().take(role).ok().flatten();
            // `weight` may be either side's, and a column of marks is one of the matrix.
            found.is_some_and(|column| {
                !is_either(survey, column) && columns.holds_numbers(column) && !survey.holds_marks(column)
            })
        };
        let corner = side_named(self.corner(survey));
        let has_costs = columns.clone().take(Role::Price)?.is_some();
        let of_elements = [Role::Weight, Role::Demand, Role::Times, Role::Needed, Role::Penalty, Role::Load];
        let by_columns = match (has_costs || has_amounts(Role::Capacity), of_elements.into_iter().any(has_amounts)) {
            (true, _) => Some(Orientation::Sets),
            (_, true) => Some(Orientation::Elements),
            _ => None,
        };
        let by_names = || {
            let down = self.names.into_iter().flat_map(|column| survey.cells(column));
            Orientation::of_names(down, columns.open().into_iter().map(|column| survey.heading(column)))
        };
        Ok(has_costs
            .then_some(Orientation::Sets)
            .or(margins.side(survey.input).map(Orientation::other))
            .or(corner)
            .or(by_columns)
            .or_else(by_names))
    }

    /// What the side files show.
    pub(super) fn mentioned_orientation(&self, survey: &Survey, entries: &[usize]) -> Option<Orientation> {
        if survey.mentions().is_empty() {
            return None;
        }
        let numbers: Vec<String> =
            (1..=entries.len().max(survey.table.rows().len())).map(|number| number.to_string()).collect();
        let numbered =
            |count: usize| Group { heading: "", names: numbers[..count].iter().map(String::as_str).collect() };
        let down = self.names.map_or_else(|| numbered(survey.table.rows().len()), |column| survey.group(column));
        let across = match survey.table.header() {
            Some(header) => Group { heading: "", names: entries.iter().map(|&column| header.cell(column)).collect() },
            None => numbered(entries.len()),
        };
        Some([Orientation::Sets, Orientation::Elements][survey.mentions().sets_among(&[down, across])?])
    }

    /// What the rows may be, the likeliest first: as the corner leans, or else with the fewer members as the sets.
    pub(super) fn possible_rows(&self, survey: &Survey) -> Vec<Orientation> {
        let corner = self.corner(survey);
        let are_fewer = survey.table.rows().len() <= self.entries.len();
        match Role::Set.is_hinted(corner) || !Role::Element.is_hinted(corner) && are_fewer {
            _ if self.ground.is_some() && !self.is_square => vec![self.rows],
            true => vec![Orientation::Sets, Orientation::Elements],
            false => vec![Orientation::Elements, Orientation::Sets],
        }
    }

    pub(super) fn doubt(&self, survey: &Survey) -> Doubt {
        let doubt = Doubt::new("nothing says whether the rows of this matrix are the sets or the elements");
        let rows = self
            .possible_rows(survey)
            .into_iter()
            .map(|side| (format!("the rows are the {}", side.name()), "rows", side.name()));
        let mut meanings: Vec<_> = rows.collect();
        if survey.has_distances() && survey.table.header().is_none() && survey.top().width() == 3 {
            meanings.push(("each line is a road".to_owned(), "network", ""));
            meanings.push(("each line is a set, an element and their distance".to_owned(), "format", "csv-pairs"));
            // Names come again, as distances seldom do.
            let has_keys = (0..2).all(|column| survey.could_name(column) && survey.repeats(&[column]));
            meanings.rotate_left(if has_keys { 2 } else { 0 });
        }
        meanings.into_iter().fold(doubt, |doubt, (meaning, option, value)| doubt.or(meaning, option, value))
    }
}

fn is_either(survey: &Survey, column: usize) -> bool {
    survey.input.option("weight-column").is_none() && ateam::input::heading_is(survey.heading(column), &["weight"])
}
