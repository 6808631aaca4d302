//! Maximises the Lagrangian bound of a matrix.

use ateam_search::ascent::{Pace, Volume};

use crate::toolkit::Matrix;

/// An ascent whose step has shrunk below this has converged.
const LEAST_STEP: f64 = 5e-4;

/// Steps are sized as if at least this share of the target were still to gain, or they would
/// vanish as the bound nears it.
const LEAST_GAP: f64 = 2e-3;

/// A search for the multipliers with the highest bound, by the volume algorithm.
pub struct Ascent {
    /// The multipliers, and the pace of their steps.
    pub volume: Volume,
    /// How often each row must be covered: once, but for some cuts.
    demands: Vec<f64>,
    /// The estimate of the LP solution.
    pub average: Vec<f64>,
    subgradient: Vec<f64>,
    /// The columns of negative reduced cost at the last trial, in its first `taken` places.
    negative: Vec<u32>,
    taken: usize,
    /// How many steps it has taken.
    pub iterations: usize,
}

impl Ascent {
    /// Starts from these multipliers. With `equalities`, they may be negative.
    pub fn new(multipliers: Vec<f64>, equalities: bool, pace: Pace) -> Self {
        Self::with_demands(vec![1.0; multipliers.len()], multipliers, equalities, pace)
    }

    /// Like [`new`](Self::new), for the rows of a [`Relaxation`](super::Relaxation).
    pub fn with_demands(demands: Vec<f64>, multipliers: Vec<f64>, equalities: bool, pace: Pace) -> Self {
        let mut volume = Volume::new(multipliers, if equalities { demands.len() } else { 0 });
        volume.set_pace(pace);
        Self {
            volume,
            subgradient: demands.clone(),
            demands,
            average: Vec::new(),
            negative: Vec::new(),
            taken: 0,
            iterations: 0,
        }
    }

    /// The best bound so far as a plain float sum: good to steer by, and no proof.
    pub fn estimate(&self) -> f64 {
        self.volume.best()
    }

    /// Whether its steps have become too short to matter.
    pub fn has_converged(&self) -> bool {
        self.volume.pace().step < LEAST_STEP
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

    /// One step toward `target`, the cost of a known solution or infinity. Returns the work done.
    pub fn iterate(&mut self, matrix: &Matrix, target: f64) -> usize {
        let multipliers = self.volume.trial();
        self.average.resize(matrix.column_count(), 0.0);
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
        self.subgradient.copy_from_slice(&self.demands);
        for &column in &self.negative[..taken] {
            for &row in matrix.column(column) {
                self.subgradient[row as usize] -= 1.0;
            }
        }

        let best = value.max(self.estimate());
        let typical_cost = || matrix.costs().iter().take(64).map(|cost| cost.abs()).fold(1e-9, f64::max);
        // With no solution in sight the bound may rise without end; the cap keeps it accurate.
        let guess = || 0.1 * best.abs().clamp(typical_cost(), typical_cost() * (1 + matrix.row_count()) as f64);
        let gap = if target.is_finite() { (target - best).max(LEAST_GAP * target.abs()) } else { guess() };
        let blend = self.volume.advance(value, &self.subgradient, gap);
        for share in &mut self.average {
            *share *= 1.0 - blend;
        }
        for &column in &self.negative[..taken] {
            self.average[column as usize] += blend;
        }
        self.iterations += 1;
        matrix.size() + 4 * matrix.row_count() + 50
    }
}
