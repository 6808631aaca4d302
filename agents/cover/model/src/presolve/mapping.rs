//! The way between the model's columns and the user's.

use ateam_search::sparse::positions;

use crate::toolkit::UserSet;

/// Three columns made one: `merged` now stands for itself and `absorbed`, and its absence for `middle`.
pub(super) struct Fold {
    pub middle: u32,
    pub merged: u32,
    pub absorbed: u32,
}

/// All columns here are in the user's numbering.
pub(crate) struct Mapping {
    pub(super) column_count: usize,
    /// The origin of each of the model's columns, but for slacks.
    pub(super) kept: Vec<u32>,
    pub(super) forced: Vec<u32>,
    pub(super) folds: Vec<Fold>,
}

impl Mapping {
    pub(super) fn new(column_count: usize) -> Self {
        Self { column_count, kept: Vec::new(), forced: Vec::new(), folds: Vec::new() }
    }

    fn flags<'a>(&self, columns: impl Iterator<Item = &'a u32>) -> Vec<bool> {
        let mut chosen = vec![false; self.column_count];
        for &column in columns {
            chosen[column as usize] = true;
        }
        chosen
    }

    /// The user's columns for a solution of the model.
    pub fn expand(&self, columns: &[u32]) -> Vec<UserSet> {
        let mut chosen =
            self.flags(columns.iter().filter_map(|&column| self.kept.get(column as usize)).chain(&self.forced));
        for fold in self.folds.iter().rev() {
            let implied = if chosen[fold.merged as usize] { fold.absorbed } else { fold.middle };
            chosen[implied as usize] = true;
        }
        positions(&chosen, |&chosen| chosen).into_iter().map(UserSet).collect()
    }

    /// The model's columns for some of the user's. Those that presolve removed are lost.
    pub fn contract(&self, sets: &[UserSet]) -> Vec<u32> {
        let mut chosen = self.flags(sets.iter().map(|set| &set.0));
        for &Fold { middle, merged, absorbed } in &self.folds {
            let count = [middle, merged, absorbed].into_iter().filter(|&column| chosen[column as usize]).count();
            chosen[merged as usize] = count >= 2;
        }
        positions(&self.kept, |&column| chosen[column as usize])
    }
}
