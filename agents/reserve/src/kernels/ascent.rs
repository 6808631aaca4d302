//! The relaxation as the oracle of an ascent.

use ateam::Model;
use ateam_search::ascent::{Ascent, Oracle, Pace, add_levels};

use super::relaxation::Relaxation;
use crate::ReserveModel;

/// Steps are sized as if at least this share of the target were still to gain, or they would vanish.
const LEAST_GAP: f64 = 2e-3;
/// A dual may not have a multiplier much above this.
const MOST_MULTIPLIER: f64 = 1e99;

pub(crate) struct CutOracle {
    pub relaxation: Relaxation,
    statuses: Vec<Option<bool>>,
    /// What it aims for with no solution known: more than any costs.
    blind_target: f64,
}

/// For each target, the mean cost of a unit of its amount, shared among all that a unit serves.
pub(crate) fn first_guess(model: &ReserveModel) -> Vec<f64> {
    let guess = |target: &crate::Target| {
        let share = |&(unit, _): &(u32, f64)| {
            model.costs[unit as usize].max(0.0) / model.amounts.line(unit).len().max(1) as f64
        };
        let amount: f64 = target.amounts.iter().map(|entry| entry.1).sum();
        if amount > 0.0 && target.least > 0.0 {
            0.5 * target.amounts.iter().map(share).sum::<f64>() / amount
        } else {
            0.0
        }
    };
    // Under a budget, costs are in features met.
    let rate = model.allowance.map(|allowance| 0.5 * model.demands.len() as f64 / allowance.abs().max(1e-9));
    model.reserve.targets.iter().map(|target| guess(target) * rate.unwrap_or(1.0)).chain(rate).collect()
}

impl CutOracle {
    /// Each row weighs as if it had the same length.
    pub fn ascent(
        model: &ReserveModel,
        relaxation: Relaxation,
        statuses: Vec<Option<bool>>,
        multipliers: Vec<f64>,
        pace: Pace,
    ) -> Ascent<Self> {
        let scale = |size: f64| if size > 0.0 { 1000.0 / size } else { 1.0 };
        let of_targets =
            model.reserve.targets.iter().map(|target| scale(target.amounts.iter().map(|entry| entry.1.abs()).sum()));
        let of_budget = model.allowance.map(|_| scale(model.costs.iter().map(|cost| cost.abs()).sum()));
        let oracle = Self { relaxation, statuses, blind_target: 1.1 * model.ceiling() + 1.0 };
        Ascent::scaled(oracle, multipliers, of_targets.chain(of_budget).collect(), 0, pace)
    }
}

impl Oracle for CutOracle {
    type Problem = ReserveModel;

    fn solve(&mut self, model: &ReserveModel, multipliers: &mut [f64], subgradient: &mut [f64]) -> (f64, usize) {
        for multiplier in multipliers.iter_mut() {
            *multiplier = multiplier.min(MOST_MULTIPLIER);
        }
        let relaxation = &mut self.relaxation;
        let bound = relaxation.solve(model, &self.statuses, multipliers);
        let (of_targets, of_budget) = subgradient.split_at_mut(model.demands.len());
        for (slope, (target, demand)) in of_targets.iter_mut().zip(model.reserve.targets.iter().zip(&model.demands)) {
            *slope = if relaxation.is_counted.get(target.feature) == Some(&false) { 0.0 } else { *demand };
        }
        let mut spent = 0.0;
        for unit in model.unit_ids().filter(|&unit| relaxation.is_chosen[unit as usize]) {
            model.amounts.line(unit).visit(|target, amount| of_targets[target] -= amount);
            spent += model.costs[unit as usize];
        }
        if let Some(allowance) = model.allowance {
            of_budget[0] = spent - allowance;
        }
        (bound.nearest(), relaxation.take_work(model))
    }

    fn gap(&self, _: &ReserveModel, reached: f64, target: f64) -> f64 {
        let target = if target.is_finite() { target } else { self.blind_target };
        (target - reached).max(LEAST_GAP * target.abs())
    }

    fn variables(&self, model: &ReserveModel) -> usize {
        model.costs.len()
    }

    fn add_solution(&self, weight: f64, average: &mut [f64]) {
        add_levels(self.relaxation.is_chosen.iter().copied().map(f64::from), weight, average);
    }
}
