//! A partial cover.

use ateam::Item;
use serde::{Deserialize, Serialize};

use crate::{CoverModel, Selection};

/// Some columns that a cover might well have, for another agent to complete.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Partial(Selection);

impl Partial {
    /// These columns, in any order.
    pub fn new(columns: Vec<u32>) -> Self {
        Self(Selection::new(columns))
    }

    /// The columns, in rising order.
    pub fn columns(&self) -> &[u32] {
        self.0.columns()
    }
}

impl Item<CoverModel> for Partial {
    const KIND: &'static str = "partial";

    /// The value is what it pays for each row that it covers, negated so that the cheapest ranks first.
    fn check(&self, model: &CoverModel) -> Result<f64, String> {
        self.0.check_range(model)?;
        let covered = model.matrix.coverage(self.columns()).into_iter().filter(|&count| count > 0).count();
        if covered == 0 {
            return Err("it has no column".to_owned());
        }
        Ok(-model.matrix.cost_of(self.columns()) / covered as f64)
    }

    fn fingerprint(&self) -> u64 {
        self.0.fingerprint()
    }

    fn distance(&self, other: &Self) -> Option<f64> {
        self.0.distance(&other.0)
    }
}
