//! What a column such as `closed`, `existing` or `status` says of each edge.

use ateam::Result;
use ateam::input::{Row, Table, heading_is};
use ateam_tables::{Attribute, Columns, Facts, Role, Side, flag};

use crate::read::Need;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum State {
    Open,
    Closed,
    /// It is there already, and so free to use.
    Existing,
}

pub(super) fn states(table: &Table, columns: &mut Columns, need: Need) -> Result<Vec<State>> {
    let facts = Facts::of_statuses(table, columns)?;
    let mut rows = Side::listed(table.rows().len(), None);
    for index in 0..rows.count() {
        facts.tell(table, index, &mut rows, index as u32)?;
    }
    let statuses = rows.take(Attribute::Status).unwrap_or_else(|| vec![None; rows.count()]);
    // Among sets `existing` means required. An edge that exists need not be used, so the word itself counts.
    let says_existing = |text: &str| heading_is(text, &["existing"]);
    let marks = columns.column_of(Role::Required).filter(|&column| says_existing(columns.header().cell(column)));
    let words = columns.column_of(Role::Status);
    let exists = |row: &Row| {
        marks.is_some_and(|column| flag(row, column) == Some(true))
            || words.is_some_and(|column| says_existing(row.cell(column)))
    };
    let state = |(status, row): (Option<f64>, &Row)| {
        match (status, need) {
        (None, _) => Ok(State::Open),
        (Some(0.0), _) => Ok(State::Closed),
        (_, Need::Steiner) if exists(row) => Ok(State::Existing),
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
    statuses.into_iter().zip(table.rows()).map(state).collect()
}
