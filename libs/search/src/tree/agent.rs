//! The exact agent of a Lagrangian tree. Its copies search one tree together, also on workers.

use std::sync::Arc;

use ateam::{Agent, AgentDefinition, AgentKind, Context, Granularity, Item, Model, Outlook, Step};
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use super::lending::{Borrower, Serving};
use super::{Outline, SavedTree, Searcher, Subproblem, Tree};
use crate::ascent::Ascent;
use crate::{OpenNodes, Order, SafeSum, work_left};

type Solution<S> = <<S as Exact>::Model as Model>::Solution;

/// A subproblem whose tree can settle a whole model.
pub trait Exact: Subproblem<Oracle: Send> + Send + Sync + 'static {
    /// The model.
    type Model: Model;

    /// While the open nodes hold more [entries](Subproblem::size) than this, the search goes depth first.
    const ROOM: usize;

    /// A tree starts over when a better incumbent leaves a root with less than this share of its variables.
    const RESTART_SHARE: f64 = 0.0;

    /// The step between the model's costs.
    fn granularity(model: &Self::Model) -> Granularity;

    /// What every solution costs beside what the subproblems count.
    fn constant(_model: &Self::Model) -> SafeSum {
        SafeSum::ZERO
    }

    /// Why the model does not suit a tree, if it does not.
    fn misfit(model: &Self::Model) -> Option<String>;

    /// What is left of the model by the team's incumbent and duals.
    fn root(model: &Arc<Self::Model>, cx: &mut Context<Self::Model>) -> Root<Self>;

    /// The subproblem of an outline, with at least one of its optima; `None` if it does not fit the model.
    fn rebuild(model: &Arc<Self::Model>, outline: &Outline) -> Option<Self>;

    /// The solution with these variables at 1. It is checked before it counts.
    fn solution(model: &Self::Model, ones: Vec<u32>) -> Solution<Self>;

    /// May write a solution that is near a node's relaxed one.
    fn round(&self, _ascent: &Ascent<Self::Oracle>, _cx: &mut Context<Self::Model>) {}

    /// The tree's chances while its end is not [forecast](Context::forecast) to fit the run's budget. Once it is, it gets
    /// at least what the forecast gives.
    fn outlook(model: &Self::Model, cx: &mut Context<Self::Model>, forecast: Outlook) -> Outlook;

    /// The variable that a decision is about, in a checkpoint that has nodes and no root.
    fn stored_variable(_model: &Self::Model, subject: usize) -> Option<usize> {
        Some(subject)
    }
}

/// How a proof can begin.
pub enum Root<S> {
    /// With a subproblem that holds every solution that beats the incumbent, and multipliers for its rows.
    Open(S, Vec<f64>),
    /// It need not: nothing beats the incumbent.
    Closed,
    /// Not until the team has a better incumbent or dual.
    Premature,
    /// Never, for this reason.
    Misfit(String),
}

/// Prunes by the incumbent, writes better solutions, and claims the bound of what it has yet to search.
pub struct BranchAndBound<S: Exact> {
    searcher: Option<(Arc<Proof<S>>, Searcher<S>)>,
    borrower: Borrower<S>,
}

struct Proof<S> {
    tree: Tree<S>,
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
#[serde(untagged)]
enum SavedProof {
    Whole {
        tree: SavedTree,
        ceiling: Option<f64>,
        work: f64,
    },
    /// As some checkpoints of version 3 have it. Any root will do, as each holds all better solutions.
    Nodes(OpenNodes),
}

impl<S: Exact> BranchAndBound<S> {
    /// The kind `branch-and-bound`, to which the family adds what it reads.
    pub fn define(summary: &'static str) -> AgentDefinition<S::Model> {
        let build = |_: &S::Model, _: &_| Self { searcher: None, borrower: Borrower::default() };
        AgentKind::define("branch-and-bound", summary, build).writes::<Solution<S>>().exact().leases_work()
    }
}

impl<S: Exact> Agent<S::Model> for BranchAndBound<S> {
    fn step(&mut self, _: &S::Model, cx: &mut Context<S::Model>) -> Step {
        let model = &cx.model();
        if let Some(reason) = S::misfit(model) {
            return cx.leave(reason);
        } else if cx.is_on_worker() {
            return self.borrower.step(cx, S::granularity(model), &|outline| S::rebuild(model, outline));
        }
        let proof = match Proof::<S>::current(model, cx) {
            Ok(proof) => proof,
            Err(step) => return step,
        };
        self.searcher.take_if(|(own, _)| !Arc::ptr_eq(own, &proof));
        let begin = || (proof.clone(), Searcher::new(proof.tree.frontier.clone(), S::granularity(model)));
        let (_, searcher) = self.searcher.get_or_insert_with(begin);

        let checking = proof.serve_workers(model, cx);
        cx.spend(checking);
        let (searching, has_node) = proof.search(searcher, model, cx);

        // The frontier first: a solution lowers the ceiling before its node closes.
        let is_exhausted = proof.tree.frontier.is_exhausted();
        let open = (S::constant(model) + proof.tree.frontier.bound()).lower();
        let mut standing = proof.standing.lock();
        cx.claim_bound(open.min(standing.ceiling).min(cx.incumbent()));
        standing.work += (checking + searching) as f64;
        drop(standing);
        let outlook = proof.outlook(model, cx);
        cx.set_outlook(outlook);
        if proof.tree.frontier.waiting() > 0 && !searcher.overflowed {
            cx.wake_copies();
        }
        match (is_exhausted, (has_node || checking > 0) && !searcher.overflowed) {
            (true, _) => cx.leave(COMPLETE),
            (false, true) => Step::Continue,
            (false, false) => Step::Sleep,
        }
    }
}

const COMPLETE: &str = "its search is complete";

impl<S: Exact> Proof<S> {
    const ORDER: Order = Order::BestFirst { room: S::ROOM };

