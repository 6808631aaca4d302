//! What reports know of the sets, or of the elements, beside the question.

use ateam::{Cell, Column, Sheet};
use ateam_tables::{Label, Places, Side};
use serde::{Deserialize, Serialize};

/// What is known of the sites, or of the places, that does not bear on the answer.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Members {
    /// Their names.
    pub names: Option<Vec<String>>,
    /// Where they lie.
    pub points: Option<Places>,
    /// The user's other columns, each with its heading.
    pub columns: Vec<(String, Vec<String>)>,
}

/// Only what would be written the same again is a number, so that a postcode keeps its zeros.
fn own_cell(cells: &[String], member: u32) -> Cell {
    let text = cells.get(member as usize).map_or("", String::as_str);
    let number = text.parse::<f64>().ok().filter(|number| number.is_finite() && number.to_string() == text);
    number.map_or_else(|| text.into(), Cell::Number)
}

impl Members {
    /// A member's name, or its position.
    pub fn label(&self, member: u32) -> Label {
        Label::of(self.names.as_deref(), member)
    }

    /// The same as text.
    pub fn name(&self, member: u32) -> String {
        self.label(member).to_string()
    }

    /// So many of them, to be found by name.
    pub fn side(&self, count: usize) -> Side {
        Side::listed(count, self.names.clone())
    }

    /// The user's columns for one member.
    pub(super) fn notes(&self, member: u32) -> impl Iterator<Item = (String, Cell)> {
        self.columns.iter().map(move |(heading, cells)| (heading.clone(), own_cell(cells, member)))
    }

    /// A table with a row for each of these members.
    pub(super) fn listed(&self, column: Column, members: &[u32]) -> Sheet {
        Sheet::default().with_column(column, members.iter().map(|&member| self.label(member)))
    }

    /// Adds the user's columns to such a table.
    pub(super) fn with_own_columns(&self, sheet: Sheet, members: &[u32]) -> Sheet {
        self.columns.iter().fold(sheet, |sheet, (heading, cells)| {
            sheet.with_column(Column::own(heading), members.iter().map(|&member| own_cell(cells, member)))
        })
    }
}
