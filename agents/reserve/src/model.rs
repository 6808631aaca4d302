//! What reserve agents see: each unit's own cost, its neighbours and its amounts.

use std::sync::Arc;

use ateam::{Granularity, Item, Model};
use ateam_search::SafeSum;
use ateam_search::sparse::Sparse;
use rand::SeedableRng;

use crate::kernels::flips::Flips;
use crate::kernels::patches::Neighbours;
use crate::{Reserve, Selection};

/// A reserve question, with units in the user's numbering from 0.
pub struct ReserveModel {
    pub(crate) reserve: Arc<Reserve>,
    pub(crate) granularity: Granularity,
    /// Each unit's cost with the price of its outer edge, rounded down.
    pub(crate) costs: Vec<f64>,
    /// The locks, and the units that no connected reserve can have.
    pub(crate) statuses: Vec<Option<bool>>,
    /// With the price of each shared boundary, rounded down.
    pub(crate) neighbours: Neighbours,
    /// For each unit, the targets that it counts toward; and what each target needs.
    pub(crate) amounts: Sparse,
    pub(crate) demands: Vec<f64>,
    pub(crate) allowance: Option<f64>,
    /// No reserve costs more.
    pub(crate) ceiling: f64,
}

impl ReserveModel {
    /// The question.
    pub fn reserve(&self) -> &Reserve {
        &self.reserve
    }

    /// The units that share a boundary with one.
    pub fn neighbours_of(&self, unit: u32) -> &[u32] {
        &self.neighbours.heads[self.neighbours.arcs(unit)]
    }

    pub(crate) fn unit_ids(&self) -> std::ops::Range<u32> {
        0..self.costs.len() as u32
    }

    /// The targets, and any budget.
    pub(crate) fn row_count(&self) -> usize {
        self.demands.len() + usize::from(self.allowance.is_some())
    }

    /// The work of one pass over everything.
    pub fn size(&self) -> usize {
        4 * self.costs.len() + self.neighbours.arc_count() + self.amounts.entries()
    }

    /// The same units if they are a solution, or else a solution near them if one is easily had.
    pub fn repair(&self, selection: Selection) -> Option<Selection> {
        if selection.check(self).is_ok() {
            return Some(selection);
        }
        let rng = &mut ateam::Rng::seed_from_u64(1);
        let mut search = Flips::new(self, selection.units(), vec![true; self.demands.len()], None);
        while search.quench(self, rng) {}
        search.best.map(|best| best.1).filter(|best| best.check(self).is_ok())
    }
}

impl Model for ReserveModel {
    type Solution = Selection;

    fn capacity(&self) -> usize {
        12
    }

    fn floor(&self) -> f64 {
        let least =
            |(cost, status): (&f64, &Option<bool>)| status.map_or(cost.min(0.0), |is_in| f64::from(is_in) * cost);
        if self.allowance.is_some() {
            -(self.reserve.feature_count() as f64)
        } else {
            self.costs.iter().zip(&self.statuses).map(least).sum::<SafeSum>().lower()
        }
    }

    fn ceiling(&self) -> f64 {
        self.ceiling
    }
}
