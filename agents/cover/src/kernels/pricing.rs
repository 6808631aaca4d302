//! The Lagrangian bound of some multipliers, computed so that it holds.
//!
//! For any multipliers `u`, and any solution `x`, the cost `c x` is at least
//! `u d + (c - u A) x`, with `d` the rows' demands. The second term is at least the sum of the
//! negative reduced costs. Searches steer by plain floats, and call on this before they prune.

use ateam_sum::SafeSum;

use crate::matrix::Matrix;

/// What some multipliers prove about a matrix.
pub(crate) struct Pricing {
    /// No solution costs less.
    pub bound: SafeSum,
    /// Each is at most the exact one. The bound counts exactly these, where they are negative.
    pub reduced_costs: Vec<f64>,
}

impl Pricing {
    /// For rows that each demand one column.
    pub fn of(matrix: &Matrix, multipliers: &[f64]) -> Self {
        Self::with_income(multipliers.iter().copied().sum(), lower_reduced_costs(matrix, multipliers))
    }

    /// `income` is the multipliers times their rows' demands.
    pub fn with_income(income: SafeSum, reduced_costs: Vec<f64>) -> Self {
        let shortfall: SafeSum = reduced_costs.iter().copied().filter(|&cost| cost < 0.0).sum();
        Self { bound: income + shortfall, reduced_costs }
    }

    /// The bound for the solutions that take a column, or that leave it.
    pub fn bound_if(&self, column: u32, taken: bool) -> SafeSum {
        let reduced_cost = self.reduced_costs[column as usize];
        self.bound + if taken { reduced_cost.max(0.0) } else { (-reduced_cost).max(0.0) }
    }

    /// A column whose reduced cost is larger than this in size is decided, in every solution that
    /// costs at most `cutoff`: going against its sign would lift the bound above that.
    pub fn slack(&self, cutoff: SafeSum) -> f64 {
        (cutoff - self.bound).upper()
    }
}

/// Each column's reduced cost, or a little less.
pub(crate) fn lower_reduced_costs(matrix: &Matrix, multipliers: &[f64]) -> Vec<f64> {
    let largest = multipliers.iter().fold(0.0, |largest, multiplier| multiplier.abs().max(largest));
    let columns = matrix.columns().iter().zip(matrix.costs());
    let lower = |((rows, &cost), plain): ((&[u32], &f64), f64)| {
        let rough = SafeSum::rounded(plain, rows.len() + 1, cost.abs() + rows.len() as f64 * largest).lower();
        if rough > 0.0 {
            return rough;
        }
        // Only these few enter the bound, where the rough allowance would add up.
        rows.iter().fold(SafeSum::from(cost), |sum, &row| sum - multipliers[row as usize]).lower()
    };
    columns.zip(matrix.reduced_costs(multipliers)).map(lower).collect()
}
