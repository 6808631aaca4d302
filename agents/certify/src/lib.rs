//! The agent `certify`: a branch-and-bound on the user's own formula, which logs each step for VeriPB.
//!
//! At each node the rows, times whole multipliers, are added to the demand for a better solution. That
//! one constraint holds everywhere, and unit propagation on it is exactly pruning and reduced-cost
//! fixing. So a node is one `pol` line, and a closed one is a clause that the checker finds by `rup`.
//!
//! This crate is internal to ateam: its interface may change in any release.

mod ascent;
mod cuts;
mod node;
mod part;
mod pdhg;
mod root;
mod search;

use std::sync::atomic::Ordering;

use ateam::{Agent, AgentKind, Context, Model, Outlook, Proof, Step};
use ateam_search::work_left;
use search::{Search, Searcher};

/// A tree is likely to close a gap below this; a wider one is better left to the heuristics.
const GAP_IN_REACH: f64 = 0.12;

/// The agent, for any model whose instances have a [formula](ateam::Certifiable::formula).
pub fn kind<M: Model>() -> AgentKind {
    let build = |_: &M, _: &_| Certify(Searcher::default());
    AgentKind::define("certify", "Searches the user's own model, and logs each step for a certificate", build)
        .logs_proof()
        .into()
}

/// Searches until the proof is finished, with no team.
pub fn search_alone(proof: &Proof) {
    let (search, mut searcher) = (Search::default(), Searcher::default());
    while !proof.is_finished() && searcher.advance(&search, proof).is_some() {}
}

struct Certify(Searcher);

impl<M: Model> Agent<M> for Certify {
    fn step(&mut self, _: &M, cx: &mut Context<M>) -> Step {
        let Some(proof) = cx.proof() else { return cx.leave("the run has no certificate") };
        let search = cx.shared::<Search>();
        let outlook = outlook(&search, cx);
        cx.set_outlook(outlook);
        while !proof.is_finished() {
            let Some(work) = self.0.advance(&search, &proof) else { return Step::Sleep };
            if !cx.spend(work) {
                cx.wake_copies();
                return Step::Continue;
            }
        }
        cx.leave("the proof is finished")
    }
}

fn outlook<M: Model>(search: &Search, cx: &mut Context<M>) -> Outlook {
    let Some(tree) = search.tree.get() else { return Outlook::Decisive };
    let work = search.tree_work.load(Ordering::Relaxed) as f64;
    if cx.forecast(work, work_left(work, tree.progress())) == Outlook::Hopeless {
        // A tree that does not end adds nothing to the certificate, and another agent's proof may.
        Outlook::Hopeless
    } else if cx.incumbent() - cx.bound() <= GAP_IN_REACH * cx.incumbent().abs() {
        Outlook::Decisive
    } else {
        Outlook::Good
    }
}
