//! A linear program that keeps its basis while rows and bounds change.

use ateam_search::SafeSum;
use highs_sys::*;

use crate::handle::{Handle, check};
use crate::{Column, Row};

/// Why a call of [`Lp::solve`] returned.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LpStatus {
    /// It is solved.
    Optimal,
    /// It has no solution.
    Infeasible,
    /// The iterations are spent; call again to go on.
    Unfinished,
    /// HiGHS met numerical trouble.
    Failed,
}

/// A minimisation over variables between 0 and 1.
///
/// ```
/// use ateam_highs::{Lp, LpStatus, Row};
///
/// let mut lp = Lp::new(vec![1.0; 3]);
/// let either = |(a, b)| Row { entries: vec![(a, 1.0), (b, 1.0)], lower: 1.0, upper: f64::INFINITY };
/// lp.add_rows([(0, 1), (1, 2), (0, 2)].map(either).into());
/// assert_eq!(lp.solve(100), LpStatus::Optimal);
/// assert!((lp.proven_bound().0 - 1.5).abs() < 1e-9);
/// ```
pub struct Lp {
    handle: Handle,
    costs: Vec<f64>,
    /// HiGHS sees costs times this, as its tolerances are absolute.
    scale: f64,
    bounds: (Vec<f64>, Vec<f64>),
    rows: Vec<Row>,
    values: Vec<f64>,
    duals: Vec<f64>,
}

/// A power of two that brings a typical cost near 10. The median, so that a few huge penalties do
/// not push all other costs under HiGHS's tolerances; but no cost may come near its infinity.
fn scale(costs: &[f64]) -> f64 {
    /// Scaling must keep every cost far below what HiGHS takes for infinite.
    const LARGEST_SCALED: f64 = 1e12;
    let mut sizes: Vec<f64> = costs.iter().map(|cost| cost.abs()).filter(|&size| size > 0.0).collect();
    sizes.sort_unstable_by(f64::total_cmp);
    let Some(largest) = sizes.last() else { return 1.0 };
    (10.0 / sizes[sizes.len() / 2]).min(LARGEST_SCALED / largest).log2().round().exp2()
}

impl Lp {
    /// A program with these costs and no rows.
    pub fn new(costs: Vec<f64>) -> Self {
        let scale = scale(&costs);
        let mut handle = Handle::new(&costs.iter().map(|cost| Column::unit(cost * scale, false)).collect::<Vec<_>>());
        handle.set(c"presolve", c"off");
        handle.set(c"solver", c"simplex");
        let bounds = (vec![0.0; costs.len()], vec![1.0; costs.len()]);
        Self { handle, costs, scale, bounds, rows: Vec::new(), values: Vec::new(), duals: Vec::new() }
    }

    /// Adds rows after the others.
    pub fn add_rows(&mut self, rows: Vec<Row>) {
        self.handle.add_rows(&rows);
        self.rows.extend(rows);
        self.duals.resize(self.rows.len(), 0.0);
    }

    /// Keeps only the rows whose flag is set.
    pub fn retain_rows(&mut self, keep: &[bool]) {
        assert_eq!(keep.len(), self.rows.len());
        let mut mask: Vec<HighsInt> = keep.iter().map(|&keep| HighsInt::from(!keep)).collect();
        // SAFETY: the mask has one entry for each row.
        check(unsafe { Highs_deleteRowsByMask(self.handle.pointer, mask.as_mut_ptr()) });
        let kept = self.rows.drain(..).zip(self.duals.drain(..)).zip(keep).filter(|(_, keep)| **keep);
        (self.rows, self.duals) = kept.map(|(row, _)| row).unzip();
    }

    /// Sets every variable's limits.
    pub fn set_bounds(&mut self, lower: Vec<f64>, upper: Vec<f64>) {
        assert!(lower.len() == self.costs.len() && upper.len() == self.costs.len());
        let last = self.costs.len() as HighsInt - 1;
        // SAFETY: both arrays have one entry for each column.
        check(unsafe { Highs_changeColsBoundsByRange(self.handle.pointer, 0, last, lower.as_ptr(), upper.as_ptr()) });
        self.bounds = (lower, upper);
    }

    /// Goes on from the last basis for at most this many simplex iterations.
    pub fn solve(&mut self, iterations: usize) -> LpStatus {
        self.handle.set(c"simplex_iteration_limit", iterations);
        let status = match self.handle.run() {
            MODEL_STATUS_OPTIMAL => LpStatus::Optimal,
            // Every variable is bounded, so the program cannot be unbounded.
            MODEL_STATUS_INFEASIBLE | MODEL_STATUS_UNBOUNDED_OR_INFEASIBLE => LpStatus::Infeasible,
            MODEL_STATUS_REACHED_ITERATION_LIMIT => LpStatus::Unfinished,
            _ => LpStatus::Failed,
        };
        (self.values, self.duals) = self.handle.solution();
        for (dual, row) in self.duals.iter_mut().zip(&self.rows) {
            let side = if *dual > 0.0 { row.lower } else { row.upper };
            *dual = if side.is_finite() && dual.is_finite() { *dual / self.scale } else { 0.0 };
        }
        status
    }

    /// The work of the last solve, in the units that agents count.
    pub fn work(&self) -> usize {
        let size = self.costs.len() + 10 * self.rows.len();
        (10 + self.handle.whole_info(c"simplex_iteration_count").max(0) as usize) * 10 * size
    }

    /// The rows, in order.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The variables' values after the last solve.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The rows' duals after the last solve.
    pub fn duals(&self) -> &[f64] {
        &self.duals
    }

    /// The Lagrangian bound of those duals, and the reduced costs that it counts. It is computed
    /// here, so it holds whatever HiGHS's tolerances were, and also after an unfinished solve.
    pub fn proven_bound(&self) -> (f64, Vec<f64>) {
        let mut bound = SafeSum::ZERO;
        let mut reduced_costs: Vec<SafeSum> = self.costs.iter().map(|&cost| cost.into()).collect();
        for (row, &dual) in self.rows.iter().zip(&self.duals).filter(|(_, dual)| **dual != 0.0) {
            bound += SafeSum::product(dual, if dual > 0.0 { row.lower } else { row.upper });
            for &(variable, coefficient) in &row.entries {
                reduced_costs[variable as usize] -= SafeSum::product(dual, coefficient);
            }
        }
        // No variable is negative, so lower reduced costs give a lower bound.
        let reduced_costs: Vec<f64> = reduced_costs.into_iter().map(SafeSum::lower).collect();
        for (&cost, (&lower, &upper)) in reduced_costs.iter().zip(self.bounds.0.iter().zip(&self.bounds.1)) {
            let limit = if cost > 0.0 { lower } else { upper };
            if limit != 0.0 {
                bound += SafeSum::product(cost, limit);
            }
        }
        (bound.lower(), reduced_costs)
    }
}
