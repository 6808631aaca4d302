//! The rows of a model that fix a continuous variable. Its value goes into the other rows, which then rely on them.

use std::collections::{BTreeMap, BTreeSet};

use ateam::{Conflict, Restriction};
use serde::{Deserialize, Serialize};

use crate::read::Linear;

/// For each row that relies on any, their names.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct FixingRows(BTreeMap<String, BTreeSet<String>>);

impl FixingRows {
    /// Those of a model whose fixed variables are yet to be substituted.
    pub(crate) fn of(model: &Linear) -> Self {
        let named = || model.rows.iter().zip(model.row_names.list());
        let mut by_column: BTreeMap<u32, Vec<&String>> = BTreeMap::new();
        for (row, name) in named() {
            if let [(column, _)] = row.entries[..]
                && !model.columns[column as usize].integer
            {
                by_column.entry(column).or_default().push(name);
            }
        }
        let mut own = Self::default();
        for (row, name) in named().filter(|_| !by_column.is_empty()) {
            for &fixing in row.entries.iter().filter_map(|entry| by_column.get(&entry.0)).flatten() {
                own.0.entry(name.clone()).or_default().insert(fixing.clone());
            }
        }
        own
    }

    /// Adds those that a conflict's rows rely on.
    pub fn complete(&self, mut conflict: Conflict) -> Conflict {
        let names = || conflict.restrictions.iter().map(|restriction| &restriction.name);
        let needed: BTreeSet<&String> = names().filter_map(|name| self.0.get(name)).flatten().collect();
        let missing: Vec<Restriction> =
            needed.difference(&names().collect()).copied().map(Restriction::named).collect();
        conflict.restrictions.extend(missing);
        conflict
    }
}
