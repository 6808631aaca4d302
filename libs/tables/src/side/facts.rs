//! What the rows of a table say about their set or their element.

use ateam::Result;
use ateam::input::{Numbers, Table, excerpt, heading_is};

use super::{Attribute, Side};
use crate::{Columns, Role};

const REQUIRED: &[&str] = &["required", "locked in", "existing", "mandatory", "forced", "fixed", "must", "2"];
const FORBIDDEN: &[&str] = &["forbidden", "locked out", "excluded", "banned", "blocked", "unavailable", "3"];
const FREE: &[&str] = &["", "candidate", "optional", "available", "free", "potential", "proposed", "new", "0", "1"];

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
        for (role, status) in [(Role::Required, 1.0), (Role::Forbidden, 0.0)] {
            if let Some(column) = columns.take_flag(role)? {
                facts.0.push((
                    Attribute::Status,
                    Values::Listed(
                        crate::flags(table, column)?.into_iter().map(|is_set| is_set.then_some(status)).collect(),
                    ),
                ));
            }
        }
        let mut trial = columns.clone();
        if let Some(statuses) = trial.take(Role::Status)?.map(|column| statuses(table, column)).transpose()?.flatten() {
            *columns = trial;
            facts.0.push((Attribute::Status, Values::Listed(statuses)));
        }
        Ok(facts)
    }

    /// Takes the columns that describe elements.
    pub fn of_elements(table: &'a Table, columns: &mut Columns, purpose: Purpose) -> Result<Self> {
        let mut weights = columns.take(Role::Weight)?;
        let times = columns.take(Role::Times)?;
        let mut trial = columns.clone();
        if let Some(column) =
            trial.take(Role::Demand)?.filter(|&column| weights.is_none() && columns.holds_numbers(column))
        {
            // It is a weight if the problem is about weight, or if it cannot be a number of times.
            let is_no_count = |&demand: &f64| demand.fract() != 0.0 || demand > table.rows().len() as f64;
            let is_weight = purpose.has_weights_as_demands || times.is_some();
            if is_weight || table.numbers(column)?.iter().flatten().any(is_no_count) {
                columns.assign(column, Role::Weight);
                weights = Some(column);
            }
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
fn take_amounts(columns: &mut Columns, role: Role) -> Result<Option<usize>> {
    let marks = columns.open().into_iter().filter(|&column| columns.holds_flags(column)).count();
    let is_mark = columns
        .clone()
        .take(role)?
        .is_some_and(|column| columns.holds_flags(column) && 2 * marks > columns.header().width().max(4));
    if is_mark { Ok(None) } else { columns.take(role) }
}

/// `None` if the column is some other status, such as a test's `passed`, or is 0 and 1 alone,
/// which is free to Marxan and required to others.
fn statuses(table: &Table, column: usize) -> Result<Option<Vec<Option<f64>>>> {
    let meaning = |cell: &str| {
        let meanings = [(REQUIRED, Some(1.0)), (FORBIDDEN, Some(0.0)), (FREE, None)];
        meanings.into_iter().find(|(words, _)| heading_is(cell.trim_end_matches(".0"), words)).map(|(_, status)| status)
    };
    let cells = || table.rows().iter().map(|row| row.cell(column));
    let is_telling = |cell: &str| meaning(cell).is_some() && !["", "0", "1"].contains(&cell);
    if !cells().any(is_telling) && !cells().all(|cell| cell == "0") {
        return Ok(None);
    }
    let status = |row| {
        let cell = ateam::input::Row::cell(row, column);
        let cause = || format!("the status `{}` is none of required, forbidden and candidate", excerpt(cell));
        meaning(cell).ok_or_else(|| table.error(row, cause()))
    };
    table.rows().iter().map(status).collect::<Result<_>>().map(Some)
}
