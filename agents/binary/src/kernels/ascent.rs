//! Maximises the Lagrangian bound by the volume algorithm.
//!
//! A budget touches nearly every variable, and its multiplier would swing the whole solution at
//! each step. So the longest row stays in the subproblem, which is then a continuous knapsack, and
//! gets its best multiplier outright.

use ateam_search::ascent::{Pace, Volume};

use crate::system::System;

/// An ascent whose step has shrunk below this has converged.
const LEAST_STEP: f64 = 3e-4;
/// Steps are sized as if at least this share of the target were still to gain, or they would vanish.
const LEAST_GAP: f64 = 2e-3;
/// With no solution known, the bound is guessed to be able to rise by this share.
const BLIND_GAP: f64 = 0.1;
/// A row is kept if it is this many times as long as the mean, or one of very few.
const KEPT_LENGTH: usize = 4;

pub(crate) struct Ascent {
    volume: Volume,
    /// The volume algorithm sees each row times this, so that all weigh alike.
    scales: Vec<f64>,
    kept: Option<u32>,
    trial: Vec<f64>,
    /// The best multipliers so far.
    pub best: Vec<f64>,
    /// The estimate of the LP solution.
    pub average: Vec<f64>,
    reduced_costs: Vec<f64>,
    /// The subproblem's solution.
    levels: Vec<f64>,
    subgradient: Vec<f64>,
    flips: Vec<Flip>,
    pub iterations: usize,
}

/// A change of one variable that moves the kept row toward its demand.
#[derive(Clone, Copy)]
struct Flip {
    price: f64,
    amount: f64,
    variable: u32,
}

impl Ascent {
    pub fn new(system: &System, multipliers: Vec<f64>, pace: Pace) -> Self {
        let longest = system.row_ids().max_by_key(|&row| system.rows.line(row).len());
        let is_long = |&row: &u32| {
            let rows = system.demands.len();
            rows <= KEPT_LENGTH || system.rows.line(row).len() * rows > KEPT_LENGTH * system.rows.entries()
        };
        let scale = |row: u32| {
            let line = system.rows.line(row);
            let squares = line.ones.len() as f64 + line.values.iter().map(|value| value * value).sum::<f64>();
            if squares > 0.0 { (line.len() as f64 / squares).sqrt() } else { 1.0 }
        };
        let scales: Vec<f64> = system.row_ids().map(scale).collect();
        let start = multipliers.iter().zip(&scales).map(|(multiplier, scale)| multiplier / scale).collect();
        let mut volume = Volume::new(start, system.equalities);
        volume.set_pace(pace);
        let zeros = vec![0.0; system.costs.len()];
        Self {
            volume,
            scales,
            kept: longest.filter(is_long),
            trial: multipliers.clone(),
            subgradient: multipliers.clone(),
            best: multipliers,
            average: zeros.clone(),
            reduced_costs: zeros.clone(),
            levels: zeros,
            flips: Vec::new(),
            iterations: 0,
        }
    }

    /// The best bound so far as a plain float sum: good to steer by, and no proof.
    pub fn estimate(&self) -> f64 {
        self.volume.best()
    }

    pub fn has_converged(&self) -> bool {
        self.volume.pace().step < LEAST_STEP
    }

