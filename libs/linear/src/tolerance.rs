//! The one tolerance of linear models, which lets a rounded third count as a third.

use crate::Linear;

/// A row or a bound may be missed by less than this. HiGHS, Gurobi and SCIP allow the same.
const TOLERANCE: f64 = 1e-6;

/// What a row or a bound with these numbers may be missed by. Where all are below 1 it shrinks with them, so that
/// a row in small units keeps its meaning.
pub fn tolerance(numbers: impl IntoIterator<Item = f64>) -> f64 {
    let sizes = numbers.into_iter().filter(|number| number.is_finite()).map(f64::abs);
    // A miss of just the tolerance must not pass by the luck of its rounding.
    0.999 * TOLERANCE * sizes.fold(0.0, f64::max).min(1.0)
}

impl Linear {
    /// Gives each row its tolerance, and lets each variable have the whole number that its bounds only just miss.
    pub fn apply_tolerance(&mut self) {
        for row in &mut self.rows {
            row.tolerance = tolerance(row.entries.iter().map(|entry| entry.1).chain([row.lower, row.upper]));
        }
        let slack = tolerance([1.0]);
        for column in &mut self.columns {
            if column.integer && (column.lower - slack).ceil() < column.lower {
                column.lower = column.lower.floor();
            }
            if column.integer && (column.upper + slack).floor() > column.upper {
                column.upper = column.upper.ceil();
            }
            column.uncross();
        }
    }
}

impl crate::Variable {
    /// Bounds that cross by less than the tolerance leave one value.
    pub(crate) fn uncross(&mut self) {
        if !self.integer && self.lower > self.upper && self.lower - self.upper < tolerance([self.lower, self.upper]) {
            self.upper = self.lower;
        }
    }
}
