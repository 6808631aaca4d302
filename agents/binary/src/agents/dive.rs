//! Large-neighbourhood search by truncated Lagrangian branch-and-bound.

use ateam::{Agent, AgentKind, Context, Outlook, Param, Params, Step};
use ateam_search::Order;

use crate::kernels::neighbourhood::Neighbourhoods;
use crate::kernels::tree::{Branching, Searcher, advance, plant};
use crate::{Assignment, BinaryModel, Clause, Dual, Relaxed};

const NODES: Param<usize> = Param::whole("nodes", 200, 1..=1_000_000_000, "the most nodes in each search");
/// A few hundred nodes settle this many ones; neighbourhoods adapt from there.
const FIRST_ONES: usize = 15;
/// Each draw passes over the whole model, so on a larger one than this it is mostly overhead.
const LARGE_MODEL: usize = 3_000_000;

pub(super) fn kind() -> AgentKind {
    let build = |model: &BinaryModel, params: &Params| Dive {
        nodes: params.get(&NODES),
        neighbourhoods: Neighbourhoods::new(model, FIRST_ONES),
        search: None,
        work: 0,
    };
    let kind = AgentKind::define(
        "dive",
        "Solves part of a solution afresh, or finds a first one, by a short tree search",
        build,
    );
    let kind = kind.may_read::<Assignment>().may_read::<Dual>().may_read::<Relaxed>().may_read::<Clause>();
    kind.writes::<Assignment>().param(&NODES).into()
}

/// Reads solutions and a dual, and writes better solutions. With none to read, it dives through the whole model.
struct Dive {
    nodes: usize,
    neighbourhoods: Neighbourhoods,
    /// With the cost to beat.
    search: Option<(Searcher, f64)>,
    work: usize,
}

impl Agent<BinaryModel> for Dive {
    fn step(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Step {
        let system = model.system();
        if system.size() > LARGE_MODEL || model.coverage.as_ref().is_some_and(|coverage| coverage.quota.is_none()) {
            // On coverage models, and on large ones, local search does better.
            cx.set_outlook(Outlook::Poor);
        }
        let Some((mut searcher, mut cost)) = self.search.take().or_else(|| self.begin(model, cx)) else {
            return self.neighbourhoods.wait();
        };
        // A first dive needs a node for each variable that it takes.
        let allowance = self.nodes + if cost.is_finite() { 0 } else { system.demands.len() };
        while searcher.nodes < allowance && !searcher.overflowed {
            let cutoff = model.room(model.granularity.cutoff(cost));
            let report = |ones: Vec<u32>| {
                cost = model.total(&ones).nearest();
                self.neighbourhoods.found(model, cx, Assignment::new(ones));
            };
            let Some(work) = advance(&mut searcher, model, cutoff, report) else { break };
            self.work += work;
            if !cx.spend(work) {
                self.search = Some((searcher, cost));
                return Step::Continue;
            }
        }
        self.neighbourhoods.conclude(model, searcher.frontier.is_exhausted(), std::mem::take(&mut self.work));
        Step::Continue
    }
}

impl Dive {
    fn begin(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Option<(Searcher, f64)> {
        if let Some(around) = self.neighbourhoods.draw(model, cx) {
            let tree = plant(around.part, &around.multipliers, Order::DepthFirst, Branching::Balanced);
            return Some((Searcher::new(tree, model.granularity), around.cost));
        }
        if cx.best::<Assignment>().is_some() {
            return None;
        }
        let multipliers = super::best_multipliers(model, cx);
        let whole = super::reduced_part(model, cx, &multipliers).filter(|part| part.system.size() < LARGE_MODEL)?;
        let tree = plant(whole, &multipliers, Order::DepthFirst, Branching::Greedy);
        Some((Searcher::new(tree, model.granularity), cx.incumbent()))
    }
}
