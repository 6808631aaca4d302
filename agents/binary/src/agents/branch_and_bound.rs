//! Lagrangian branch-and-bound, best bound first.

use std::sync::Arc;

use ateam::{Agent, AgentKind, Context, Outlook, Step};
use ateam_search::Order;
use ateam_search::tree::lending::Serving;
use ateam_search::tree::{Outline, SavedTree};
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use crate::kernels::tree::{Borrower, Searcher, Tree, advance, is_solution, plant_proof, rebuild};
use crate::{Assignment, BinaryModel, Dual};

/// A model larger than this is beyond any tree.
const MOST_ENTRIES: usize = 2_000_000;
/// While the open nodes hold more entries than this, about 300 MB, the search goes depth first.
const ORDER: Order = Order::BestFirst { room: 20_000_000 };
/// A tree starts over when fixing leaves less than this share of its root's variables.
const RESTART_SHARE: f64 = 0.6;
/// Before this much work, about 50 ms, the guess at a tree's size means nothing.
const TRIAL_WORK: f64 = 5e7;
/// A tree is promising while its guessed remaining work is below this: about a minute.
const PROMISING_WORK: f64 = 5e10;

pub(super) fn kind() -> AgentKind {
    let summary = "Proves optimality by search, from the team's incumbent and duals";
    let kind = AgentKind::define("branch-and-bound", summary, |_, _| BranchAndBound::default());
    kind.may_read::<Dual>().writes::<Assignment>().exact().leases_work().starts_after(20).into()
}

/// Reads the best dual, and prunes by the incumbent. Writes better solutions, and claims the bound
/// of what it has yet to search. Its copies search one tree together, also on workers.
#[derive(Default)]
struct BranchAndBound {
    searcher: Option<(Arc<Proof>, Searcher)>,
    borrower: Borrower,
}

struct Proof {
    tree: Tree,
    standing: Mutex<Standing>,
}

struct Standing {
    /// Nothing is proved about solutions that cost this much: the incumbent at the root, or one found since.
    ceiling: f64,
    /// The last incumbent for which a restart was considered.
    considered: f64,
    work: f64,
}

#[derive(Serialize, Deserialize)]
struct SavedProof {
    tree: SavedTree,
    ceiling: Option<f64>,
    work: f64,
}

impl Proof {
    fn report(&self, model: &BinaryModel, cx: &mut Context<BinaryModel>, ones: Vec<u32>) {
        let mut standing = self.standing.lock();
        standing.ceiling = standing.ceiling.min(model.total(&ones).nearest());
        cx.write(Assignment::new(ones));
    }

    fn outlook(&self) -> Outlook {
        let work = self.standing.lock().work;
        let remaining = ateam_search::work_left(work, self.tree.frontier.progress());
        // Even a hopeless tree lifts the bound.
        if work < TRIAL_WORK || remaining < PROMISING_WORK { Outlook::Good } else { Outlook::Poor }
    }

    /// Checks what workers have done, and lends them more. Returns the work done.
    fn serve_workers(&self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> usize {
        let serving = Serving {
            frontier: &self.tree.frontier,
            cutoff: model.room(cx.cutoff()),
            outlook: self.outlook(),
            rebuild: &|outline: &Outline| rebuild(model, outline),
            found: &mut |cx, _, ones| {
                if is_solution(model, &ones) {
                    self.report(model, cx, ones);
                }
            },
        };
        self.tree.lender.serve(cx, serving)
    }

    fn save(&self) -> SavedProof {
        // The tree first: a solution lowers the ceiling before its node closes.
        let tree = self.tree.save();
        let standing = self.standing.lock();
        SavedProof { tree, ceiling: Some(standing.ceiling).filter(|ceiling| ceiling.is_finite()), work: standing.work }
    }

    fn resume(model: &BinaryModel, SavedProof { tree, ceiling, work }: SavedProof, incumbent: f64) -> Option<Self> {
        let tree = Tree::resume(tree, ORDER, &|outline| rebuild(model, outline))?;
        let standing = Standing { ceiling: ceiling.unwrap_or(f64::INFINITY), considered: incumbent, work };
        Some(Self { tree, standing: Mutex::new(standing) })
    }
}

impl Agent<BinaryModel> for BranchAndBound {
    fn step(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Step {
        if model.system().size() > MOST_ENTRIES {
            return cx.leave(format!("the model has more than {MOST_ENTRIES} entries"));
        } else if cx.is_on_worker() {
            return self.borrower.step(cx, model.granularity, &|outline| rebuild(model, outline));
        }
        let Some(proof) = current_proof(model, cx) else {
            cx.claim_bound(cx.incumbent());
            return cx.leave("its search is complete");
        };
        self.searcher.take_if(|(own, _)| !Arc::ptr_eq(own, &proof));
        let begin = || (proof.clone(), Searcher::new(proof.tree.frontier.clone(), model.granularity));
        let (_, searcher) = self.searcher.get_or_insert_with(begin);
        let checking = proof.serve_workers(model, cx);
        cx.spend(checking);
        let mut total = checking;
        let has_node = loop {
            match advance(searcher, model, model.room(cx.cutoff()), |ones| proof.report(model, cx, ones)) {
                Some(work) => {
                    total += work;
                    if !cx.spend(work) || searcher.overflowed {
                        break true;
                    }
                }
                None if proof.tree.lender.take_back() => {}
                None => break checking > 0,
            }
        };

        // The frontier first: a solution lowers the ceiling before its node closes.
        let is_exhausted = proof.tree.frontier.is_exhausted();
        let open = (model.part.cost + proof.tree.frontier.bound()).lower();
        let mut standing = proof.standing.lock();
        cx.claim_bound(open.min(standing.ceiling));
        standing.work += total as f64;
        drop(standing);
        cx.set_outlook(proof.outlook());
        if proof.tree.frontier.waiting() > 0 && !searcher.overflowed {
            cx.wake_copies();
        }
        match (is_exhausted, has_node && !searcher.overflowed) {
            (true, _) => cx.leave("its search is complete"),
            (false, true) => Step::Continue,
            (false, false) => Step::Sleep,
        }
    }
}

/// Resumes or begins a proof, or begins again if a better incumbent fixes many more variables. `None` if
/// fixing alone rules out anything better.
fn current_proof(model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Option<Arc<Proof>> {
    let shared = cx.shared::<Mutex<Option<Arc<Proof>>>>();
    let mut shared = shared.lock();
    let ceiling = cx.incumbent();
    if let Some(resumed) = cx.resume(|saved| Proof::resume(model, saved, ceiling)) {
        *shared = Some(kept(resumed, cx));
    }
    if let Some(proof) = &*shared {
        let considered = std::mem::replace(&mut proof.standing.lock().considered, ceiling);
        if ceiling >= considered {
            return shared.clone();
        }
    }
    let multipliers = super::best_multipliers(model, cx);
    let part = super::reduced_part(model, cx, &multipliers)?;
    let root_variables = part.variables.len();
    if shared.as_ref().is_none_or(|proof| (root_variables as f64) < RESTART_SHARE * proof.tree.root_variables() as f64)
    {
        let standing = Mutex::new(Standing { ceiling, considered: ceiling, work: 0.0 });
        *shared = Some(kept(Proof { tree: plant_proof(part, &multipliers, ORDER), standing }, cx));
    }
    shared.clone()
}

fn kept(proof: Proof, cx: &mut Context<BinaryModel>) -> Arc<Proof> {
    let proof = Arc::new(proof);
    let kept = proof.clone();
    cx.keep(move || kept.save());
    proof
}
