//! Branch-and-bound on the Lagrangian, in pure Rust: relax-and-cut and elimination at every node.

mod branching;

use std::sync::Arc;

use ateam::{Agent, AgentKind, Context, Item, Param, Params, Step};
use ateam_graph::Tree;
use ateam_search::{Frontier, Lease, Node, Order};
use ateam_volume::Pace;
use parking_lot::Mutex;

use crate::relaxation::Relaxation;
use crate::separation::Separator;
use crate::{Dual, Program, TreeModel, Variable};
use branching::Restriction;

const ROUNDS: Param<usize> = Param::whole("rounds", 6, 1..=10_000, "the most rounds of cuts at each node");
const STEP: Param<f64> = Param::real("step", 0.05, 1e-6..=2.0, "the first step at each node, as a share of the gap");
const VARIABLES: Param<usize> =
    Param::whole("variables", 6000, 1..=100_000_000, "it waits until elimination leaves at most this many");
/// The averaged solution needs about this many iterations to show which cuts it breaks.
const ITERATIONS_PER_ROUND: usize = 25;
/// The average is only an estimate, so a smaller violation is mostly noise.
const TOLERANCE: f64 = 0.05;
/// Steps aim this far beyond the cutoff, as a share of the bound, or they would vanish just short of it.
const OVERSHOOT: f64 = 0.001;
const MOST_GAP: f64 = 0.1;
/// A search starts over when elimination leaves less than this share of its variables.
const RESTART_SHARE: f64 = 0.6;
/// While the open nodes hold more variables than this, about 300 MB, the search goes depth first.
const ROOM: usize = 5_000_000;
/// The first trees and the first dual come before it.
const FIRST_STEP: u64 = 40;
/// A proof ends the run, so it gets most of the CPU once it is small enough to start.
const PROOF_PRIORITY: f64 = 6.0;
const WAITING_PRIORITY: f64 = 0.1;

pub(crate) fn kind<M: TreeModel>() -> AgentKind
where
    Tree: Item<M>,
{
    let build = |_: &M, params: &Params| BranchAndBound {
        rounds: params.get(&ROUNDS),
        pace: Pace { step: params.get(&STEP), blend: 0.1, patience: 10 },
        most_variables: params.get(&VARIABLES),
    };
    let kind = AgentKind::define("branch-and-bound", "Proves optimality by search on Lagrangian bounds", build);
    let kind = kind.may_read::<Dual>().writes::<Tree>().exact().starts_after(FIRST_STEP);
    kind.param(&ROUNDS).param(&STEP).param(&VARIABLES).into()
}

/// Reads the best dual, and prunes by the incumbent. Writes trees, and claims the bound of what it
/// has yet to search. Its copies search one tree together.
struct BranchAndBound {
    rounds: usize,
    pace: Pace,
    most_variables: usize,
}

/// A node: its parent's program and multipliers, and how it differs.
struct Branch {
    parent: Arc<(Program, Dual)>,
    restriction: Restriction,
}

#[derive(Default)]
struct Shared {
    /// With the number of variables at its root.
    proof: Option<(Frontier<Branch>, usize)>,
    /// The incumbent and the dual that elimination was last tried with.
    seen: Option<(f64, Option<u64>)>,
}

impl<M: TreeModel> Agent<M> for BranchAndBound
where
    Tree: Item<M>,
{
    fn step(&mut self, model: &M, cx: &mut Context<M>) -> Step {
        let shared = cx.shared::<Mutex<Shared>>();
        let Some(frontier) = self.current_frontier(&mut shared.lock(), model, cx) else {
            cx.set_priority(WAITING_PRIORITY);
            return Step::Sleep;
        };
        cx.set_priority(PROOF_PRIORITY);
        let mut next = Step::Sleep;
        while let Some(lease) = frontier.take(cx.cutoff()) {
            let work = self.explore(model, cx, lease);
            if !cx.spend(work) {
                next = Step::Continue;
                break;
            }
        }
        // The frontier first: a tree lowers the incumbent before its node closes.
        let is_exhausted = frontier.is_exhausted();
        let open = frontier.bound();
        cx.claim_bound(open.min(cx.incumbent()));
        if frontier.waiting() > 0 {
            cx.wake_copies();
        }
        if is_exhausted { Step::Done } else { next }
    }
}

