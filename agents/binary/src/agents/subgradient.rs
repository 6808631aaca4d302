//! Subgradient optimisation of the Lagrangian bound.

use ateam::{AgentKind, Context, Params, Step};
use ateam_search::ascent::{Ascent, Climb, History, Pace, Subgradient};

use crate::kernels::ascent::SystemOracle;
use crate::system::System;
use crate::{BinaryModel, Dual, Relaxed};

/// An ascent that has not converged by now gains more from a fresh start at its best point.
const MOST_ITERATIONS: usize = 5000;
/// Checking a dual costs some iterations, so one is written at most once for this many.
const ITERATIONS_PER_WRITE: usize = 20;

pub(super) fn kind() -> AgentKind {
    let summary = "Raises the Lagrangian bound, with any budget kept whole";
    let kind = AgentKind::define("subgradient", summary, Subgradient::<SystemClimb>::build);
    kind.may_read::<Dual>().writes::<Dual>().writes::<Relaxed>().into()
}

/// Reads the best dual, climbs from there, and writes duals. Where the team has a memory for them, it also
/// writes its estimates of the LP's solution.
struct SystemClimb {
    ascent: Ascent<SystemOracle>,
    next_write: usize,
}

/// Each row is worth half the reward of a variable that only it holds back, or else the least
/// share of a cost that it could bear.
fn first_guess(system: &System) -> Vec<f64> {
    let mut shares = vec![f64::INFINITY; system.demands.len()];
    for (column, &cost) in system.columns.lines().zip(&system.costs) {
        let total: f64 = column.iter().map(|entry| entry.1.abs()).sum();
        for (row, _) in column.iter().filter(|entry| entry.1 * cost > 0.0) {
            let share = if cost > 0.0 { cost / total } else { -0.5 * cost / total };
            shares[row as usize] = shares[row as usize].min(share);
        }
    }
    shares.into_iter().map(|share| if share.is_finite() { share } else { 0.0 }).collect()
}

impl Climb<BinaryModel> for SystemClimb {
    const FRUITLESS_ASCENTS: usize = 2;
    const LEAST_GAIN: f64 = 0.002;

    fn begin(model: &BinaryModel, cx: &mut Context<BinaryModel>, _: &Params, _: History) -> Result<Self, Step> {
        let start = cx.best::<Dual>().map_or_else(|| first_guess(model.system()), |dual| dual.multipliers().to_vec());
        Ok(Self { ascent: SystemOracle::ascent(model.system(), start, Pace::STEADY), next_write: ITERATIONS_PER_WRITE })
    }

    fn iterate(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> usize {
        self.ascent.iterate(model.system(), model.room(cx.incumbent()).nearest())
    }

    fn is_over(&self, _: &BinaryModel, _: &Context<BinaryModel>) -> bool {
        self.ascent.has_converged() || self.ascent.iterations >= MOST_ITERATIONS
    }

    fn write(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>, is_over: bool) {
        if is_over || self.ascent.iterations >= self.next_write {
            self.next_write = self.ascent.iterations + ITERATIONS_PER_WRITE;
            cx.write(Dual::new(self.ascent.best().to_vec()));
            if model.coverage.is_none() {
                cx.write(Relaxed::new(&self.ascent.average));
            }
            cx.spend(2 * model.system().size());
        }
    }
}
