//! What reserve agents see: each unit's own cost, its neighbours and its amounts.

use std::sync::Arc;

use ateam::input::excerpt;
use ateam::{Granularity, Instance, Item, Model};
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
    ceiling: f64,
}

impl ReserveModel {
    pub(crate) fn new(reserve: Arc<Reserve>) -> Result<Self, String> {
        // Under a budget only the units' own costs count.
        let blm = if reserve.budget.is_some() { 0.0 } else { reserve.blm };
        let mut costs = reserve.costs.clone();
        for &(unit, _, length) in reserve.boundaries.iter().filter(|boundary| boundary.0 == boundary.1) {
            costs[unit as usize] = (SafeSum::product(length, blm) + costs[unit as usize]).lower();
        }
        let mut rows = Sparse::default();
        for target in &reserve.targets {
            rows.push(target.amounts.iter().copied());
        }
        let lengths = reserve.boundaries.iter().map(|boundary| SafeSum::product(boundary.2, blm).upper());
        let everything: SafeSum = reserve.costs.iter().map(|cost| cost.max(0.0)).chain(lengths).sum();
        let mut model = Self {
            ceiling: if reserve.budget.is_some() { 0.0 } else { everything.upper() },
            granularity: reserve.granularity(),
            statuses: reserve.statuses.clone(),
            neighbours: Neighbours::of(&reserve, blm),
            amounts: rows.transposed(costs.len()),
            demands: reserve.targets.iter().map(crate::Target::demand).collect(),
            allowance: reserve.allowance(),
            costs,
            reserve,
        };
        let allowed = ateam_search::sparse::positions(&model.statuses, |&status| status != Some(false));
        if let Some(target) = model.first_out_of_reach(&allowed) {
            return Err(format!(
                "the units that are allowed cannot meet the target of `{}`",
                excerpt(&model.reserve.targets[target].name)
            ));
        } else if model.reserve.connected {
            model.keep_viable_lands(&allowed)?;
        }
        Ok(model)
    }

    /// A target that must be met, and that even the best choice among these units misses.
    fn first_out_of_reach(&self, units: &[u32]) -> Option<usize> {
        let mut most = vec![SafeSum::ZERO; self.demands.len()];
        for &unit in units {
            self.amounts.line(unit).visit(|target, amount| most[target] += amount.max(0.0));
        }
        self.demands
            .iter()
            .zip(most)
            .position(|(&demand, most)| SafeSum::from(demand).exceeds(most))
            .filter(|_| self.allowance.is_none())
    }

    /// A connected reserve lies in one patch of the allowed units, which has all that are locked in and enough of every feature.
    fn keep_viable_lands(&mut self, allowed: &[u32]) -> Result<(), String> {
        let locked =
            |units: &[u32]| units.iter().filter(|&&unit| self.reserve.statuses[unit as usize] == Some(true)).count();
        let all_locked = locked(allowed);
        let lands = self.neighbours.patches(&self.reserve.flags(allowed));
        let (viable, others): (Vec<_>, Vec<_>) =
            lands.into_iter().partition(|land| locked(land) == all_locked && self.first_out_of_reach(land).is_none());
        if viable.is_empty() && !allowed.is_empty() {
            return Err(
                "no connected stretch of allowed units has all the locked ones and can meet every target".to_owned()
            );
        }
        others.into_iter().flatten().for_each(|unit| self.statuses[unit as usize] = Some(false));
        Ok(())
    }

    /// The question.
    pub fn reserve(&self) -> &Reserve {
        &self.reserve
    }

    pub(crate) fn unit_ids(&self) -> std::ops::Range<u32> {
        0..self.costs.len() as u32
    }

    /// The targets, and any budget.
    pub(crate) fn row_count(&self) -> usize {
        self.demands.len() + usize::from(self.allowance.is_some())
    }

    /// The work of one pass over everything.
    pub(crate) fn size(&self) -> usize {
        4 * self.costs.len() + self.neighbours.arc_count() + self.amounts.entries()
    }

    /// The same units if they are a solution, or else a solution near them if one is easily had.
    pub(crate) fn repair(&self, selection: Selection) -> Option<Selection> {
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
