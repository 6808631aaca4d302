//! A solution.

use ateam::Item;
use serde::{Deserialize, Serialize};

use crate::CoverModel;

/// The chosen columns of a [`CoverModel`]: a cover, a partition or a packing.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Selection {
    columns: Vec<u32>,
}

impl Selection {
    /// These columns, in any order. A write checks whether they are a solution.
    pub fn new(mut columns: Vec<u32>) -> Self {
        columns.sort_unstable();
        columns.dedup();
        Self { columns }
    }

    /// The columns, in rising order.
    pub fn columns(&self) -> &[u32] {
        &self.columns
    }

    /// Whether a column is chosen.
    pub fn contains(&self, column: u32) -> bool {
        self.columns.binary_search(&column).is_ok()
    }

    pub(crate) fn check_range(&self, model: &CoverModel) -> Result<(), String> {
        if !self.columns.is_sorted_by(|a, b| a < b)
            || self.columns.last().is_some_and(|&last| last as usize >= model.column_count())
        {
            return Err("a column is repeated or out of range".to_owned());
        }
        Ok(())
    }
}

impl Item<CoverModel> for Selection {
    const KIND: &'static str = "primal";

    fn check(&self, model: &CoverModel) -> Result<f64, String> {
        self.check_range(model)?;
        match model.matrix.coverage(&self.columns).into_iter().enumerate().find(|&(_, count)| !model.kind.allows(count))
        {
            Some((row, count)) => Err(format!("row {row} of the model is covered {count} times")),
            None => Ok(model.total(&self.columns).nearest()),
        }
    }

    fn fingerprint(&self) -> u64 {
        ateam::fingerprint(&self.columns)
    }

    /// The number of columns that only one of the two has.
    fn distance(&self, other: &Self) -> Option<f64> {
        let mut mine = 0;
        let mut theirs = 0;
        let mut shared = 0;
        while let (Some(a), Some(b)) = (self.columns.get(mine), other.columns.get(theirs)) {
            shared += usize::from(a == b);
            mine += usize::from(a <= b);
            theirs += usize::from(b <= a);
        }
        Some((self.columns.len() + other.columns.len() - 2 * shared) as f64)
    }
}
