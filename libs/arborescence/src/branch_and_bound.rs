//! Branch-and-bound on the Lagrangian, in pure Rust: relax-and-cut and elimination at every node.

mod bounding;
mod branching;
mod probing;
mod proof;

use std::sync::Arc;
use std::sync::atomic::Ordering;

use ateam::{Agent, AgentKind, Context, Item, Outlook, Param, Params, Step};
use ateam_graph::Tree;
use ateam_search::ascent::Pace;
use ateam_search::sparse::pick;
use ateam_search::{Lease, Node, work_left};
use bounding::{Bounded, Effort};
use parking_lot::Mutex;
use probing::Prober;
use proof::{Branch, Parent, Proof};

use crate::{Dual, TreeModel, Variable};

const ROUNDS: Param<usize> =
    Param::whole("rounds", 4, 1..=10_000, "the most rounds of iterations and cuts at each node");
const STEP: Param<f64> = Param::real("step", 0.05, 1e-6..=2.0, "the first step at each node, as a share of the gap");
const BLEND: Param<f64> = Param::real("blend", 0.2, 0.01..=1.0, "the most weight of one subgradient in the direction");
const TOLERANCE: Param<f64> = Param::real("tolerance", 0.3, 0.01..=1.0, "the least violation that is worth a cut");
const TRIALS: Param<usize> =
    Param::whole("trials", 6, 0..=1000, "how often both branches of a vertex are tried before its record is trusted");
const VARIABLES: Param<usize> =
    Param::whole("variables", 6000, 1..=100_000_000, "it waits until elimination leaves at most this many");
/// A node has few iterations, so its step must shrink soon.
const PATIENCE: u32 = 10;
/// A search starts over when elimination leaves less than this share of its variables.
const RESTART_SHARE: f64 = 0.6;
/// Within this gap heuristics have little left to gain, and the proof gets nearly all.
const CLOSING_GAP: f64 = 0.01;

pub(crate) fn kind<M: TreeModel>() -> AgentKind
where
    Tree: Item<M>,
{
    let build = |_: &M, params: &Params| BranchAndBound {
        effort: Effort {
            rounds: params.get(&ROUNDS),
            pace: Pace { step: params.get(&STEP), blend: params.get(&BLEND), patience: PATIENCE },
            tolerance: params.get(&TOLERANCE),
        },
        trials: params.get(&TRIALS),
        most_variables: params.get(&VARIABLES),
    };
    let kind = AgentKind::define("branch-and-bound", "Proves optimality by search on Lagrangian bounds", build);
    let kind = kind.may_read::<Dual>().writes::<Tree>().exact();
    kind.param(&ROUNDS).param(&STEP).param(&BLEND).param(&TOLERANCE).param(&TRIALS).param(&VARIABLES).into()
}

/// Reads the best dual, and prunes by the incumbent. Writes trees, and claims the bound of what it
/// has yet to search. Its copies search one tree together.
struct BranchAndBound {
    effort: Effort,
    trials: usize,
    most_variables: usize,
}

#[derive(Default)]
struct Shared {
    proof: Option<Arc<Proof>>,
    /// The incumbent and the dual that elimination was last tried with.
    seen: Option<(f64, Option<u64>)>,
}

impl<M: TreeModel> Agent<M> for BranchAndBound
where
    Tree: Item<M>,
{
    fn step(&mut self, model: &M, cx: &mut Context<M>) -> Step {
        let shared = cx.shared::<Mutex<Shared>>();
        let Some(proof) = self.current_proof(&mut shared.lock(), model, cx) else {
            // A proof ends the run, so it gets most of the CPU once it is small enough to start.
            cx.set_outlook(Outlook::Hopeless);
            return Step::Sleep;
        };
        let is_closing = cx.incumbent() - cx.bound() <= CLOSING_GAP * cx.bound().abs();
        let work = proof.work.load(Ordering::Relaxed) as f64;
        let forecast = cx.forecast(work, work_left(work, proof.frontier.progress()));
        cx.set_outlook(if is_closing { Outlook::Decisive } else { forecast.max(Outlook::Good) });
        let kept = proof.clone();
        cx.keep(move || kept.save());
        proof.frontier.search_step(cx, |cx, lease| {
            let work = self.explore(model, cx, &proof, lease);
            proof.work.fetch_add(work, Ordering::Relaxed);
            work
        })
    }
}

