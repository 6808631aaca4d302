//! Lagrangian branch-and-bound, one independent part at a time.

mod proof;

use std::sync::Arc;

use ateam::{Agent, AgentKind, Context, Outlook, Param, Params, Step};
use ateam_cover_model::toolkit::{Borrower, Limits, Searcher};
use ateam_cover_model::{CoverModel, Dual, Kind, Selection};
use ateam_search::SafeSum;
use parking_lot::Mutex;
use proof::Proof;

const ITERATIONS: Param<usize> = Param::whole("iterations", 30, 1..=100_000, "subgradient iterations at each node");
/// The work between two looks at the team's incumbent.
const SLICE: usize = 200_000;
/// A tree starts over when fixing leaves less than this share of its root's columns.
const RESTART_SHARE: f64 = 0.5;
/// LP-based searches seldom close a wider gap than this on a cover or a packing.
const GAP_IN_REACH: f64 = 0.03;
/// In partitioning they are also good heuristics, so more of the gap may be the incumbent's.
const PARTITION_GAP_IN_REACH: f64 = 0.06;

pub(super) fn kind() -> AgentKind {
    let build = |_: &CoverModel, params: &Params| BranchAndBound {
        limits: Limits::EXACT.with_node_iterations(params.get(&ITERATIONS)),
        searcher: None,
        borrower: Borrower::default(),
    };
    let kind = AgentKind::define(
        "branch-and-bound",
        "Proves optimality by search, from the team's incumbent and duals",
        build,
    );
    kind.may_read::<Dual>().writes::<Selection>().exact().leases_work().param(&ITERATIONS).into()
}

/// Reads the best dual, and prunes by the incumbent. Writes better solutions, and claims the bound of
/// what it has yet to search. Its copies search one tree together, also on workers.
struct BranchAndBound {
    limits: Limits,
    searcher: Option<Searcher>,
    borrower: Borrower,
}

/// The columns that reduced-cost fixing leaves, and the multipliers that left them.
pub(crate) fn reduced_instance(model: &CoverModel, cx: &mut Context<CoverModel>) -> (Vec<u32>, Vec<f64>) {
    cx.spend(2 * model.matrix().size());
    match cx.best::<Dual>() {
        Some(dual) => (dual.open_columns(model, cx.cutoff()), dual.multipliers().to_vec()),
        None => (model.matrix().column_ids().collect(), model.matrix().cheapest_shares()),
    }
}

/// Whether an LP-based search deserves much CPU.
pub(crate) fn proof_is_in_reach(model: &CoverModel, cx: &Context<CoverModel>) -> bool {
    match model.kind() {
        Kind::Partition => cx.incumbent() - cx.bound() <= PARTITION_GAP_IN_REACH * cx.bound().abs(),
        _ => cx.incumbent() - cx.bound() <= GAP_IN_REACH * cx.incumbent().abs(),
    }
}

impl Agent<CoverModel> for BranchAndBound {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        if cx.is_on_worker() {
            return self.borrower.step(model, cx, self.limits);
        }
        let shared = cx.shared::<Mutex<Option<Proof>>>();
        renew(&mut shared.lock(), model, cx, self.limits);
        let kept = shared.clone();
        cx.keep(move || kept.lock().as_ref().map(Proof::save));
        loop {
            let (tree, others, outlook) = match &mut *shared.lock() {
                None => {
                    cx.set_outlook(Outlook::Hopeless);
                    return Step::Sleep;
                }
                Some(proof) => match proof.present_tree(model, cx, self.limits) {
                    Some(tree) => (tree, proof.others, proof.outlook(cx)),
                    None => return cx.leave("its search is complete"),
                },
            };
            self.searcher.take_if(|searcher| !Arc::ptr_eq(&searcher.tree, &tree));
            let searcher = self.searcher.get_or_insert_with(|| tree.searcher());
            let cutoff = SafeSum::from(cx.cutoff()) - others;
            let work = searcher.serve_workers(model, cx, cutoff, outlook) + searcher.run(cutoff, SLICE);

            let mut guard = shared.lock();
            let is_current = |proof: &&mut Proof| proof.tree.as_ref().is_some_and(|own| Arc::ptr_eq(own, &tree));
            let Some(proof) = guard.as_mut().filter(is_current) else { continue };
            proof.report(searcher, work, cx);
            if searcher.has_overflowed() {
                // Any better incumbent is then reason to start over.
                proof.root_columns = usize::MAX;
                return if cx.incumbent() < proof.considered { Step::Continue } else { Step::Sleep };
            } else if tree.has_spare_nodes() {
                cx.wake_copies();
            } else if work == 0 && !tree.is_exhausted() {
                return Step::Sleep;
            }
            if !cx.spend(work + proof.size()) {
                return Step::Continue;
            }
        }
    }
}

/// Resumes or begins a proof, or begins again if a better incumbent fixes many more columns.
fn renew(shared: &mut Option<Proof>, model: &CoverModel, cx: &mut Context<CoverModel>, limits: Limits) {
    let incumbent = cx.incumbent();
    if let Some(resumed) = cx.resume(|saved| Proof::resume(model, saved, limits, incumbent)) {
        *shared = Some(resumed);
    }
    if let Some(proof) = shared {
        let improved = cx.incumbent() < proof.considered;
        proof.considered = cx.incumbent();
        if !improved || reduced_instance(model, cx).0.len() as f64 >= RESTART_SHARE * proof.root_columns as f64 {
            return;
        }
    }
    *shared = Proof::begin(model, cx);
}
