//! LP-based branch-and-bound for partitioning and packing, in pure Rust.

use std::sync::{Arc, OnceLock};

use ateam::{Agent, AgentKind, Context, Outlook, Param, Params, Step};
use ateam_cover_model::{CoverModel, Dual, Kind, Selection};
use ateam_search::SafeSum;

use super::branch_and_bound::proof_is_in_reach;
use crate::agents::prove::kernels::lp_tree::{LpSearcher, LpTree, MOST_ROWS};

const ROWS: Param<usize> =
    Param::whole("rows", 2000, 1..=MOST_ROWS, "it leaves a model with more rows, as memory grows with their square");

pub(super) fn kind() -> AgentKind {
    let build = |_: &CoverModel, params: &Params| RyanFoster { most_rows: params.get(&ROWS), searcher: None };
    let kind = AgentKind::define("ryan-foster", "Proves optimality by LP bounds, branching on pairs of rows", build);
    let kind = kind.only_for(&["partition", "packing"]).exact();
    kind.may_read::<Dual>().writes::<Selection>().param(&ROWS).into()
}

/// Starts from the best dual, and prunes by the incumbent. Writes better solutions, and claims the
/// bound of what it has yet to search. Its copies search one tree together.
struct RyanFoster {
    most_rows: usize,
    /// With a cost well above that of any solution: the cutoff until there is one.
    searcher: Option<(LpSearcher, f64)>,
}

impl Agent<CoverModel> for RyanFoster {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let matrix = model.matrix();
        if matrix.row_count() > self.most_rows {
            return cx.leave(format!(
                "the model has {} rows, and it takes {} at most",
                matrix.row_count(),
                self.most_rows
            ));
        }
        let (searcher, ceiling) = self.searcher.get_or_insert_with(|| {
            let shared = cx.shared::<OnceLock<Arc<LpTree>>>();
            let tree = shared.get_or_init(|| kept_tree(model, cx));
            (LpSearcher::new(tree.clone()), 2.0 * matrix.dearest_total().upper() + matrix.mean_cost())
        });
        let has_nodes = loop {
            let cutoff = SafeSum::from(cx.cutoff()) - model.constant();
            let cutoff = if cutoff.exceeds(*ceiling) { (*ceiling).into() } else { cutoff };
            match searcher.advance(matrix, cutoff) {
                Some(work) if cx.spend(100 + work) => {}
                work => break work.is_some(),
            }
        };
        if let Some(columns) = searcher.take_solution() {
            cx.write(Selection::new(columns));
        }

        // The frontier first: a searcher records a solution before it closes the node.
        let LpTree { frontier, record, .. } = &*searcher.tree;
        let is_exhausted = frontier.is_exhausted();
        let open = (model.constant() + frontier.bound()).lower();
        cx.claim_bound(open.min((model.constant() + record.cost()).nearest()).min(cx.incumbent()));
        // Where the gap is small this search is the quickest way to close it; elsewhere it only lifts the bound.
        // Its dives find good partitions, so there it has as much time as a heuristic.
        cx.set_outlook(match model.kind() {
            _ if proof_is_in_reach(model, cx) => Outlook::Decisive,
            Kind::Partition => Outlook::Fair,
            _ => Outlook::Poor,
        });
        if frontier.waiting() > 0 {
            cx.wake_copies();
        }
        match (is_exhausted, has_nodes) {
            (true, _) => cx.leave("its search is complete"),
            (false, true) => Step::Continue,
            (false, false) => Step::Sleep,
        }
    }
}

/// The tree that the run resumes, or else a new one.
fn kept_tree(model: &CoverModel, cx: &mut Context<CoverModel>) -> Arc<LpTree> {
    let matrix = model.matrix();
    let tree = Arc::new(cx.resume(|saved| LpTree::resume(model, saved)).unwrap_or_else(|| {
        let multipliers =
            cx.best::<Dual>().map_or_else(|| matrix.cheapest_shares(), |dual| dual.multipliers().to_vec());
        LpTree::new(matrix, model.granularity(), multipliers)
    }));
    let kept = tree.clone();
    cx.keep(move || kept.save());
    tree
}
