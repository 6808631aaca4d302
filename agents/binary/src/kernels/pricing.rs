//! The Lagrangian bound of some multipliers, computed so that it holds.
//!
//! A solution `x` has `u (A x - b) >= 0`, so its cost is at least `u b + (c - u A) x`, and the
//! second term is at least the sum of the negative reduced costs.

use ateam_sparse::Line;
use ateam_sum::SafeSum;

use crate::system::{Fixing, System};

pub(crate) struct Pricing {
    pub bound: SafeSum,
    /// Each is at most the exact one. The bound counts exactly these, where they are negative.
    pub reduced_costs: Vec<f64>,
}

impl Pricing {
    pub fn of(system: &System, multipliers: &[f64]) -> Self {
        let largest = multipliers.iter().fold(0.0, |largest, multiplier| multiplier.abs().max(largest));
        let lower = |(column, &cost): (Line, &f64)| {
            let magnitude = cost.abs() + column.len() as f64 * largest * column.largest();
            let rough = SafeSum::rounded(cost - column.dot(multipliers), 2 * column.len() + 2, magnitude).lower();
            if rough > 0.0 {
                return rough;
            }
            let terms = column.iter().map(|(row, value)| SafeSum::product(multipliers[row as usize], value));
            (SafeSum::from(cost) - terms.sum::<SafeSum>()).lower()
        };
        let reduced_costs: Vec<f64> = system.columns.lines().zip(&system.costs).map(lower).collect();
        let income =
            multipliers.iter().zip(&system.demands).map(|(&multiplier, &demand)| SafeSum::product(multiplier, demand));
        let shortfall: SafeSum = reduced_costs.iter().copied().filter(|&cost| cost < 0.0).sum();
        Self { bound: income.sum::<SafeSum>() + shortfall, reduced_costs }
    }

    /// The bound for the solutions that give a variable this value.
    pub fn bound_if(&self, variable: u32, value: bool) -> SafeSum {
        let reduced_cost = self.reduced_costs[variable as usize];
        self.bound + if value { reduced_cost.max(0.0) } else { (-reduced_cost).max(0.0) }
    }

    /// The variables whose other value would lift the bound above `cutoff`.
    pub fn fixings(&self, cutoff: SafeSum) -> Vec<Fixing> {
        let slack = (cutoff - self.bound).upper();
        let decided = (0..).zip(&self.reduced_costs).filter(|(_, cost)| cost.abs() > slack);
        decided.map(|(variable, &cost)| Fixing { variable, value: cost < 0.0 }).collect()
    }
}
