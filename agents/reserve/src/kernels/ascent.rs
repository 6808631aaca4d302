//! Maximises the Lagrangian bound by the volume algorithm.

use ateam_search::SafeSum;
use ateam_search::ascent::{Pace, Volume};

use super::relaxation::Relaxation;
use crate::ReserveModel;

/// Steps are sized as if at least this share of the target were still to gain, or they would vanish.
const LEAST_GAP: f64 = 2e-3;

pub(crate) struct Ascent {
    volume: Volume,
    /// The volume algorithm sees each row over its length, so that all weigh alike.
    scales: Vec<f64>,
    pub best: Vec<f64>,
    pub bound: SafeSum,
    /// The estimate of the LP's solution.
    pub average: Vec<f64>,
    pub iterations: usize,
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

impl Ascent {
    pub fn new(model: &ReserveModel, multipliers: Vec<f64>, pace: Pace) -> Self {
        let scale = |size: f64| if size > 0.0 { 1000.0 / size } else { 1.0 };
        let of_targets =
            model.reserve.targets.iter().map(|target| scale(target.amounts.iter().map(|entry| entry.1.abs()).sum()));
        let scales: Vec<f64> =
            of_targets.chain(model.allowance.map(|_| scale(model.costs.iter().map(|cost| cost.abs()).sum()))).collect();
        let mut volume =
            Volume::new(multipliers.iter().zip(&scales).map(|(multiplier, scale)| multiplier / scale).collect(), 0);
        volume.set_pace(pace);
        Self {
            volume,
            scales,
            best: multipliers,
            bound: f64::NEG_INFINITY.into(),
            average: vec![0.0; model.costs.len()],
            iterations: 0,
        }
    }

    pub fn step_size(&self) -> f64 {
        self.volume.pace().step
    }

    /// One step toward `target`, which is finite. Returns the work done.
    pub fn iterate(
        &mut self,
        model: &ReserveModel,
        relaxation: &mut Relaxation,
        statuses: &[Option<bool>],
        target: f64,
    ) -> usize {
        let trial: Vec<f64> =
            self.volume.trial().iter().zip(&self.scales).map(|(scaled, scale)| (scaled * scale).min(1e99)).collect();
        let bound = relaxation.solve(model, statuses, &trial);
        if bound.nearest() > self.bound.nearest() {
            (self.bound, self.best) = (bound, trial);
        }
        let is_asked =
            |target: &crate::Target| relaxation.is_counted.get(target.feature).is_none_or(|&is_counted| is_counted);
        let demands = model
            .reserve
            .targets
            .iter()
            .zip(&model.demands)
            .map(|(target, demand)| f64::from(is_asked(target)) * demand);
        let mut subgradient: Vec<f64> = demands.chain(model.allowance.map(|allowance| -allowance)).collect();
        for unit in model.unit_ids().filter(|&unit| relaxation.is_chosen[unit as usize]) {
            model.amounts.line(unit).visit(|target, amount| subgradient[target] -= amount);
            if let Some(slope) = subgradient.get_mut(model.demands.len()) {
                *slope += model.costs[unit as usize];
            }
        }
        subgradient.iter_mut().zip(&self.scales).for_each(|(slope, scale)| *slope *= scale);
        let gap = (target - self.bound.nearest()).max(LEAST_GAP * target.abs());
        let blend = self.volume.advance(bound.nearest(), &subgradient, gap);
        for (share, &is_chosen) in self.average.iter_mut().zip(&relaxation.is_chosen) {
            // Flushed to zero, as denormal numbers are slow.
            *share = if *share < 1e-9 { 0.0 } else { *share * (1.0 - blend) } + blend * f64::from(is_chosen);
        }
        self.iterations += 1;
        relaxation.take_work(model)
    }
}
