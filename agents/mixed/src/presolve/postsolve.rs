//! The way from a reduced program's values back to those of the whole.

use ateam_search::SafeSum;

/// A variable that follows from a row. It takes the value nearest 0 that the row and its bounds allow.
#[derive(Debug, Clone)]
pub(super) struct Elimination {
    pub column: u32,
    pub coefficient: f64,
    pub bounds: [f64; 2],
    pub is_integer: bool,
    pub others: Vec<(u32, f64)>,
    pub limits: [f64; 2],
}

/// What presolve has done with each variable.
#[derive(Debug, Clone)]
pub struct Postsolve {
    /// For each variable of the reduced program, its number in the whole.
    pub kept: Vec<u32>,
    /// For each of the whole's, its value if it is fixed.
    pub(super) fixed: Vec<f64>,
    /// To be worked out last first.
    pub(super) eliminations: Vec<Elimination>,
}

impl Postsolve {
    /// The whole program's values.
    pub fn lift(&self, reduced: &[f64]) -> Vec<f64> {
        let mut values = self.fixed.clone();
        for (&column, &value) in self.kept.iter().zip(reduced) {
            values[column as usize] = value;
        }
        for own in self.eliminations.iter().rev() {
            let others: SafeSum =
                own.others.iter().map(|&(other, value)| SafeSum::product(values[other as usize], value)).sum();
            let [a, b] = own.limits.map(|limit| (SafeSum::from(limit) - others).nearest() / own.coefficient);
            let within = |value: f64, [lower, upper]: [f64; 2]| value.max(lower).min(upper);
            let value = within(within(within(0.0, own.bounds), [a.min(b), a.max(b)]), own.bounds);
            values[own.column as usize] = if own.is_integer { value.round() } else { value } + 0.0;
        }
        values
    }

    /// The reduced program's values among the whole's. They need not be a solution, even if those are.
    pub fn lower(&self, values: &[f64]) -> Vec<f64> {
        ateam_search::sparse::pick(values, &self.kept)
    }
}
