//! The Lagrangian subproblem of a matrix: each column is taken if its rows pay for it.

use ateam_search::ascent::{Ascent, Oracle, Pace};

use crate::toolkit::Matrix;

/// Steps are sized as if at least this share of the target were still to gain, or they would
/// vanish as the bound nears it.
const LEAST_GAP: f64 = 2e-3;
/// With no solution known, the bound is guessed to be able to rise by this share.
const BLIND_GAP: f64 = 0.1;

/// The oracle of an [`Ascent`] on a [`Matrix`].
pub struct MatrixOracle {
    /// How often each row must be covered: once, but for some cuts.
    demands: Vec<f64>,
    /// The columns of negative reduced cost at the last trial, in its first `taken` places.
    negative: Vec<u32>,
    taken: usize,
}

impl MatrixOracle {
    /// An ascent from these multipliers. With `equalities`, they may be negative.
    pub fn ascent(multipliers: Vec<f64>, equalities: bool, pace: Pace) -> Ascent<Self> {
        Self::ascent_with(vec![1.0; multipliers.len()], multipliers, equalities, pace)
    }

    /// Like [`ascent`](Self::ascent), for the demands of a [`Relaxation`](super::Relaxation).
    pub fn ascent_with(demands: Vec<f64>, multipliers: Vec<f64>, equalities: bool, pace: Pace) -> Ascent<Self> {
        let free = if equalities { demands.len() } else { 0 };
        Ascent::new(Self { demands, negative: Vec::new(), taken: 0 }, multipliers, free, pace)
    }

    /// The subproblem's solution at the last trial.
    pub fn taken(&self) -> &[u32] {
        &self.negative[..self.taken]
    }

    /// An estimate of the bound of some multipliers, given their reduced costs.
    pub fn value(&self, multipliers: &[f64], reduced_costs: &[f64]) -> f64 {
        self.income(multipliers) + reduced_costs.iter().map(|reduced_cost| reduced_cost.min(0.0)).sum::<f64>()
    }

    fn income(&self, multipliers: &[f64]) -> f64 {
        multipliers.iter().zip(&self.demands).map(|(multiplier, demand)| multiplier * demand).sum()
    }
}

impl Oracle for MatrixOracle {
    type Problem = Matrix;

    fn solve(&mut self, matrix: &Matrix, multipliers: &mut [f64], subgradient: &mut [f64]) -> (f64, usize) {
        self.negative.resize(matrix.column_count() + 1, 0);
        let mut value = self.income(multipliers);
        let mut taken = 0;
        // With no branch, as near the optimum the signs are a coin toss.
        for (column, reduced_cost) in (0..).zip(matrix.reduced_costs(multipliers)) {
            self.negative[taken] = column;
            taken += usize::from(reduced_cost < 0.0);
            value += if reduced_cost < 0.0 { reduced_cost } else { 0.0 };
        }
        self.taken = taken;
        subgradient.copy_from_slice(&self.demands);
        for &column in self.taken() {
            for &row in matrix.column(column) {
                subgradient[row as usize] -= 1.0;
            }
        }
        (value, matrix.size() + 4 * matrix.row_count() + 50)
    }

    fn gap(&self, matrix: &Matrix, reached: f64, target: f64) -> f64 {
        if target.is_finite() {
            return (target - reached).max(LEAST_GAP * target.abs());
        }
        // With no solution in sight the bound may rise without end; the cap keeps it accurate.
        let typical = matrix.costs().iter().take(64).map(|cost| cost.abs()).fold(1e-9, f64::max);
        BLIND_GAP * reached.abs().clamp(typical, typical * (1 + matrix.row_count()) as f64)
    }

    fn variables(&self, matrix: &Matrix) -> usize {
        matrix.column_count()
    }

    fn add_solution(&self, weight: f64, average: &mut [f64]) {
        for &column in self.taken() {
            average[column as usize] += weight;
        }
    }
}
