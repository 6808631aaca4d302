//! Large-neighbourhood search by HiGHS, whose cuts and presolve settle larger neighbourhoods than `rebranch` can.

use ateam::{Agent, AgentKind, Context, Step};
use ateam_highs::MipStatus;
use ateam_search::bandit::Ending;

use super::solve::Solve;
use crate::agents::neighbourhoods::Neighbourhoods;
use crate::agents::{NO_INTEGERS, finish};
use crate::kernels::subsearch::Subsearch;
use crate::{Dual, MixedModel, Point, Relaxed};

pub(super) fn kind() -> AgentKind {
    let build =
        |model: &MixedModel, _: &_| Lns { neighbourhoods: Neighbourhoods::new(model), solve: None, finishing: None };
    let kind = AgentKind::define("lns", "Gives HiGHS part of a solution to solve afresh", build);
    kind.reads::<Point>().may_read::<Relaxed>().may_read::<Dual>().writes::<Point>().into()
}

/// Reads solutions and whatever neighbourhoods are drawn from, and writes better solutions.
struct Lns {
    neighbourhoods: Neighbourhoods,
    solve: Option<Solve>,
    finishing: Option<Subsearch>,
}

impl Agent<MixedModel> for Lns {
    fn step(&mut self, model: &MixedModel, cx: &mut Context<MixedModel>) -> Step {
        if model.program().integers.is_empty() {
            return cx.leave(NO_INTEGERS);
        } else if finish(&mut self.finishing, model, cx) {
            return Step::Continue;
        } else if self.solve.is_none() {
            let Some(around) = self.neighbourhoods.draw(model, cx) else {
                return if self.neighbourhoods.has_read { Step::Continue } else { Step::Sleep };
            };
            self.solve = Solve::of_neighbourhood(around.part, around.cutoff);
        }
        let Some(solve) = &mut self.solve else {
            self.neighbourhoods.conclude(model, Ending::Settled, 0, f64::INFINITY);
            return Step::Continue;
        };
        let status = solve.advance(model, cx, &mut self.finishing).status;
        if status != MipStatus::Running {
            let ending = if status == MipStatus::Complete { Ending::Finished } else { Ending::Unfinished };
            self.neighbourhoods.conclude(model, ending, solve.work, solve.best);
            self.solve = None;
        }
        Step::Continue
    }
}
