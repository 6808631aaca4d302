//! What the rows of a table say about their set or their element.

use ateam::Result;
use ateam::input::{Doubt, Ground, Numbers, Table, excerpt, heading_is};

use super::{Attribute, Side};
use crate::{Columns, Role};

const REQUIRED: &[&str] = &["required", "locked in", "existing", "mandatory", "forced", "fixed", "must", "2"];
const FORBIDDEN: &[&str] = &[
    "forbidden",
    "locked out",
    "excluded",
    "banned",
    "blocked",
    "unavailable",
    "3",
    "closed",
    "inactive",
    "disabled",
    "out of service",
];
const FREE: &[&str] =
    &["", "candidate", "optional", "available", "free", "potential", "proposed", "new", "0", "1", "active", "enabled"];
/// Fewer weights than this count up by chance, in an example made by hand.
const LEAST_RUN_OF_IDS: usize = 6;

/// What a value must be, in words and as a test.
type Rule = (&'static str, fn(f64) -> bool);
const ANY: Rule = ("a number", |_| true);
const NOT_NEGATIVE: Rule = ("zero or more", |value| value >= 0.0);
const COUNT: Rule = ("a whole number from 0 up", |times| (0.0..1e9).contains(&times) && times.fract() == 0.0);

/// Which of the less usual columns a question has a use for.
#[derive(Clone, Copy, Default)]
pub struct Purpose {
    /// The sets' groups.
    pub has_groups: bool,
    /// The sets' capacities, and the elements' loads.
    pub has_capacities: bool,
    /// The elements' weights.
    pub has_weights: bool,
    /// Whether a column of demands can only be those.
    pub has_weights_as_demands: bool,
    /// Whether a set may be chosen several times, so that a demand is a number of times.
    pub has_repeats: bool,
    /// Whether the elements are places, whose great demands are people.
    pub has_places: bool,
}

impl Purpose {
    /// The same where the sets have capacities, which the elements' weights then fill.
    #[must_use]
    pub fn with_capacities(self) -> Self {
        Self { has_capacities: true, has_weights: true, has_weights_as_demands: true, ..self }
    }
}

enum Values<'a> {
    /// Read as each row comes, since a table may have millions.
    Column(usize, Numbers<'a>, Rule),
    Listed(Vec<Option<f64>>),
    /// The names of groups.
    Labels(usize),
}

/// For each attribute that has a column, its values.
#[derive(Default)]
pub struct Facts<'a>(Vec<(Attribute, Values<'a>)>);

impl<'a> Facts<'a> {
    fn add(&mut self, table: &'a Table, attribute: Attribute, column: Option<usize>, rule: Rule) {
        self.0.extend(column.map(|column| (attribute, Values::Column(column, table.numbers_in(vec![column]), rule))));
    }

    /// Takes the columns that describe sets. `cost` is the role under which costs are looked for.
    pub fn of_sets(table: &'a Table, columns: &mut Columns, cost: Role, purpose: Purpose) -> Result<Self> {
        let mut facts = Self::default();
        if purpose.has_groups {
            facts.0.extend(columns.take(Role::Group)?.map(|column| (Attribute::Group, Values::Labels(column))));
        }
        if purpose.has_capacities {
            facts.add(table, Attribute::Capacity, take_amounts(columns, Role::Capacity)?, NOT_NEGATIVE);
        }
        facts.add(table, Attribute::Cost, columns.take(cost)?, ANY);
        facts.0.extend(Self::of_statuses(table, columns)?.0);
        Ok(facts)
    }

    /// Takes only the columns that say which must be chosen, and which must not.
    pub fn of_statuses(table: &'a Table, columns: &mut Columns) -> Result<Self> {
        let mut facts = Self::default();
        let marks = [
            (Role::Required, true, 1.0),
            (Role::Forbidden, true, 0.0),
            (Role::Closed, true, 0.0),
            (Role::Available, false, 0.0),
        ];
        for (role, mark, status) in marks {
            if matches!(role, Role::Closed | Role::Available) && is_one_of_marks(columns, role)? {
                continue;
            } else if let Some(column) = columns.take_flag(role)? {
                let statuses = crate::flags(table, column)?.into_iter().map(|own| (own == mark).then_some(status));
                facts.0.push((Attribute::Status, Values::Listed(statuses.collect())));
            }
        }
        let mut trial = columns.clone();
        if let Some(column) = trial.take(Role::Status)?
            && let Some(statuses) = statuses(table, columns, column)?
        {
            *columns = trial;
            facts.0.push((Attribute::Status, Values::Listed(statuses)));
        }
        Ok(facts)
    }

