//! What a column such as `closed`, `existing` or `status` says of each edge.

use ateam::Result;
use ateam::input::{Row, Table, heading_is};
use ateam_tables::{Attribute, Columns, Facts, Role, Side, flags};

use crate::read::Need;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum State {
    Open,
    Closed,
    /// It is there already, and so free to use.
    Existing,
}

pub(super) fn states(table: &Table, columns: &mut Columns, need: Need) -> Result<Vec<State>> {
    // Among sets `existing` means required. An edge that exists need not be used, so the word itself counts.
    let marks = if matches!(need, Need::Steiner) { columns.take_flag(Role::Existing)? } else { None };
    let marks = marks.map_or(Ok(vec![false; table.rows().len()]), |column| flags(table, column))?;
    let facts = Facts::of_statuses(table, columns)?;
    let mut rows = Side::listed(table.rows().len(), None);
    for index in 0..rows.count() {
        facts.tell(table, index, &mut rows, index as u32)?;
    }
    let statuses = rows.take(Attribute::Status).unwrap_or_else(|| vec![None; rows.count()]);
    let words = columns.column_of(Role::Status);
    let says_existing = |row: &Row| words.is_some_and(|column| heading_is(row.cell(column), &["existing"]));
    let state = |((status, row), is_marked): ((Option<f64>, &Row), bool)| {
        match (status, need) {
        (Some(0.0), _) => Ok(State::Closed),
        (_, Need::Steiner) if is_marked || says_existing(row) => Ok(State::Existing),
        (None, _) => Ok(State::Open),
        (_, Need::Steiner) => Err(table.error(
            row,
            "this edge is marked as required, which is not modelled; mark it as `existing`, and require its ends",
        )),
        _ => Err(table.error(
            row,
            "this edge is marked as existing or required, which is not modelled; give it the cost 0, or pass --ignore-column",
        )),
    }
    };
    statuses.into_iter().zip(table.rows()).zip(marks).map(state).collect()
}
