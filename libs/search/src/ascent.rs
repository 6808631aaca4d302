//! Maximises a Lagrangian bound. A family says how to solve its subproblem, as an [`Oracle`].
//!
//! ```
//! use ateam_search::ascent::{Ascent, Oracle, Pace};
//!
//! /// The cheapest of some sets that all cover one element, with that row relaxed.
//! struct Cheapest(Vec<f64>);
//!
//! impl Oracle for Cheapest {
//!     type Problem = [f64];
//!     fn solve(&mut self, costs: &[f64], price: &mut [f64], subgradient: &mut [f64]) -> (f64, usize) {
//!         self.0 = costs.iter().map(|&cost| f64::from(cost < price[0])).collect();
//!         subgradient[0] = 1.0 - self.0.iter().sum::<f64>();
//!         (price[0] + costs.iter().map(|cost| (cost - price[0]).min(0.0)).sum::<f64>(), costs.len())
//!     }
//!     fn gap(&self, _: &[f64], reached: f64, target: f64) -> f64 { target - reached }
//! }
//!
//! let mut ascent = Ascent::new(Cheapest(Vec::new()), vec![0.0], 0, Pace::STEADY);
//! while !ascent.has_converged() {
//!     ascent.iterate(&[3.0, 5.0], 5.0);
//! }
//! assert_eq!(ascent.estimate(), 3.0);
//! ```

mod agent;
mod volume;

pub use agent::{Climb, History, Subgradient};
pub use volume::{Pace, Volume};

/// A smaller share of the average becomes zero, as denormal numbers are slow.
const LEAST_SHARE: f64 = 1e-9;

/// Solves a Lagrangian subproblem at one set of multipliers after another.
pub trait Oracle {
    /// What it relaxes.
    type Problem: ?Sized;

    /// An ascent whose step has shrunk below this has converged.
    const LEAST_STEP: f64 = 5e-4;

    /// Fills in a subgradient, and returns the bound as a plain float sum and the work done. It may replace
    /// some multipliers by better ones, such as that of a row which it keeps in the subproblem.
    fn solve(&mut self, problem: &Self::Problem, multipliers: &mut [f64], subgradient: &mut [f64]) -> (f64, usize);

    /// A guess at how far the bound can rise from `reached`, which sizes the step. `target` is the cost of a
    /// known solution, or infinity.
    fn gap(&self, problem: &Self::Problem, reached: f64, target: f64) -> f64;

    /// How many variables the [average](Ascent::average) has.
    fn variables(&self, _problem: &Self::Problem) -> usize {
        0
    }

    /// Adds the last solution, times `weight`, to the average.
    fn add_solution(&self, _weight: f64, _average: &mut [f64]) {}
}

/// A search for the multipliers with the highest bound, by the volume algorithm.
pub struct Ascent<O> {
    /// The subproblem, with its last solution.
    pub oracle: O,
    /// The pace, and the multipliers over any scales.
    pub volume: Volume,
    /// The estimate of the LP's solution.
    pub average: Vec<f64>,
    /// How many steps it has taken.
    pub iterations: usize,
    subgradient: Vec<f64>,
    scaling: Option<Scaling>,
}

/// The multipliers as the oracle knows them.
struct Scaling {
    scales: Vec<f64>,
    trial: Vec<f64>,
    best: Vec<f64>,
}

impl<O: Oracle> Ascent<O> {
    /// Starts at these multipliers. The first `free` may have any sign; the rest stay at or above zero.
    pub fn new(oracle: O, multipliers: Vec<f64>, free: usize, pace: Pace) -> Self {
        let subgradient = vec![0.0; multipliers.len()];
        let mut volume = Volume::new(multipliers, free);
        volume.set_pace(pace);
        Self { oracle, volume, average: Vec::new(), iterations: 0, subgradient, scaling: None }
    }

    /// Like [`new`](Self::new), where the volume algorithm is to see each row times its scale, so that all weigh alike.
    pub fn scaled(oracle: O, multipliers: Vec<f64>, scales: Vec<f64>, free: usize, pace: Pace) -> Self {
        let start = multipliers.iter().zip(&scales).map(|(multiplier, scale)| multiplier / scale).collect();
        let scaling = Scaling { scales, trial: multipliers.clone(), best: multipliers };
        Self { scaling: Some(scaling), ..Self::new(oracle, start, free, pace) }
    }

    /// The best multipliers so far.
    pub fn best(&self) -> &[f64] {
        self.scaling.as_ref().map_or(self.volume.centre(), |scaling| &scaling.best)
    }

    /// Their bound as a plain float sum: good to steer by, and no proof.
    pub fn estimate(&self) -> f64 {
        self.volume.best()
    }

    /// Whether its steps have become too short to matter.
    pub fn has_converged(&self) -> bool {
        self.volume.pace().step < O::LEAST_STEP
    }

    /// One step toward `target`, the cost of a known solution or infinity. Returns the work done.
    pub fn iterate(&mut self, problem: &O::Problem, target: f64) -> usize {
        let (value, work) = self.solve(problem);
        let gap = self.oracle.gap(problem, value.max(self.estimate()), target);
        let blend = self.volume.advance(value, &self.subgradient, gap);
        self.average.resize(self.oracle.variables(problem), 0.0);
        for share in &mut self.average {
            *share = if *share < LEAST_SHARE { 0.0 } else { *share * (1.0 - blend) };
        }
        self.oracle.add_solution(blend, &mut self.average);
        self.iterations += 1;
        work
    }

    fn solve(&mut self, problem: &O::Problem) -> (f64, usize) {
        let Some(Scaling { scales, trial, best }) = &mut self.scaling else {
            return self.oracle.solve(problem, self.volume.trial_mut(), &mut self.subgradient);
        };
        for (multiplier, (scaled, scale)) in trial.iter_mut().zip(self.volume.trial().iter().zip(&*scales)) {
            *multiplier = scaled * scale;
        }
        let (value, work) = self.oracle.solve(problem, trial, &mut self.subgradient);
        if value > self.volume.best() {
            best.copy_from_slice(trial);
        }
        for (slope, scale) in self.subgradient.iter_mut().zip(&*scales) {
            *slope *= scale;
        }
        (value, work)
    }
}

/// For [`Oracle::add_solution`], where the solution is a level for each variable.
pub fn add_levels(levels: impl IntoIterator<Item = f64>, weight: f64, average: &mut [f64]) {
    for (share, level) in average.iter_mut().zip(levels) {
        *share += weight * level;
    }
}
