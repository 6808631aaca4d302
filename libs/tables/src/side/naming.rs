//! Which column of a table names the members that its rows describe.

use ateam::Result;
use ateam::input::{Decision, Ground, Table};

use super::Side;
use crate::{Columns, Role};

/// Enough rows to see which column has the known names.
const MATCHED_ROWS: usize = 200;

impl Side {
    /// The columns that name the rows of a table about these members: those that an option names; else the one
    /// that has the most of their names; else one with a usual heading for these roles, or with words that all
    /// differ, or with row numbers. None at all under `--name-column none`.
    pub fn name_columns(&self, table: &Table, columns: &mut Columns, roles: &[Role]) -> Result<Vec<usize>> {
        if columns.input().option("name-column") == Some("none") && !self.has_known_names() {
            return Ok(Vec::new());
        }
        let mut headed = Vec::new();
        for &role in roles {
            let mut trial = columns.clone();
            let found = trial.take_all(role)?;
            if found.first().is_some_and(|&column| trial.ground(column) == Some(Ground::Told)) {
                *columns = trial;
                return Ok(found);
            }
            headed.extend(found.first().map(|&column| (column, role, Ground::Headed)));
        }
        let is_text = |&column: &usize| !columns.holds_numbers(column) && columns.is_label(column);
        let texts = columns.unclaimed().into_iter().filter(is_text).chain(columns.index());
        let usual: Vec<_> =
            headed.into_iter().chain(texts.map(|column| (column, Role::Place, Ground::Forced))).collect();
        let known = |column: usize| {
            table.rows().iter().take(MATCHED_ROWS).filter(|row| self.find(row.cell(column)).is_some()).count()
        };
        let mut found = usual.iter().find(|own| columns.is_distinct(own.0)).or(usual.first()).copied();
        if self.has_known_names() {
            let others = columns
                .possible_names()
                .into_iter()
                .filter(|&column| 2 * known(column) > table.rows().len().min(MATCHED_ROWS));
            let ids = others.map(|column| (column, Role::Place, Ground::Forced));
            // The first of equals is kept, so that a heading decides between them.
            found = usual.iter().copied().chain(ids).min_by_key(|own| std::cmp::Reverse(known(own.0)));
            if let Some((best, first)) = found.zip(usual.first()).map(|(a, b)| (a.0, b.0)).filter(|(a, b)| a != b) {
                let decision =
                    Decision::new(Ground::Forced, format!("{} has the names of the input", columns.label(best)));
                table.source().decide(decision.or(
                    format!("{} has the names", columns.label(first)),
                    "name-column",
                    columns.name(first),
                ));
            }
        }
        Ok(Vec::from_iter(found.map(|(column, role, ground)| {
            columns.give(column, role, ground);
            column
        })))
    }

    /// Whether each member is called by its position from 1, as it is where there are no names.
    pub fn are_numbered(&self) -> bool {
        (1..).zip(self.names().unwrap_or_default()).all(|(number, name): (usize, _)| *name == number.to_string())
    }

    /// Whether it has members, and they have names.
    pub fn has_known_names(&self) -> bool {
        self.has_names() && self.count > 0
    }
}