    /// One step toward `target`, the cost of a known solution or infinity. Returns the work done.
    pub fn iterate(&mut self, system: &System, target: f64) -> usize {
        for (multiplier, (scaled, scale)) in self.trial.iter_mut().zip(self.volume.trial().iter().zip(&self.scales)) {
            *multiplier = scaled * scale;
        }
        if let Some(row) = self.kept {
            self.trial[row as usize] = 0.0;
        }
        for (variable, column) in system.columns.lines().enumerate() {
            self.reduced_costs[variable] = system.costs[variable] - column.dot(&self.trial);
            self.levels[variable] = f64::from(self.reduced_costs[variable] < 0.0);
        }
        if let Some(row) = self.kept {
            self.meet(system, row);
        }
        let income: f64 = self.trial.iter().zip(&system.demands).map(|(multiplier, demand)| multiplier * demand).sum();
        let value = income + self.reduced_costs.iter().map(|cost| cost.min(0.0)).sum::<f64>();
        if value > self.estimate() {
            self.best.copy_from_slice(&self.trial);
        }

        self.subgradient.copy_from_slice(&system.demands);
        for (variable, &level) in (0..).zip(&self.levels).filter(|(_, level)| **level > 0.0) {
            system.columns.line(variable).visit(|row, coefficient| self.subgradient[row] -= level * coefficient);
        }
        for (slope, scale) in self.subgradient.iter_mut().zip(&self.scales) {
            *slope *= scale;
        }
        if let Some(row) = self.kept {
            self.subgradient[row as usize] = 0.0;
        }
        let blend = self.volume.advance(value, &self.subgradient, gap(system, value.max(self.estimate()), target));
        for (share, level) in self.average.iter_mut().zip(&self.levels) {
            // Flushed to zero, as denormal numbers are slow.
            *share = if *share < 1e-9 { 0.0 } else { *share * (1.0 - blend) } + blend * level;
        }
        self.iterations += 1;
        system.size() + 6 * (system.costs.len() + system.demands.len()) + 100
    }

    /// Makes the cheapest flips that meet the kept row. The price of the last is its multiplier.
    fn meet(&mut self, system: &System, row: u32) {
        let line = system.rows.line(row);
        let deficit = system.demands[row as usize] - line.dot(&self.levels);
        if deficit == 0.0 || deficit < 0.0 && !system.is_equality(row) {
            return;
        }
        let direction = deficit.signum();
        self.flips.clear();
        line.visit(|variable, coefficient| {
            if (direction * coefficient > 0.0) == (self.levels[variable] == 0.0) {
                let price = (self.reduced_costs[variable] / coefficient).abs();
                self.flips.push(Flip { price, amount: coefficient.abs(), variable: variable as u32 });
            }
        });
        let Some((count, fraction)) = cheapest_prefix(&mut self.flips, deficit.abs()) else { return };
        for (place, flip) in self.flips[..=count].iter().enumerate() {
            let moved = if place < count { 1.0 } else { fraction };
            let level = &mut self.levels[flip.variable as usize];
            *level = (*level - moved).abs();
        }
        let multiplier = direction * self.flips[count].price;
        self.trial[row as usize] = multiplier;
        line.visit(|variable, coefficient| self.reduced_costs[variable] -= multiplier * coefficient);
    }
}

fn gap(system: &System, reached: f64, target: f64) -> f64 {
    if target.is_finite() {
        return (target - reached).max(LEAST_GAP * target.abs().max(reached.abs()));
    }
    // The bound may rise without end; the cap keeps its steps in proportion to the costs.
    let typical = system.costs.iter().take(64).map(|cost| cost.abs()).fold(1e-9, f64::max);
    BLIND_GAP * reached.abs().clamp(typical, typical * (1 + system.costs.len()) as f64)
}

/// Puts the cheapest flips first, by selection and not by sorting. Returns how many are needed
/// whole, and what fraction of the next.
fn cheapest_prefix(flips: &mut [Flip], mut deficit: f64) -> Option<(usize, f64)> {
    let mut range = 0..flips.len();
    while range.len() > 1 {
        let middle = range.len() / 2;
        let (cheaper, ..) = flips[range.clone()].select_nth_unstable_by(middle, |a, b| a.price.total_cmp(&b.price));
        let amount: f64 = cheaper.iter().map(|flip| flip.amount).sum();
        if amount >= deficit {
            range.end = range.start + middle;
        } else {
            deficit -= amount;
            range.start += middle;
        }
    }
    Some((range.start, (deficit / flips.get(range.start)?.amount).min(1.0)))
}
