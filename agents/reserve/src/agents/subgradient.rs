//! Subgradient optimisation of the Lagrangian bound.

use ateam::{AgentKind, Context, Outlook, Params, Step};
use ateam_search::ascent::{Ascent, Climb, History, Pace, Subgradient};

use crate::kernels::ascent::{CutOracle, first_guess};
use crate::kernels::relaxation::Relaxation;
use crate::{Dual, ReserveModel};

/// An ascent that has not converged ends after this many iterations.
const MOST_ITERATIONS: usize = 1500;
/// With few multipliers, a short patience converges as far and much sooner.
const PACE: Pace = Pace { step: 0.2, blend: 0.15, patience: 8 };
/// Checking a dual is a cut from scratch, which costs some iterations. The first is written after this many.
const FIRST_WRITE: usize = 4;

pub(super) fn kind() -> AgentKind {
    let summary = "Raises the Lagrangian bound, by a minimum cut for each set of multipliers";
    let kind = AgentKind::define("subgradient", summary, Subgradient::<CutClimb>::build);
    kind.may_read::<Dual>().writes::<Dual>().into()
}

/// Reads the best dual, climbs from there, and writes duals.
struct CutClimb {
    ascent: Ascent<CutOracle>,
    next_write: usize,
}

impl Climb<ReserveModel> for CutClimb {
    const LEAST_GAIN: f64 = 0.01;

    fn begin(model: &ReserveModel, cx: &mut Context<ReserveModel>, _: &Params, _: History) -> Result<Self, Step> {
        let start = cx.best::<Dual>().map_or_else(|| first_guess(model), |dual| dual.multipliers.clone());
        let ascent = CutOracle::ascent(model, Relaxation::new(model), model.statuses.clone(), start, PACE);
        Ok(Self { ascent, next_write: FIRST_WRITE })
    }

    fn iterate(&mut self, model: &ReserveModel, cx: &mut Context<ReserveModel>) -> usize {
        self.ascent.iterate(model, cx.incumbent())
    }

    fn is_over(&self, _: &ReserveModel, _: &Context<ReserveModel>) -> bool {
        self.ascent.has_converged() || self.ascent.iterations >= MOST_ITERATIONS
    }

    fn write(&mut self, model: &ReserveModel, cx: &mut Context<ReserveModel>, is_over: bool) {
        let iterations = self.ascent.iterations;
        if is_over || iterations >= self.next_write {
            self.next_write = iterations + FIRST_WRITE + iterations / 3;
            cx.write(Dual { multipliers: self.ascent.best().to_vec() });
            cx.spend(30 * model.size());
        }
    }

    /// The other agents lean on its first ascent; later ones only polish.
    fn outlook(&self, _: &ReserveModel, _: &mut Context<ReserveModel>, history: History) -> Outlook {
        if history.ascents == 0 { Outlook::Good } else { Outlook::Fair }
    }
}
