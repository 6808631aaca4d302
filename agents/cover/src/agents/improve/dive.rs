//! Large-neighbourhood search by truncated Lagrangian branch-and-bound.

use ateam::{Agent, AgentKind, Context, Param, Params, Step};
use ateam_cover_model::toolkit::{LagrangianTree, Limits, Part, Searcher};
use ateam_cover_model::{CoverModel, Dual, Selection};
use rand::Rng;

use crate::agents::improve::kernels::neighbourhood::{Neighbourhood, Neighbourhoods};

const NODES: Param<usize> = Param::whole("nodes", 300, 1..=1_000_000_000, "the most nodes in each search");
/// The work between two looks at the team's incumbent.
const SLICE: usize = 200_000;
/// Neighbourhoods start at a size that a few hundred nodes settle, and adapt from there.
const FIRST_ROWS: usize = 60;
/// Enough to break ties between columns, and too little to spoil the bound.
const SHAKE: f64 = 0.01;

pub(super) fn kind() -> AgentKind {
    let build = |_: &CoverModel, params: &Params| Dive {
        nodes: params.get(&NODES),
        neighbourhoods: Neighbourhoods::new(FIRST_ROWS),
        search: None,
    };
    let kind = AgentKind::define(
        "dive",
        "Solves part of a solution afresh, or finds a first one, by a short tree search",
        build,
    );
    kind.may_read::<Selection>().may_read::<Dual>().writes::<Selection>().param(&NODES).into()
}

/// Reads solutions and a dual, and writes better solutions. While there is none to read, it dives
/// through the whole model, which is how a partitioning team gets its first.
struct Dive {
    nodes: usize,
    neighbourhoods: Neighbourhoods,
    search: Option<(Searcher, Option<Neighbourhood>)>,
}

impl Agent<CoverModel> for Dive {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        loop {
            let (mut tree, around) = self.search.take().unwrap_or_else(|| self.begin(model, cx));
            let cutoff = around
                .as_ref()
                .map_or(cx.cutoff() - model.offset(), |around| model.granularity().cutoff(around.freed_cost));
            let work = tree.run(cutoff, SLICE);
            let solution = tree.take_solution().and_then(|columns| match &around {
                Some(around) => around.completed(model, &columns),
                None => model.repair(columns),
            });
            solution.map(|solution| cx.write(solution));
            // A first dive needs a node for each column that it takes.
            let allowance = self.nodes + if around.is_none() { model.row_count() } else { 0 };
            if !tree.is_over() && tree.nodes() < allowance {
                self.search = Some((tree, around));
            } else if around.is_some() {
                self.neighbourhoods.adapt(model, tree.tree.is_exhausted());
            }
            if !cx.spend(work) {
                return Step::Continue;
            }
        }
    }
}

impl Dive {
    fn begin(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> (Searcher, Option<Neighbourhood>) {
        if let Some(mut around) = self.neighbourhoods.draw(model, cx) {
            let part = std::mem::take(&mut around.part);
            let multipliers = std::mem::take(&mut around.multipliers);
            let tree = LagrangianTree::new(model.kind(), model.granularity(), part, multipliers, Limits::EXACT);
            return (tree.searcher(), Some(around));
        }
        let mut multipliers =
            cx.read::<Dual>().map_or_else(|| model.matrix().cheapest_shares(), |dual| dual.multipliers().to_vec());
        // So that no two dives go the same way.
        for multiplier in &mut multipliers {
            *multiplier *= cx.rng().random_range(1.0 - SHAKE..1.0 + SHAKE);
        }
        let whole = Part::whole(model.matrix().clone());
        (LagrangianTree::new(model.kind(), model.granularity(), whole, multipliers, Limits::DIVE).searcher(), None)
    }
}
