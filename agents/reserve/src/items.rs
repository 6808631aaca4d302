//! What the memories of a reserve hold.

use ateam::Item;
use serde::{Deserialize, Serialize};

use crate::ReserveModel;
use crate::kernels::relaxation::Relaxation;

/// A solution: the chosen units.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Selection {
    units: Vec<u32>,
}

impl Selection {
    /// These units, in any order.
    pub fn new(mut units: Vec<u32>) -> Self {
        units.sort_unstable();
        units.dedup();
        Self { units }
    }

    pub(crate) fn of(is_chosen: &[bool]) -> Self {
        Self { units: ateam_search::sparse::positions(is_chosen, |&is_chosen| is_chosen) }
    }

    /// The units, in rising order.
    pub fn units(&self) -> &[u32] {
        &self.units
    }
}

impl Item<ReserveModel> for Selection {
    const KIND: &'static str = "primal";

    fn check(&self, model: &ReserveModel) -> Result<f64, String> {
        if !self.units.is_sorted_by(|a, b| a < b)
            || self.units.last().is_some_and(|&last| last as usize >= model.costs.len())
        {
            return Err("a unit is repeated or out of range".to_owned());
        }
        let is_chosen = model.reserve.flags(&self.units);
        model.reserve.judge(&is_chosen, || model.neighbours.patches(&is_chosen).len())
    }

    fn fingerprint(&self) -> u64 {
        ateam::fingerprint(&self.units)
    }

    /// The number of units that only one of the two has.
    fn distance(&self, other: &Self) -> Option<f64> {
        let mut others = other.units.iter().peekable();
        let is_shared = |unit: &&u32| {
            while others.next_if(|other| other < unit).is_some() {}
            others.peek() == Some(unit)
        };
        Some((self.units.len() + other.units.len() - 2 * self.units.iter().filter(is_shared).count()) as f64)
    }
}

/// A Lagrange multiplier for each target, and then one for any budget.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Dual {
    pub(crate) multipliers: Vec<f64>,
}

impl Item<ReserveModel> for Dual {
    const KIND: &'static str = "dual";
    const PROVES_BOUND: bool = true;

    fn check(&self, model: &ReserveModel) -> Result<f64, String> {
        let count = model.row_count();
        if self.multipliers.len() != count
            || !self.multipliers.iter().all(|multiplier| (0.0..1e100).contains(multiplier))
        {
            return Err(format!("it needs {count} multipliers, each a usable number from 0 up"));
        }
        Ok(Relaxation::new(model).solve(model, &model.statuses, &self.multipliers).lower())
    }

    fn fingerprint(&self) -> u64 {
        self.multipliers.iter().fold(0, |hash, multiplier| ateam::fingerprint((hash, multiplier.to_bits())))
    }
}
