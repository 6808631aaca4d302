//! The Lagrangian bound of some multipliers, computed so that it holds.
//!
//! For multipliers `u` of the right signs, a solution `x` has `u (A x - b) >= 0`. So its cost is at
//! least `u b + (c - u A) x`, and the second term is at least the sum of the negative reduced
//! costs. Searches steer by plain floats, and call on this before they prune.

use crate::SafeSum;

/// A variable and the value that it is held at. In covering, the variable is a column, and true takes it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Fixing {
    /// Its number in the model.
    pub variable: u32,
    /// Whether it is 1.
    pub value: bool,
}

/// What some multipliers prove about a model.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Pricing {
    /// No solution costs less.
    pub bound: SafeSum,
    /// Each variable's cost, less what its rows pay for it. Each is at most the exact one, and the
    /// bound counts exactly these, where they are negative.
    pub reduced_costs: Vec<f64>,
}

impl Pricing {
    /// `income` is the multipliers times their rows' demands. No reduced cost may exceed the exact one.
    pub fn new(income: SafeSum, reduced_costs: Vec<f64>) -> Self {
        let shortfall: SafeSum = reduced_costs.iter().copied().filter(|&cost| cost < 0.0).sum();
        Self { bound: income + shortfall, reduced_costs }
    }

    /// The bound for the solutions that give a variable this value.
    pub fn bound_if(&self, variable: u32, value: bool) -> SafeSum {
        let reduced_cost = self.reduced_costs[variable as usize];
        self.bound + if value { reduced_cost.max(0.0) } else { (-reduced_cost).max(0.0) }
    }

    /// A variable whose reduced cost is larger than this in size is decided, in every solution that
    /// costs at most `cutoff`: going against its sign would lift the bound above that.
    pub fn slack(&self, cutoff: SafeSum) -> f64 {
        (cutoff - self.bound).upper()
    }

    /// Reduced-cost fixing: the variables that [`slack`](Self::slack) decides, in rising order.
    pub fn fixings(&self, cutoff: SafeSum) -> Vec<Fixing> {
        let slack = self.slack(cutoff);
        let decided = (0..).zip(&self.reduced_costs).filter(|(_, cost)| cost.abs() > slack);
        decided.map(|(variable, &cost)| Fixing { variable, value: cost < 0.0 }).collect()
    }
}
