//! Baker's merge of two solutions.

use ateam::{Agent, AgentKind, Context, Step};
use ateam_cover_model::{CoverModel, Selection};

use crate::agents::improve::kernels::merge::merge;

/// Each new solution wakes it, so a few pairs a time keep pace with the memory.
const PAIRS_PER_WAKING: usize = 3;

pub(super) fn kind() -> AgentKind {
    let kind = AgentKind::define(
        "merge",
        "Takes the cheaper side of each independent difference between two solutions",
        |_, _| Merge,
    );
    kind.reads::<Selection>().writes::<Selection>().into()
}

/// Reads the best solution and another, and writes their merge if it beats both.
struct Merge;

impl Agent<CoverModel> for Merge {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        for _ in 0..PAIRS_PER_WAKING {
            let (Some(best), Some(other)) = (cx.best::<Selection>(), cx.read::<Selection>()) else { break };
            let merged = merge(model.matrix(), &best, &other);
            if model.offset() + model.matrix().cost_of(&merged) <= model.granularity().cutoff(best.value()) {
                model.repair(merged).map(|solution| cx.write(solution));
            }
            if !cx.spend(20 * model.row_count() + 100 * best.columns().len()) {
                break;
            }
        }
        Step::Sleep
    }
}
