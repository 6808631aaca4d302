//! Large-neighbourhood search by the team's own branch and bound, which starts in a fraction of HiGHS's time.

use ateam::{Agent, AgentKind, Context, Outlook, Param, Step};

use super::neighbourhoods::Neighbourhoods;
use crate::kernels::subsearch::Subsearch;
use crate::{Dual, MixedModel, Point, Relaxed};

const EFFORT: Param<usize> =
    Param::whole("effort", 1000, 1..=10_000_000, "the work of a search, in passes over the model");
/// However small the model, a search may take this long, a few milliseconds.
const LEAST_WORK: usize = 5_000_000;
/// Each search that brings nothing lets the next take this much longer, so that a stalled search widens.
const GROWTH: f64 = 1.01;

pub(super) fn kind() -> AgentKind {
    let build = |model: &MixedModel, params: &ateam::Params| {
        let usual_work = (LEAST_WORK + params.get(&EFFORT) * model.program().size()) as f64;
        Rebranch { neighbourhoods: Neighbourhoods::new(model), search: None, usual_work, work: usual_work }
    };
    let kind = AgentKind::define("rebranch", "Solves part of a solution afresh, by branch and bound", build);
    kind.reads::<Point>().may_read::<Relaxed>().may_read::<Dual>().writes::<Point>().param(&EFFORT).into()
}

/// Reads solutions and whatever neighbourhoods are drawn from, and writes better solutions.
struct Rebranch {
    neighbourhoods: Neighbourhoods,
    search: Option<Subsearch>,
    usual_work: f64,
    work: f64,
}

impl Agent<MixedModel> for Rebranch {
    fn step(&mut self, model: &MixedModel, cx: &mut Context<MixedModel>) -> Step {
        if model.program().integers.is_empty() {
            return cx.leave(super::NO_INTEGERS);
        }
        cx.set_outlook(if cx.incumbent().is_finite() { Outlook::Good } else { Outlook::Fair });
        if self.search.is_none() {
            let around = self.neighbourhoods.draw(model, cx);
            self.search = around.map(|around| Subsearch::of(around.part, around.cutoff, self.work as usize));
        }
        let Some(search) = &mut self.search else {
            return if self.neighbourhoods.has_read { Step::Continue } else { Step::Sleep };
        };
        if let Some(ending) = super::pursue(search, model, cx) {
            let has_gained = self.neighbourhoods.conclude(model, ending, search.work, search.best);
            self.work = if has_gained { (0.5 * self.work).max(self.usual_work) } else { GROWTH * self.work };
            self.search = None;
        }
        Step::Continue
    }
}
