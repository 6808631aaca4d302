//! The Lagrangian bound of some multipliers on a system's rows.

use ateam_search::sparse::Line;
use ateam_search::{Pricing, SafeSum};

use crate::system::System;

impl System {
    pub(crate) fn price(&self, multipliers: &[f64]) -> Pricing {
        let largest = multipliers.iter().fold(0.0, |largest, multiplier| multiplier.abs().max(largest));
        let lower = |(column, &cost): (Line, &f64)| {
            let magnitude = cost.abs() + column.len() as f64 * largest * column.largest();
            let rough = SafeSum::rounded(cost - column.dot(multipliers), 2 * column.len() + 2, magnitude).lower();
            if rough > 0.0 {
                return rough;
            }
            // Only these few enter the bound, where the rough allowance would add up.
            let terms = column.iter().map(|(row, value)| SafeSum::product(multipliers[row as usize], value));
            (SafeSum::from(cost) - terms.sum::<SafeSum>()).lower()
        };
        let reduced_costs = self.columns.lines().zip(&self.costs).map(lower).collect();
        let income =
            multipliers.iter().zip(&self.demands).map(|(&multiplier, &demand)| SafeSum::product(multiplier, demand));
        Pricing::new(income.sum(), reduced_costs)
    }
}
