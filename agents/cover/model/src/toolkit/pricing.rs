//! The Lagrangian bound of some multipliers on a matrix's rows.

use ateam_search::{Pricing, SafeSum};

use crate::toolkit::Matrix;

impl Matrix {
    /// What some multipliers prove, where each row demands one column. In covering none may be negative.
    pub fn price(&self, multipliers: &[f64]) -> Pricing {
        Pricing::new(multipliers.iter().copied().sum(), self.lower_reduced_costs(multipliers))
    }

    /// Each column's reduced cost, or a little less, so that a bound may rest on it.
    pub fn lower_reduced_costs(&self, multipliers: &[f64]) -> Vec<f64> {
        let largest = multipliers.iter().fold(0.0, |largest, multiplier| multiplier.abs().max(largest));
        let columns = self.columns().iter().zip(self.costs());
        let lower = |((rows, &cost), plain): ((&[u32], &f64), f64)| {
            let rough = SafeSum::rounded(plain, rows.len() + 1, cost.abs() + rows.len() as f64 * largest).lower();
            if rough > 0.0 {
                return rough;
            }
            // Only these few enter the bound, where the rough allowance would add up.
            rows.iter().fold(SafeSum::from(cost), |sum, &row| sum - multipliers[row as usize]).lower()
        };
        columns.zip(self.reduced_costs(multipliers)).map(lower).collect()
    }
}
