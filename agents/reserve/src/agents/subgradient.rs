//! Subgradient optimisation of the Lagrangian bound.

use ateam::{Agent, AgentKind, Context, Outlook, Step};
use ateam_search::ascent::Pace;

use crate::kernels::ascent::{Ascent, first_guess};
use crate::kernels::relaxation::Relaxation;
use crate::{Dual, ReserveModel};

/// An ascent ends when its step has shrunk below this, or after this many iterations.
const LEAST_STEP: f64 = 5e-4;
const MOST_ITERATIONS: usize = 1500;
/// With few multipliers, a short patience converges as far and much sooner.
const PACE: Pace = Pace { step: 0.2, blend: 0.15, patience: 8 };
/// It leaves after an ascent that closed less than this share of the gap.
const LEAST_GAIN: f64 = 0.01;
/// Checking a dual is a cut from scratch, which costs some iterations. The first is written after this many.
const FIRST_WRITE: usize = 4;

pub(super) fn kind() -> AgentKind {
    let kind = AgentKind::define(
        "subgradient",
        "Raises the Lagrangian bound, by a minimum cut for each set of multipliers",
        |_, _| Subgradient(None),
    );
    kind.may_read::<Dual>().writes::<Dual>().starts_after(10).into()
}

/// Reads the best dual, climbs from there, and writes duals.
struct Subgradient(Option<Climb>);

struct Climb {
    relaxation: Relaxation,
    ascent: Ascent,
    first_bound: f64,
    next_write: usize,
}

impl Agent<ReserveModel> for Subgradient {
    fn step(&mut self, model: &ReserveModel, cx: &mut Context<ReserveModel>) -> Step {
        let climb = self.0.get_or_insert_with(|| {
            let start = cx.best::<Dual>().map(|dual| dual.multipliers.clone());
            // The other agents lean on its first ascent; later ones only polish.
            cx.set_outlook(if start.is_none() { Outlook::Good } else { Outlook::Fair });
            let ascent = Ascent::new(model, start.unwrap_or_else(|| first_guess(model)), PACE);
            Climb { relaxation: Relaxation::new(model), ascent, first_bound: cx.bound(), next_write: FIRST_WRITE }
        });
        let ascent = &mut climb.ascent;
        let is_over = |ascent: &Ascent| ascent.step_size() < LEAST_STEP || ascent.iterations >= MOST_ITERATIONS;
        while !is_over(ascent)
            && cx.spend(ascent.iterate(model, &mut climb.relaxation, &model.statuses, super::goal(model, cx)))
        {}
        if is_over(ascent) || ascent.iterations >= climb.next_write {
            climb.next_write = ascent.iterations + FIRST_WRITE + ascent.iterations / 3;
            cx.write(Dual { multipliers: ascent.best.clone() });
            cx.spend(30 * model.size());
        }
        if !is_over(ascent) {
            return Step::Continue;
        }
        let has_gained = ascent.bound.nearest() - climb.first_bound
            > LEAST_GAIN * (cx.incumbent() - cx.bound()).min(cx.bound().abs());
        self.0 = None;
        if has_gained { Step::Continue } else { cx.leave("its last ascent gained nothing") }
    }
}
