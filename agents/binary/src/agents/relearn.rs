//! Large-neighbourhood search by conflict learning, for models on which the LP is no help.

use ateam::{Agent, AgentKind, Context, Step};

use super::informed::SLICE;
use crate::kernels::neighbourhood::{Neighbourhood, Neighbourhoods};
use crate::toolkit::{Cdcl, Verdict};
use crate::{Assignment, BinaryModel, Clause, Dual, Relaxed};

/// A few thousand conflicts settle this many ones; neighbourhoods adapt from there.
const FIRST_ONES: usize = 15;
/// A search gets this much work, about 10 ms, and as much again as its neighbourhood took to draw.
const SEARCH_WORK: usize = 10_000_000;
const DRAWING_PASSES: usize = 16;

pub(super) fn kind() -> AgentKind {
    let build =
        |model: &BinaryModel, _: &_| Relearn { neighbourhoods: Neighbourhoods::new(model, FIRST_ONES), search: None };
    let kind = AgentKind::define("relearn", "Solves part of a solution afresh, by conflict learning", build);
    let kind = kind.reads::<Assignment>().may_read::<Dual>().may_read::<Relaxed>().may_read::<Clause>();
    kind.writes::<Assignment>().into()
}

/// Reads solutions and whatever neighbourhoods are drawn from, and writes solutions that are no worse.
struct Relearn {
    neighbourhoods: Neighbourhoods,
    search: Option<Search>,
}

struct Search {
    around: Neighbourhood,
    cdcl: Cdcl,
    work: usize,
}

impl Search {
    fn limit_cost(&mut self, model: &BinaryModel, cost: f64) {
        let part = &self.around.part;
        let room = model.room(model.granularity().cutoff(cost)) - part.cost;
        if cost.is_finite() {
            self.cdcl.replace_limit(0, (0..).zip(part.system.costs.iter().copied()), room);
        }
    }
}

impl Agent<BinaryModel> for Relearn {
    fn step(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Step {
        if model.coverage().is_some() {
            return cx.leave(super::LEFT_TO_SPECIALISTS);
        }
        let mut search = match self.search.take() {
            Some(search) => search,
            None => {
                let Some(around) = self.neighbourhoods.draw(model, cx) else { return self.neighbourhoods.wait() };
                let mut search = Search { cdcl: Cdcl::new(&around.part.system), around, work: 0 };
                search.limit_cost(model, search.around.cost);
                search
            }
        };
        loop {
            let verdict = search.cdcl.solve(&[], SLICE);
            let work = search.cdcl.take_work();
            search.work += work;
            if verdict == Verdict::Assigned {
                let ones = search.around.part.lift(&search.cdcl.ones());
                search.cdcl.exclude();
                if let Some(solution) = model.solution(ones) {
                    search.limit_cost(model, model.total(solution.ones()).nearest().min(search.around.cost));
                    self.neighbourhoods.found(model, cx, solution);
                }
                search.work += model.system().size();
            }
            let is_finished = matches!(verdict, Verdict::Refuted(_));
            let may_go_on = cx.spend(work);
            if is_finished || search.work > SEARCH_WORK + DRAWING_PASSES * model.system().size() {
                self.neighbourhoods.conclude(model, is_finished, search.work);
                return Step::Continue;
            } else if !may_go_on {
                self.search = Some(search);
                return Step::Continue;
            }
        }
    }
}
