//! Subgradient optimisation of the Lagrangian bound.

use ateam::{Agent, AgentKind, Context, Outlook, Step};
use ateam_search::ascent::Pace;

use crate::kernels::ascent::Ascent;
use crate::system::System;
use crate::{BinaryModel, Dual, Relaxed};

/// An ascent that has not converged by now gains more from a fresh start at its best point.
const MOST_ITERATIONS: usize = 5000;
/// It leaves after this many ascents in a row that closed less than `LEAST_GAIN` of the gap.
const FRUITLESS_ASCENTS: usize = 2;
const LEAST_GAIN: f64 = 0.002;
/// Checking a dual costs some iterations, so one is written at most once for this many.
const ITERATIONS_PER_WRITE: usize = 20;

pub(super) fn kind() -> AgentKind {
    let build = |_: &BinaryModel, _: &_| Subgradient { climb: None, ascents: 0, fruitless: 0 };
    let kind = AgentKind::define("subgradient", "Raises the Lagrangian bound, with any budget kept whole", build);
    kind.may_read::<Dual>().writes::<Dual>().writes::<Relaxed>().into()
}

/// Reads the best dual, climbs from there by the volume algorithm, and writes duals. Where the
/// team has a memory for them, it also writes its estimates of the LP's solution.
struct Subgradient {
    climb: Option<Climb>,
    ascents: usize,
    fruitless: usize,
}

struct Climb {
    ascent: Ascent,
    first_bound: f64,
    written_at: usize,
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

impl Agent<BinaryModel> for Subgradient {
    fn step(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Step {
        let system = model.system();
        let climb = self.climb.get_or_insert_with(|| {
            let start = cx.best::<Dual>().map_or_else(|| first_guess(system), |dual| dual.multipliers().to_vec());
            Climb { ascent: Ascent::new(system, start, Pace::STEADY), first_bound: cx.bound(), written_at: 0 }
        });
        let ascent = &mut climb.ascent;
        let is_over = |ascent: &Ascent| ascent.has_converged() || ascent.iterations >= MOST_ITERATIONS;
        while !is_over(ascent) && cx.spend(ascent.iterate(system, model.room(cx.incumbent()).nearest())) {}
        if is_over(ascent) || ascent.iterations >= climb.written_at + ITERATIONS_PER_WRITE {
            climb.written_at = ascent.iterations;
            cx.write(Dual::new(ascent.best.clone()));
            if model.coverage.is_none() {
                cx.write(Relaxed::new(&ascent.average));
            }
            cx.spend(2 * system.size());
        }
        if is_over(ascent) {
            let gap = (cx.incumbent() - cx.bound()).min(cx.bound().abs());
            let gained = cx.bound() - climb.first_bound > LEAST_GAIN * gap;
            self.fruitless = if gained { 0 } else { self.fruitless + 1 };
            self.ascents += 1;
            self.climb = None;
        }
        // The other agents lean on its first ascent; later ones only polish.
        cx.set_outlook(if self.ascents == 0 { Outlook::Good } else { Outlook::Poor });
        if self.fruitless < FRUITLESS_ASCENTS {
            Step::Continue
        } else {
            cx.leave(format!("{FRUITLESS_ASCENTS} ascents gained nothing"))
        }
    }
}