impl BranchAndBound {
    /// Resumes or begins a proof, or begins again if elimination leaves far fewer variables.
    fn current_proof<M: TreeModel>(&self, shared: &mut Shared, model: &M, cx: &mut Context<M>) -> Option<Arc<Proof>> {
        if let Some(resumed) = cx.resume(|saved| Proof::resume(model, saved)) {
            shared.proof = Some(Arc::new(resumed));
        }
        let dual = cx.best::<Dual>();
        let news = Some((cx.incumbent(), dual.as_ref().map(|dual| dual.serial())));
        if shared.seen != news {
            shared.seen = news;
            let program = model.program();
            let dual = dual.map_or_else(|| Dual::first_guess(program), |dual| Dual::clone(&dual));
            let pricing = dual.price(program);
            cx.spend(pricing.work);
            let keep = pricing.open_variables(program, cx.cutoff());
            let count = keep.iter().filter(|&&keep| keep).count();
            let limit = shared
                .proof
                .as_ref()
                .map_or(self.most_variables as f64, |proof| RESTART_SHARE * proof.variables.len() as f64);
            if (count as f64) < limit {
                shared.proof = Some(Arc::new(Proof::new(program, &keep, dual)));
            }
        }
        shared.proof.clone()
    }

    /// Bounds a node, and closes it or branches. Returns the work done.
    fn explore<M: TreeModel>(&self, model: &M, cx: &mut Context<M>, proof: &Proof, mut lease: Lease<Branch>) -> usize
    where
        Tree: Item<M>,
    {
        let mut work = 0;
        let cutoff = cx.cutoff().min(model.ceiling());
        let history = &proof.history;
        let (program, origins) = lease.restriction.applied_to(&lease.parent.program);
        let node = self.effort.bound(program, &lease.parent.dual, cutoff, &mut work);
        if let Some(branching) = lease.branching {
            let bound = node.as_ref().map_or(cutoff, |node| node.pricing.bound);
            history.lock().learn(branching, (bound - lease.bound()).max(0.0));
        }
        let Some(node) = node else {
            lease.close();
            return work;
        };
        lease.raise(node.pricing.bound);
        if offer_tree(model, cx, &node) {
            lease.close();
            return work;
        }

        let keep = node.pricing.open_variables(&node.program, cutoff);
        let prober = Prober { node: &node, keep: &keep, history, trials: self.trials, effort: self.effort, cutoff };
        let children: Vec<_> = match prober.best_split(&mut work) {
            Some(sides) => sides.map(|(child, branching)| (child, Some(branching))).into(),
            None => {
                branching::split(&node.program, &node.average, &keep).into_iter().map(|child| (child, None)).collect()
            }
        };
        if children.is_empty() {
            lease.give_up();
            return work;
        }
        let size = node.program.costs.len();
        let subjects = pick(&lease.parent.subjects, &origins);
        let parent = Arc::new(Parent { program: node.program, subjects, dual: node.dual });
        lease.branch(children.into_iter().map(|(restriction, branching)| {
            let subject = |&(variable, value): &(Variable, bool)| (parent.subjects[variable as usize] as usize, value);
            let decisions: Vec<_> = restriction.decisions.iter().map(subject).collect();
            let branch = Branch { parent: parent.clone(), restriction, branching };
            Node::new(node.pricing.bound, branch).holding(size).deciding(decisions)
        }));
        work
    }
}

/// Writes the node's averaged solution if that is a better tree, as it often is long before the
/// node is settled. Returns whether the node can hold no other.
fn offer_tree<M: TreeModel>(model: &M, cx: &mut Context<M>, node: &Bounded) -> bool
where
    Tree: Item<M>,
{
    let is_settled = branching::is_settled(&node.program);
    let is_chosen = |&variable: &Variable| is_settled || node.average[variable as usize] > 0.5;
    let Some(tree) = node.program.tree((0..node.average.len() as Variable).filter(is_chosen)) else { return false };
    let tree = model.lift(tree);
    if Item::check(&tree, model).is_ok_and(|cost| cost <= cx.cutoff()) {
        cx.write(tree);
    }
    is_settled
}
