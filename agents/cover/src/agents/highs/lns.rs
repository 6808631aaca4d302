//! Large-neighbourhood search with HiGHS.

use ateam::{Agent, AgentKind, Context, Param, Params, Step};
use ateam_cover_model::{CoverModel, Dual, Selection};
use ateam_highs::{Mip, MipStatus};

use crate::agents::improve::kernels::neighbourhood::{Neighbourhood, Neighbourhoods};

const NODES: Param<usize> = Param::whole("nodes", 100, 1..=1_000_000_000, "the most nodes in each search");

/// HiGHS settles neighbourhoods of this many rows within its node limit; they adapt from there.
const FIRST_ROWS: usize = 80;
/// A neighbourhood gets only one such share of the size that a whole model may have.
const MEMORY_SHARES: usize = 4;

pub(super) fn kind() -> AgentKind {
    let build = |_: &CoverModel, params: &Params| Lns {
        nodes: params.get(&NODES),
        neighbourhoods: Neighbourhoods::new(FIRST_ROWS),
        search: None,
    };
    let kind = AgentKind::define("lns", "Gives HiGHS part of a solution and the columns of several others", build);
    kind.reads::<Selection>().may_read::<Dual>().writes::<Selection>().param(&NODES).into()
}

/// Reads several solutions and a dual, and writes better solutions.
struct Lns {
    nodes: usize,
    neighbourhoods: Neighbourhoods,
    search: Option<(Mip, Neighbourhood)>,
}

impl Agent<CoverModel> for Lns {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let search = self.search.take().or_else(|| {
            let around = self.neighbourhoods.draw(model, cx).filter(|around| !around.part.columns.is_empty())?;
            // Freeing one column of a dense instance may open more rows than HiGHS should see.
            if !super::fits(around.part.rows.len(), MEMORY_SHARES * around.part.matrix.size()) {
                return None;
            }
            Some((
                super::start_mip(
                    model,
                    &around.part.matrix,
                    model.granularity().cutoff(around.freed_cost),
                    Some(self.nodes),
                ),
                around,
            ))
        });
        let Some((mut mip, around)) = search else { return Step::Sleep };
        let progress = mip.advance();
        cx.spend(progress.work);
        if let Some(solution) =
            progress.solution.and_then(|columns| around.completed(model, &around.part.lift(&columns)))
        {
            cx.write(solution);
        }
        match progress.status {
            MipStatus::Running => self.search = Some((mip, around)),
            status => self.neighbourhoods.adapt(model, status == MipStatus::Complete),
        }
        Step::Continue
    }
}
