//! What the rows and the bounds of a plain LP cost at the margin.

use crate::MixedInstance;
use crate::formulation::Formulation;
use crate::kernels::simplex::{Basis, Lp, LpStatus};
use crate::program::{Pricing, TOLERANCE};

/// A few seconds. From an optimum, the simplex method seldom needs a hundredth of that.
const MOST_WORK: usize = 5_000_000_000;

/// By how much the objective changes for each unit that a limit or a bound rises.
#[derive(Debug, Clone)]
pub struct Prices {
    /// For each row: its dual.
    pub rows: Vec<f64>,
    /// For each variable: its reduced cost.
    pub columns: Vec<f64>,
}

impl MixedInstance {
    /// The prices of a plain LP, given each variable's value at an optimum. Any other model has none.
    pub fn prices(&self, values: &[f64]) -> Option<Prices> {
        let statement = &self.statement;
        let program = Formulation::new(statement, self.sign(), 0..statement.rows.len(), &statement.sets).program;
        if !program.integers.is_empty() || values.len() != program.costs.len() {
            return None;
        }
        let activities = program.activities(values);
        let all = values.iter().chain(&activities).zip(program.bounds.iter().chain(&program.limits));
        let is_inside: Vec<bool> =
            all.map(|(&value, &[lower, upper])| lower + TOLERANCE < value && value < upper - TOLERANCE).collect();
        let mut lp = Lp::new(&program);
        lp.load(&Basis::of(&is_inside));
        let status = Some(lp.solve(MOST_WORK, f64::INFINITY)).filter(|&status| status == LpStatus::Optimal)?;
        let duals = lp.prove(&program, status, &program.bounds, &mut Pricing::default());
        let signed = |price: f64| self.sign() * price + 0.0;
        Some(Prices {
            rows: duals.into_iter().map(signed).collect(),
            columns: (0..values.len()).map(|column| signed(lp.reduced_cost(column))).collect(),
        })
    }
}