    /// Takes the columns that describe elements.
    pub fn of_elements(table: &'a Table, columns: &mut Columns, purpose: Purpose) -> Result<Self> {
        let mut weights = columns.take(Role::Weight)?;
        let mut times = columns.take(Role::Times)?;
        let needed =
            columns.clone().take(Role::Needed)?.filter(|&column| times.is_none() && columns.holds_numbers(column));
        // Among places, `staff` may as well be people to serve; and marks may be those of a set in a matrix.
        if needed.is_some_and(|column| crate::flags(table, column).is_err())
            && !purpose.has_weights_as_demands
            && !purpose.has_places
        {
            times = columns.take(Role::Needed)?;
        }
        let demand = columns.clone().take(Role::Demand)?;
        if let Some(column) = demand.filter(|&column| weights.is_none() && columns.holds_numbers(column)) {
            // It is a weight if the problem is about weight, or if it cannot be a number of times.
            let has_people = (purpose.has_places || purpose.has_weights) && !purpose.has_repeats;
            let is_no_count = |&demand: &f64| demand.fract() != 0.0 || has_people && demand > table.rows().len() as f64;
            if purpose.has_weights_as_demands
                || times.is_some()
                || table.numbers(column)?.iter().flatten().any(is_no_count)
            {
                columns.assign(column, Role::Weight);
                weights = Some(column);
            } else if purpose.has_repeats {
                columns.assign(column, Role::Times);
                times = Some(column);
            }
        }
        if let Some(column) = weights.filter(|_| purpose.has_weights) {
            ask_of_ids(table, columns, column);
        }
        if let Some(column) = weights.take_if(|_| !purpose.has_weights) {
            columns.ignore(column, ", as weights matter only with --coverage, --budget or --max-sets");
        }

        let mut facts = Self::default();
        facts.add(table, Attribute::Weight, weights, NOT_NEGATIVE);
        if purpose.has_capacities {
            facts.add(table, Attribute::Load, take_amounts(columns, Role::Load)?, NOT_NEGATIVE);
        }
        facts.add(table, Attribute::Times, times, COUNT);
        facts.add(table, Attribute::Penalty, columns.take(Role::Penalty)?, NOT_NEGATIVE);
        Ok(facts)
    }

    /// Takes the column of prizes too.
    pub fn with_prizes(mut self, table: &'a Table, columns: &mut Columns) -> Result<Self> {
        self.add(table, Attribute::Prize, columns.take(Role::Prize)?, ANY);
        Ok(self)
    }

    /// Takes a column that marks terminals too, which are required.
    pub fn with_terminals(mut self, table: &'a Table, columns: &mut Columns) -> Result<Self> {
        if let Some(column) = columns.take_flag(Role::Terminal)? {
            let statuses = crate::flags(table, column)?.into_iter().map(|is_marked| is_marked.then_some(1.0));
            self.0.push((Attribute::Status, Values::Listed(statuses.collect())));
        }
        Ok(self)
    }

    /// Just the costs in one column.
    pub fn costs(table: &'a Table, column: usize) -> Self {
        let mut facts = Self::default();
        facts.add(table, Attribute::Cost, Some(column), ANY);
        facts
    }

    /// Whether some column gives this.
    pub fn has(&self, attribute: Attribute) -> bool {
        self.0.iter().any(|(own, _)| *own == attribute)
    }

