//! Large-neighbourhood search by truncated Lagrangian branch-and-bound.

use ateam::{Agent, AgentKind, Context, Param, Params, Step};
use rand::Rng;

use crate::kernels::neighbourhood::{Neighbourhood, Neighbourhoods};
use crate::kernels::tree::{Limits, Tree};
use crate::matrix::Part;
use crate::{CoverModel, Dual, Selection};

const NODES: Param<usize> = Param::whole("nodes", 300, 1..=1_000_000_000, "the most nodes in each search");
const SLICE: usize = 200_000;

pub(super) fn kind() -> AgentKind {
    let build = |_: &CoverModel, params: &Params| Dive {
        nodes: params.get(&NODES),
        neighbourhoods: Neighbourhoods::new(60),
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
    search: Option<(Tree, Option<Neighbourhood>)>,
}

impl Agent<CoverModel> for Dive {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        loop {
            let (mut tree, around) = self.search.take().unwrap_or_else(|| self.begin(model, cx));
            let cutoff = around
                .as_ref()
                .map_or(cx.cutoff() - model.offset, |around| model.granularity.cutoff(around.freed_cost));
            let work = tree.run(cutoff, SLICE);
            let solution = tree.take_solution().and_then(|columns| match &around {
                Some(around) => around.completed(model, &columns),
                None => model.repair(columns),
            });
            solution.map(|solution| cx.write(solution));
            // A first dive needs a node for each column that it takes.
            let allowance = self.nodes + if around.is_none() { model.row_count() } else { 0 };
            if !tree.is_over() && tree.nodes < allowance {
                self.search = Some((tree, around));
            } else if around.is_some() {
                self.neighbourhoods.adapt(model, tree.is_exhausted());
            }
            if !cx.spend(work) {
                return Step::Continue;
            }
        }
    }
}

impl Dive {
    fn begin(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> (Tree, Option<Neighbourhood>) {
        if let Some(mut around) = self.neighbourhoods.draw(model, cx) {
            let (part, multipliers) = (std::mem::take(&mut around.part), std::mem::take(&mut around.multipliers));
            return (Tree::new(model.kind, model.granularity, part, multipliers, Limits::EXACT), Some(around));
        }
        let mut multipliers =
            cx.read::<Dual>().map_or_else(|| model.matrix.cheapest_shares(), |dual| dual.multipliers().to_vec());
        // So that no two dives go the same way.
        multipliers.iter_mut().for_each(|multiplier| *multiplier *= cx.rng().random_range(0.99..1.01));
        (Tree::new(model.kind, model.granularity, Part::whole(model.matrix.clone()), multipliers, Limits::DIVE), None)
    }
}
