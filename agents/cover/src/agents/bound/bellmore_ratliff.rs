//! Bellmore and Ratliff's conditional cuts.

use ateam::{Agent, AgentKind, Context, Param, Params, Step};
use ateam_cover_model::toolkit::CoverState;
use ateam_cover_model::{CoverModel, Cut, Selection};
use rand::seq::IteratorRandom;

pub(super) const BATCH: Param<usize> = Param::whole("cuts", 5, 1..=1000, "cuts from each cover that it reads");

pub(super) fn kind() -> AgentKind {
    let build = |_: &CoverModel, params: &Params| BellmoreRatliff { batch: params.get(&BATCH) };
    let kind = AgentKind::define("bellmore-ratliff", "Cuts off a known cover, and nothing cheaper", build)
        .only_for(crate::agents::COVER);
    kind.reads::<Selection>().writes::<Cut>().param(&BATCH).into()
}

/// Reads a cover and writes cuts. Each column's cost is charged to one row that it alone covers;
/// a cheaper cover must then have a column that costs less than its rows are charged.
struct BellmoreRatliff {
    batch: usize,
}

impl Agent<CoverModel> for BellmoreRatliff {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let Some(start) = cx.read::<Selection>() else { return Step::Sleep };
        let matrix = model.matrix();
        let cover = CoverState::new(model.matrix(), start.columns());
        for _ in 0..self.batch {
            let charge =
                |&column: &u32| Some((cover.critical_rows(matrix, column).choose(cx.rng())?, matrix.cost(column)));
            let prices = cover.columns().iter().filter_map(charge).collect();
            cx.write(Cut::bellmore_ratliff(prices));
            if !cx.spend(cover.work + matrix.size()) {
                break;
            }
        }
        Step::Continue
    }
}
