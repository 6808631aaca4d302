//! Beasley's Lagrangian heuristic.

use ateam::{Agent, AgentKind, Context, Param, Params, Step};
use ateam_cover_model::toolkit::{CUTS, Greedy, ratio};
use ateam_cover_model::{CoverModel, Cut, Dual, Selection};
use ateam_search::ascent::Climb;

use crate::agents::bound::subgradient::CoreClimb;

const ITERATIONS: Param<usize> =
    Param::whole("iterations", 300, 1..=1_000_000_000, "the most iterations from each start");

pub(super) fn kind() -> AgentKind {
    let build = |_: &CoverModel, params: &Params| Lagrangian {
        cuts: params.get(&CUTS),
        iterations: params.get(&ITERATIONS),
        climb: None,
        greedy: Greedy::default(),
    };
    let kind = AgentKind::define("lagrangian", "Repairs each subgradient iterate into a cover", build)
        .only_for(crate::agents::COVER);
    kind.may_read::<Dual>()
        .may_read::<Cut>()
        .writes::<Selection>()
        .writes::<Dual>()
        .param(&ITERATIONS)
        .param(&CUTS)
        .into()
}

/// Reads a dual and some cuts, and climbs from there. At each iteration it completes the columns
/// of negative reduced cost to a cover. Writes each step's best cover, and the final dual.
struct Lagrangian {
    cuts: usize,
    iterations: usize,
    climb: Option<CoreClimb>,
    greedy: Greedy,
}

impl Agent<CoverModel> for Lagrangian {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let climb = self.climb.get_or_insert_with(|| CoreClimb::new(model, cx, self.cuts, self.iterations));
        let mut best = (f64::INFINITY, Vec::new());
        loop {
            let core_before = climb.priced.core.columns.clone();
            let work = climb.iterate(model, cx);
            let taken = ateam_search::sparse::pick(&core_before, climb.priced.ascent.oracle.taken());
            self.greedy.start(model.matrix(), &taken);
            self.greedy.complete(model.matrix(), None, |_, cost, rows| ratio(cost, rows));
            let cover = self.greedy.pruned(model.matrix());
            if model.matrix().cost_of(&cover) < best.0 {
                best = (model.matrix().cost_of(&cover), cover);
            }
            if !cx.spend(work + self.greedy.take_work()) || climb.is_over(model, cx) {
                break;
            }
        }
        cx.write(Selection::new(best.1));
        if climb.is_over(model, cx) {
            climb.write(model, cx, true);
            self.climb = None;
        }
        Step::Continue
    }
}