impl BranchAndBound {
    fn current_frontier<M: TreeModel>(
        &self,
        shared: &mut Shared,
        model: &M,
        cx: &mut Context<M>,
    ) -> Option<Frontier<Branch>> {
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
            let limit =
                shared.proof.as_ref().map_or(self.most_variables as f64, |proof| RESTART_SHARE * proof.1 as f64);
            if (count as f64) < limit {
                let smaller = program.restricted(&keep).0;
                let restriction = Restriction::keeping(vec![true; smaller.costs.len()]);
                let root = Branch { parent: Arc::new((smaller, dual)), restriction };
                shared.proof = Some((Frontier::new(root, Order::BestFirst { room: ROOM }), count));
            }
        }
        shared.proof.as_ref().map(|proof| proof.0.clone())
    }

    /// Bounds a node, and closes it or branches. Returns the work done.
    fn explore<M: TreeModel>(&self, model: &M, cx: &mut Context<M>, mut lease: Lease<Branch>) -> usize
    where
        Tree: Item<M>,
    {
        let program = lease.restriction.applied_to(&lease.parent.0);
        if branching::has_unmet_row(&program) {
            lease.close();
            return 10 * program.costs.len();
        }
        let mut dual = lease.parent.1.clone();
        let mut pricing = dual.price(&program);
        let mut work = 3 * pricing.work;
        let mut average = vec![0.0; program.costs.len()];
        let cutoff = cx.cutoff().min(model.ceiling());
        if pricing.bound <= cutoff && !branching::is_settled(&program) {
            let mut relaxation = Relaxation::whole(&program, &dual);
            work += self.climb(&mut relaxation, pricing.bound, cutoff);
            dual = relaxation.dual();
            average = relaxation.average;
            pricing = dual.price(&program);
        }
        lease.raise(pricing.bound);
        if pricing.bound > cutoff {
            lease.close();
            return work;
        }

        // The average is often a tree long before the node is settled, and a settled node is one at most.
        let is_settled = branching::is_settled(&program);
        let chosen = (0..average.len() as Variable).filter(|&variable| is_settled || average[variable as usize] > 0.5);
        let tree = program.tree(chosen);
        let is_known = is_settled && tree.is_some();
        if let Some(tree) = tree.filter(|tree| Item::check(tree, model).is_ok_and(|cost| cost <= cx.cutoff())) {
            cx.write(tree);
        }

        match branching::split(&program, &average, pricing.open_variables(&program, cutoff)) {
            _ if is_known => lease.close(),
            Some(children) => {
                let size = program.costs.len();
                let parent = Arc::new((program, dual));
                let node = |restriction| {
                    Node::new(pricing.bound, Branch { parent: parent.clone(), restriction }).holding(size)
                };
                lease.branch(children.into_iter().map(node));
            }
            None => lease.give_up(),
        }
        work
    }

    /// Relax-and-cut, until the bound passes the cutoff or plainly will not. Returns the work done.
    fn climb(&self, relaxation: &mut Relaxation, first_bound: f64, cutoff: f64) -> usize {
        if let Some(volume) = relaxation.multipliers.volume() {
            volume.set_pace(self.pace);
        }
        let mut work = 0;
        let mut reached = first_bound;
        for _ in 0..self.rounds {
            for _ in 0..ITERATIONS_PER_ROUND {
                let scale = reached.abs().max(f64::MIN_POSITIVE);
                work += relaxation.iterate((cutoff - reached).min(MOST_GAP * scale) + OVERSHOOT * scale);
                reached = reached.max(relaxation.reached);
                if reached > cutoff {
                    return work;
                }
            }
            let mut separator = Separator::new(&relaxation.core, &relaxation.average, TOLERANCE);
            for commodity in 0..relaxation.core.demands.len() {
                for cut in separator.separate(&relaxation.core, &relaxation.average, commodity, 1) {
                    relaxation.offer(Arc::new(cut), TOLERANCE);
                }
            }
            work += separator.work + relaxation.tidy();
        }
        work
    }
}