    /// Resumes or begins a proof, or begins again if a better incumbent fixes many more variables.
    fn current(model: &Arc<S::Model>, cx: &mut Context<S::Model>) -> Result<Arc<Self>, Step> {
        let shared = cx.shared::<Mutex<Option<Arc<Self>>>>();
        let mut shared = shared.lock();
        let incumbent = cx.incumbent();
        if let Some(proof) = &*shared {
            let considered = std::mem::replace(&mut proof.standing.lock().considered, incumbent);
            if incumbent >= considered || S::RESTART_SHARE == 0.0 {
                return Ok(proof.clone());
            }
        }
        let (root, multipliers) = match S::root(model, cx) {
            Root::Open(root, multipliers) => (root, multipliers),
            Root::Closed => {
                cx.claim_bound(cx.incumbent());
                return Err(cx.leave(COMPLETE));
            }
            Root::Premature => return shared.clone().ok_or(Step::Sleep),
            Root::Misfit(reason) => return Err(cx.leave(reason)),
        };
        if let Some(proof) = &*shared
            && root.variables().len() as f64 >= S::RESTART_SHARE * proof.tree.root_variables() as f64
        {
            return Ok(proof.clone());
        }
        let resumed = cx.resume(|saved| Self::resume(model, saved, (&root, &multipliers), incumbent));
        let (tree, ceiling, work) =
            resumed.unwrap_or_else(|| (Tree::new(root, multipliers, Self::ORDER), incumbent, 0.0));
        let proof = Arc::new(Self { tree, standing: Mutex::new(Standing { ceiling, considered: incumbent, work }) });
        let kept = proof.clone();
        cx.keep(move || kept.save());
        Ok(shared.insert(proof).clone())
    }

    fn save(&self) -> SavedProof {
        // The tree first: a solution lowers the ceiling before its node closes.
        let tree = self.tree.save();
        let Standing { ceiling, work, .. } = *self.standing.lock();
        SavedProof::Whole { tree, ceiling: ceiling.is_finite().then_some(ceiling), work }
    }

    /// The tree, its ceiling and its work.
    fn resume(
        model: &Arc<S::Model>,
        saved: SavedProof,
        (root, multipliers): (&S, &[f64]),
        incumbent: f64,
    ) -> Option<(Tree<S>, f64, f64)> {
        let (tree, ceiling, work) = match saved {
            SavedProof::Whole { tree, ceiling, work } => {
                (tree.starting_from(&root.rows(), multipliers), ceiling.unwrap_or(f64::INFINITY), work)
            }
            SavedProof::Nodes(nodes) => {
                let nodes = nodes.renumbered(|subject| S::stored_variable(model, subject))?;
                (SavedTree::below(root, multipliers, nodes), incumbent, 0.0)
            }
        };
        Some((Tree::resume(tree, Self::ORDER, &|outline| S::rebuild(model, outline))?, ceiling, work))
    }

    /// Searches until the step is spent. Returns the work done, and false if no node was left to take.
    fn search(&self, searcher: &mut Searcher<S>, model: &S::Model, cx: &mut Context<S::Model>) -> (usize, bool) {
        let mut total = 0;
        loop {
            match searcher.advance(Self::cutoff(model, cx), 1, |_, ones| self.report(model, cx, ones)) {
                Some(work) => {
                    if let Some((node, ascent)) = searcher.nearly_bounded() {
                        node.round(ascent, cx);
                    }
                    total += work;
                    if !cx.spend(work) || searcher.overflowed {
                        return (total, true);
                    }
                }
                None if self.tree.lender.take_back() => {}
                None => return (total, false),
            }
        }
    }

    fn cutoff(model: &S::Model, cx: &Context<S::Model>) -> SafeSum {
        SafeSum::from(cx.cutoff()) - S::constant(model)
    }

    /// A row of real numbers is relaxed by its rounding error on the way down, so a leaf may just miss it.
    fn report(&self, model: &S::Model, cx: &mut Context<S::Model>, ones: Vec<u32>) {
        let solution = S::solution(model, ones);
        if let Ok(cost) = solution.check(model) {
            let mut standing = self.standing.lock();
            standing.ceiling = standing.ceiling.min(cost);
            cx.write(solution);
        }
    }

    fn outlook(&self, model: &S::Model, cx: &mut Context<S::Model>) -> Outlook {
        let work = self.standing.lock().work;
        let forecast = cx.forecast(work, work_left(work, self.tree.frontier.progress()));
        let own = S::outlook(model, cx, forecast);
        if forecast >= Outlook::Good { own.max(forecast) } else { own }
    }

    /// Checks what workers have done, and lends them more. Returns the work done.
    fn serve_workers(&self, model: &Arc<S::Model>, cx: &mut Context<S::Model>) -> usize {
        let serving = Serving {
            frontier: &self.tree.frontier,
            cutoff: Self::cutoff(model, cx),
            outlook: self.outlook(model, cx),
            rebuild: &|outline: &Outline| S::rebuild(model, outline),
            found: &mut |cx, _, ones| self.report(model, cx, ones),
        };
        self.tree.lender.serve(cx, serving)
    }
}
