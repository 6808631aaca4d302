//! LP-based branch-and-bound for partitioning and packing, in pure Rust.

use ateam::{Agent, AgentKind, Context, Param, Params, Step};

use super::branch_and_bound::proof_is_in_reach;
use crate::kernels::lp_tree::LpTree;
use crate::{CoverModel, Dual, Selection};

const ROWS: Param<usize> =
    Param::whole("rows", 2000, 1..=20_000, "it leaves a model with more rows, as memory grows with their square");

pub(super) fn kind() -> AgentKind {
    let build = |_: &CoverModel, params: &Params| RyanFoster { most_rows: params.get(&ROWS), search: None };
    let kind = AgentKind::define("ryan-foster", "Proves optimality by LP bounds, branching on pairs of rows", build);
    let kind = kind.only_for(&["partition", "packing"]).exact().starts_after(10);
    kind.may_read::<Dual>().writes::<Selection>().param(&ROWS).into()
}

/// Starts from the best dual, and prunes by the incumbent. Writes better solutions, and claims the
/// bound of what it has yet to search.
struct RyanFoster {
    most_rows: usize,
    search: Option<Search>,
}

struct Search {
    tree: LpTree,
    /// Well above the cost of any solution: the cutoff until there is one.
    ceiling: f64,
}

impl Agent<CoverModel> for RyanFoster {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let matrix = &model.matrix;
        if matrix.row_count() > self.most_rows {
            return Step::Done;
        }
        let Search { tree, ceiling } = self.search.get_or_insert_with(|| {
            let multipliers =
                cx.best::<Dual>().map_or_else(|| matrix.cheapest_shares(), |dual| dual.multipliers().to_vec());
            let ceiling = 2.0 * matrix.dearest_total() + matrix.mean_cost();
            Search { tree: LpTree::new(matrix, model.granularity, multipliers), ceiling }
        });
        while !tree.is_exhausted() && cx.spend(100 + tree.advance(matrix, ceiling.min(cx.cutoff() - model.offset))) {}
        tree.take_solution().map(|columns| cx.write(Selection::new(columns)));
        cx.claim_bound(cx.incumbent().min(model.offset + tree.bound()));
        cx.set_priority(if proof_is_in_reach(model, cx) { 8.0 } else { 0.3 });
        if tree.is_exhausted() { Step::Done } else { Step::Continue }
    }
}