    /// Gives a member what the row at `index` says.
    pub fn tell(&self, table: &Table, index: usize, side: &mut Side, member: u32) -> Result<()> {
        let row = &table.rows()[index];
        for (attribute, values) in &self.0 {
            let value = match values {
                Values::Listed(values) => values[index],
                Values::Labels(column) => {
                    Some(row.cell(*column)).filter(|label| !label.is_empty()).map(|label| side.groups.add(label).into())
                }
                Values::Column(column, numbers, (rule, test)) => match numbers.at(row, *column)? {
                    Some(value) if !test(value) => {
                        return Err(table.error(row, format!("the {} must be {rule}, not {value}", attribute.title())));
                    }
                    value => value,
                },
            };
            side.record(table, row, member, *attribute, value)?;
        }
        Ok(())
    }
}

/// In a matrix, a column of marks under such a heading is only one of its members.
fn is_one_of_marks(columns: &Columns, role: Role) -> Result<bool> {
    let Some(column) = columns.clone().take(role)? else { return Ok(false) };
    let marks = columns.open().into_iter().filter(|&column| columns.holds_flags(column)).count();
    Ok(columns.holds_flags(column) && 2 * marks > columns.header().width().max(4))
}

fn take_amounts(columns: &mut Columns, role: Role) -> Result<Option<usize>> {
    if is_one_of_marks(columns, role)? { Ok(None) } else { columns.take(role) }
}

/// `pop` may be a point of presence, and `demand` a demand point. Their ids count up, as weights do not.
fn ask_of_ids(table: &Table, columns: &Columns, column: usize) {
    if columns.ground(column) != Some(Ground::Told)
        && heading_is(columns.header().cell(column), &["pop", "demand"])
        && table.rows().len() >= LEAST_RUN_OF_IDS
        && columns.counts_rows(column)
    {
        let doubt = Doubt::new(format!("{} counts up, as ids do", columns.label(column)))
            .or(
                format!("{} holds ids, and does not matter", columns.label(column)),
                "ignore-column",
                columns.name(column),
            )
            .assuming(format!("{} holds the weights", columns.label(column)), "weights");
        table.source().ask(doubt.on_line(columns.header().line()));
    }
}

/// `None` if the column is some other status, such as a test's `passed`, or is 0 and 1 alone,
/// which is free to Marxan and required to others.
fn statuses(table: &Table, columns: &Columns, column: usize) -> Result<Option<Vec<Option<f64>>>> {
    let cells = || table.rows().iter().map(|row| row.cell(column));
    let is_open = |cell: &str| heading_is(cell, &["open"]);
    let keeps_open = table.source().assumes("keep-open");
    let meaning = |cell: &str| match cell {
        _ if is_open(cell) => Some(keeps_open.then_some(1.0)),
        _ if keeps_open && heading_is(cell, &["closed"]) => Some(None),
        _ => {
            let meanings = [(REQUIRED, Some(1.0)), (FORBIDDEN, Some(0.0)), (FREE, None)];
            meanings.into_iter().find(|(words, _)| heading_is(cell.trim_end_matches(".0"), words)).map(|own| own.1)
        }
    };
    let is_telling = |cell: &str| meaning(cell).is_some() && !["", "0", "1"].contains(&cell);
    if !cells().any(is_telling) && !cells().all(|cell| cell == "0") {
        return Ok(None);
    } else if cells().any(is_open) && !cells().all(is_open) {
        let doubt = Doubt::new(format!("{} says that some are open", columns.label(column)))
            .assuming("an open one may be chosen, and a closed one may not", "only-open")
            .assuming("an open one must be kept, and a closed one may be chosen", "keep-open")
            .or("the status does not matter", "ignore-column", columns.name(column));
        table.source().ask(doubt.on_line(columns.header().line()));
    }
    let status = |row| {
        let cell = ateam::input::Row::cell(row, column);
        let cause = || format!("the status `{}` is none of required, forbidden and candidate", excerpt(cell));
        let ignored = vec![("ignore-column".to_owned(), columns.name(column))];
        meaning(cell)
            .ok_or_else(|| columns.input().advise(table.error(row, cause()), "the status does not matter", ignored))
    };
    table.rows().iter().map(status).collect::<Result<_>>().map(Some)
}
