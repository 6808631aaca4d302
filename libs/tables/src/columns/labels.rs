//! Tells a column that only labels its rows from one that could change the answer.

use ateam::input::heading_is;

use super::{Columns, JUDGED_CELLS, Use};
use crate::{Role, is_id_heading};

const AMOUNTS: [Role; 11] = [
    Role::Cost,
    Role::Weight,
    Role::Times,
    Role::Demand,
    Role::Needed,
    Role::Penalty,
    Role::Capacity,
    Role::Load,
    Role::Prize,
    Role::X,
    Role::Y,
];
const STATE_HEADINGS: &[&str] =
    &["status", "availability", "oneway", "direction", "closed", "active", "enabled", "access"];
const STATES: &str = "open closed shut active inactive enabled disabled available unavailable blocked excluded \
    forbidden banned required mandatory existing planned proposed deleted cancelled canceled retired obsolete \
    decommissioned outofservice private restricted prohibited failed skipped forward backward reverse oneway twoway both";

impl Columns<'_> {
    /// Whether a column reads like a state, such as `closed`, that is not the same in all rows.
    pub fn is_state(&self, column: usize) -> bool {
        let cells = || self.table.rows().iter().map(|row| row.cell(column));
        let states: Vec<&str> = STATES.split_whitespace().collect();
        let is_worded = || self.mostly(column, |row| heading_is(row.cell(column), &states));
        let varies = cells().zip(cells().skip(1)).any(|(a, b)| a != b);
        varies && (heading_is(self.header.cell(column), STATE_HEADINGS) || is_worded())
    }

    fn goes_up(&self, column: usize, is_step: fn(f64) -> bool) -> bool {
        let numbers = || self.table.rows().iter().take(JUDGED_CELLS).map(|row| row.likely_number(column));
        let steps = numbers().zip(numbers().skip(1)).map(|(a, b)| Some(b? - a?));
        self.table.rows().len() > 2 && steps.into_iter().all(|step| step.is_some_and(is_step))
    }

    /// Whether its numbers rise by one from row to row.
    pub fn counts_rows(&self, column: usize) -> bool {
        self.goes_up(column, |step| step == 1.0)
    }

    /// Whether they rise by whole steps, as ids do, in more rows than amounts would by chance.
    pub fn rises(&self, column: usize) -> bool {
        self.counts_rows(column)
            || self.table.rows().len() > 3 && self.goes_up(column, |step| step > 0.0 && step.fract() == 0.0)
    }

    /// Whether a column holds free text, ids or times of day, and so can be carried along.
    pub fn is_label(&self, column: usize) -> bool {
        let heading = self.header.cell(column);
        if is_id_heading(heading) {
            return !self.is_state(column);
        } else if !self.holds_numbers(column) {
            return !self.holds_flags(column) && !self.is_state(column);
        }
        // With no other costs, `8:30` may be the hours that are paid.
        let has_costs = self.uses.iter().any(|own| matches!(own, Use::Plays(Role::Cost | Role::Price, _)));
        let mut cells = self.table.rows().iter().take(JUDGED_CELLS).map(|row| row.cell(column));
        has_costs && cells.all(|cell| cell.is_empty() || cell.contains(':'))
            || [Role::Set, Role::Place, Role::Element].iter().any(|role| role.is_headed(heading))
                && self.is_distinct(column)
    }

    /// The columns that could name the rows: their cells all differ, and no heading says that they are amounts.
    pub fn possible_names(&self) -> Vec<usize> {
        let is_amount = |column: usize| AMOUNTS.iter().any(|role| role.is_headed(self.header.cell(column)));
        self.unclaimed().into_iter().filter(|&column| !is_amount(column) && self.is_distinct(column)).collect()
    }

    /// The columns with no role that will be carried along.
    pub fn labels(&self) -> Vec<usize> {
        let mut labels = self.unclaimed();
        labels.retain(|&column| self.input.option("ignore-other-columns").is_none() && self.is_label(column));
        labels
    }
}
