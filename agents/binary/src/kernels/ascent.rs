//! The Lagrangian subproblem of a system.
//!
//! A budget touches nearly every variable, and its multiplier would swing the whole solution at
//! each step. So the longest row stays in the subproblem, which is then a continuous knapsack, and
//! gets its best multiplier outright.

use ateam_search::ascent::{Ascent, Oracle, Pace, add_levels};

use crate::system::System;

/// Steps are sized as if at least this share of the target were still to gain, or they would vanish.
const LEAST_GAP: f64 = 2e-3;
/// With no solution known, the bound is guessed to be able to rise by this share.
const BLIND_GAP: f64 = 0.1;
/// A row is kept if it is this many times as long as the mean, or one of very few.
const KEPT_LENGTH: usize = 4;

pub(crate) struct SystemOracle {
    kept: Option<u32>,
    reduced_costs: Vec<f64>,
    /// The subproblem's solution.
    levels: Vec<f64>,
    flips: Vec<Flip>,
}

/// A change of one variable that moves the kept row toward its demand.
#[derive(Clone, Copy)]
struct Flip {
    price: f64,
    amount: f64,
    variable: u32,
}

impl SystemOracle {
    pub fn ascent(system: &System, multipliers: Vec<f64>, pace: Pace) -> Ascent<Self> {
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
        let zeros = vec![0.0; system.costs.len()];
        let oracle =
            Self { kept: longest.filter(is_long), reduced_costs: zeros.clone(), levels: zeros, flips: Vec::new() };
        Ascent::scaled(oracle, multipliers, system.row_ids().map(scale).collect(), system.equalities, pace)
    }

    /// Makes the cheapest flips that meet the kept row, and returns the price of the last as its multiplier.
    fn meet(&mut self, system: &System, row: u32) -> f64 {
        let line = system.rows.line(row);
        let deficit = system.demands[row as usize] - line.dot(&self.levels);
        if deficit == 0.0 || deficit < 0.0 && !system.is_equality(row) {
            return 0.0;
        }
        let direction = deficit.signum();
        self.flips.clear();
        line.visit(|variable, coefficient| {
            if (direction * coefficient > 0.0) == (self.levels[variable] == 0.0) {
                let price = (self.reduced_costs[variable] / coefficient).abs();
                self.flips.push(Flip { price, amount: coefficient.abs(), variable: variable as u32 });
            }
        });
        let Some((count, fraction)) = cheapest_prefix(&mut self.flips, deficit.abs()) else { return 0.0 };
        for (place, flip) in self.flips[..=count].iter().enumerate() {
            let moved = if place < count { 1.0 } else { fraction };
            let level = &mut self.levels[flip.variable as usize];
            *level = (*level - moved).abs();
        }
        let multiplier = direction * self.flips[count].price;
        line.visit(|variable, coefficient| self.reduced_costs[variable] -= multiplier * coefficient);
        multiplier
    }
}

impl Oracle for SystemOracle {
    type Problem = System;

    const LEAST_STEP: f64 = 3e-4;

    fn solve(&mut self, system: &System, multipliers: &mut [f64], subgradient: &mut [f64]) -> (f64, usize) {
        if let Some(row) = self.kept {
            multipliers[row as usize] = 0.0;
        }
        for (variable, column) in system.columns.lines().enumerate() {
            self.reduced_costs[variable] = system.costs[variable] - column.dot(multipliers);
            self.levels[variable] = f64::from(self.reduced_costs[variable] < 0.0);
        }
        if let Some(row) = self.kept {
            multipliers[row as usize] = self.meet(system, row);
        }
        subgradient.copy_from_slice(&system.demands);
        for (variable, &level) in (0..).zip(&self.levels).filter(|(_, level)| **level > 0.0) {
            system.columns.line(variable).visit(|row, coefficient| subgradient[row] -= level * coefficient);
        }
        if let Some(row) = self.kept {
            subgradient[row as usize] = 0.0;
        }
        let income: f64 = multipliers.iter().zip(&system.demands).map(|(multiplier, demand)| multiplier * demand).sum();
        let value = income + self.reduced_costs.iter().map(|cost| cost.min(0.0)).sum::<f64>();
        (value, system.size() + 6 * (system.costs.len() + system.demands.len()) + 100)
    }

    fn gap(&self, system: &System, reached: f64, target: f64) -> f64 {
        if target.is_finite() {
            return (target - reached).max(LEAST_GAP * target.abs().max(reached.abs()));
        }
        // The bound may rise without end; the cap keeps its steps in proportion to the costs.
        let typical = system.costs.iter().take(64).map(|cost| cost.abs()).fold(1e-9, f64::max);
        BLIND_GAP * reached.abs().clamp(typical, typical * (1 + system.costs.len()) as f64)
    }

    fn variables(&self, _: &System) -> usize {
        self.levels.len()
    }

    fn add_solution(&self, weight: f64, average: &mut [f64]) {
        add_levels(self.levels.iter().copied(), weight, average);
    }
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
