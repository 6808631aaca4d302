//! Branch-and-bound with Lagrangian bounds, after Etcheberry and Beasley.
//!
//! Each node has its own compacted subproblem, so nodes get cheaper as fixing bites. Everything that
//! prunes, fixes or bounds is here. A [`Subproblem`] only narrows, ascends and picks a variable.

use std::sync::Arc;

use ateam::Granularity;
use ateam_search::{Frontier, Lease, Node, Order};
use ateam_sum::SafeSum;

use crate::{Fixing, Pricing};

/// A searcher gives up when the subproblems on its path hold this many entries: up to 200 MB.
const MOST_ENTRIES: usize = 15_000_000;

/// The share of a node's subtree that is guessed to lie under the child that takes the variable.
const UP_SHARE: f64 = 0.3;

/// The work of closing a node by the bound that it came with.
const PRUNING_WORK: usize = 10;

/// What is left of a model at one node.
pub trait Subproblem: Sized {
    /// The search for its best multipliers.
    type Ascent;

    /// Where costs have a finer step than this share of the cutoff, the ascent aims as if they had not.
    const LEAST_OVERSHOOT: f64;

    /// Whether a searcher goes straight on with a child, as a best-first tree needs to reach solutions.
    const PLUNGES: bool;

    /// How many entries it holds.
    fn size(&self) -> usize;

    /// The cost of what was fixed on the way here.
    fn fixed_cost(&self) -> SafeSum;

    /// A cost that none of its solutions exceeds, if that is of use.
    fn ceiling(&self) -> Option<SafeSum>;

    /// What some fixings leave, with at least one of its optima. `multipliers` are this one's.
    fn narrow(&self, fixings: &[Fixing], multipliers: &[f64], is_root: bool) -> (Narrowed<Self>, usize);

    /// One step toward `target`. Returns the work done.
    fn iterate(&self, ascent: &mut Self::Ascent, target: f64) -> usize;

    /// The best multipliers so far, and their bound as a plain float sum.
    fn best(ascent: &Self::Ascent) -> (&[f64], f64);

    /// What some multipliers prove, fixed cost apart.
    fn price(&self, multipliers: &[f64]) -> Pricing;

    /// The work of ending a node whose last iteration took `iteration`, early or after all of them.
    fn closing_work(&self, iteration: usize, is_early: bool) -> usize;

    /// The variable to branch on, among those that are open.
    fn choose(&self, ascent: &Self::Ascent, open: impl Iterator<Item = u32>) -> Option<u32>;
}

/// What fixing leaves of a subproblem.
pub enum Narrowed<S: Subproblem> {
    /// No solution.
    Infeasible,
    /// One solution: its cost, and its variables at 1 in the root's outer numbering.
    Solved(SafeSum, Vec<u32>),
    /// A subproblem, with an ascent and the number of iterations that it is to get.
    Open(S, S::Ascent, usize),
}

struct Parent<S> {
    subproblem: S,
    multipliers: Vec<f64>,
    path_entries: usize,
}

/// An open node: its parent, and what to fix in it.
pub struct Branch<S> {
    parent: Arc<Parent<S>>,
    fixings: Vec<Fixing>,
    is_root: bool,
}

/// A tree whose root is all of a subproblem.
pub fn plant<S>(subproblem: S, multipliers: Vec<f64>, order: Order) -> Frontier<Branch<S>> {
    let parent = Arc::new(Parent { subproblem, multipliers, path_entries: 0 });
    Frontier::new(Branch { parent, fixings: Vec::new(), is_root: true }, order)
}

/// The node whose bound is being raised.
struct Active<S: Subproblem> {
    lease: Lease<Branch<S>>,
    subproblem: S,
    ascent: S::Ascent,
    iterations_left: usize,
    path_entries: usize,
    /// False once the ascent has passed the cutoff by rounding alone.
    trusts_ascent: bool,
}

/// One worker on a tree.
pub struct Searcher<S: Subproblem> {
    /// The open nodes, which it shares with the tree's other searchers.
    pub frontier: Frontier<Branch<S>>,
    granularity: Granularity,
    next: Option<Lease<Branch<S>>>,
    active: Option<Active<S>>,
    /// Whether it has gone too deep to go on.
    pub overflowed: bool,
    /// How many nodes it has bounded.
    pub nodes: usize,
}

impl<S: Subproblem> Searcher<S> {
    /// A worker that has yet to take a node.
    pub fn new(frontier: Frontier<Branch<S>>, granularity: Granularity) -> Self {
        Self { frontier, granularity, next: None, active: None, overflowed: false, nodes: 0 }
    }

    /// Enters a node, or works on one for about `budget`, in search of solutions that cost at most
    /// `cutoff`. `report` gets any before its node closes. Returns the work done, or `None` if no
    /// node is to be had.
    pub fn advance(&mut self, cutoff: SafeSum, budget: usize, report: impl FnOnce(SafeSum, Vec<u32>)) -> Option<usize> {
        if let Some(active) = self.active.take() {
            return Some(self.raise_bound(active, cutoff, budget));
        }
        // Depth first, dear nodes come in long runs, so they are pruned one a call and counted as work.
        let pruned_above = if S::PLUNGES { cutoff.upper() } else { f64::INFINITY };
        let lease = self.next.take().or_else(|| self.frontier.take(pruned_above))?;
        if !S::PLUNGES && SafeSum::from(lease.bound()).exceeds(cutoff) {
            lease.close();
            return Some(PRUNING_WORK);
        }
        Some(self.enter(lease, cutoff, report))
    }

    fn enter(&mut self, lease: Lease<Branch<S>>, cutoff: SafeSum, report: impl FnOnce(SafeSum, Vec<u32>)) -> usize {
        let parent = &*lease.parent;
        let (narrowed, work) = parent.subproblem.narrow(&lease.fixings, &parent.multipliers, lease.is_root);
        match narrowed {
            Narrowed::Infeasible => lease.close(),
            Narrowed::Solved(cost, ones) => {
                if !cost.exceeds(cutoff) {
                    report(cost, ones);
                }
                lease.close();
            }
            Narrowed::Open(subproblem, ascent, iterations_left) => {
                // The parent's subproblem goes with its last child.
                let freed = if Arc::strong_count(&lease.parent) == 1 { parent.subproblem.size() } else { 0 };
                let path_entries = parent.path_entries.saturating_sub(freed) + subproblem.size();
                self.overflowed = path_entries > MOST_ENTRIES;
                self.nodes += 1;
                self.active =
                    Some(Active { lease, subproblem, ascent, iterations_left, path_entries, trusts_ascent: true });
            }
        }
        work
    }

    fn raise_bound(&mut self, mut active: Active<S>, cutoff: SafeSum, budget: usize) -> usize {
        let room = cutoff - active.subproblem.fixed_cost();
        let rough_room = room.nearest();
        // Aiming beyond the cutoff keeps the steps from vanishing just short of it.
        let target = rough_room + 0.5 * self.granularity.step().max(S::LEAST_OVERSHOOT * rough_room.abs());
        let mut work = 0;
        let mut iteration = 0;
        while active.iterations_left > 0 {
            if work >= budget {
                self.active = Some(active);
                return work;
            }
            iteration = active.subproblem.iterate(&mut active.ascent, target);
            work += iteration;
            active.iterations_left -= 1;
            let (multipliers, estimate) = S::best(&active.ascent);
            if active.trusts_ascent && estimate > rough_room {
                if active.subproblem.price(multipliers).bound.exceeds(room) {
                    active.lease.close();
                    return work + active.subproblem.closing_work(iteration, true);
                }
                active.trusts_ascent = false;
            }
        }
        work += active.subproblem.closing_work(iteration, false);
        self.split(active, room);
        work
    }

    fn split(&mut self, active: Active<S>, room: SafeSum) {
        let Active { mut lease, subproblem, ascent, path_entries, .. } = active;
        let multipliers = S::best(&ascent).0.to_vec();
        let pricing = subproblem.price(&multipliers);
        // With no solution known, a bound above the cost of everything shows that there is none.
        if pricing.bound.exceeds(room) || subproblem.ceiling().is_some_and(|most| pricing.bound.exceeds(most)) {
            return lease.close();
        }
        let fixed_cost = subproblem.fixed_cost();
        lease.raise((fixed_cost + pricing.bound).lower());

        let fixings = pricing.fixings(room);
        let slack = pricing.slack(room);
        let open = (0..).zip(&pricing.reduced_costs).filter(|(_, cost)| cost.abs() <= slack);
        let choice = subproblem.choose(&ascent, open.map(|(variable, _)| variable));

        let size = subproblem.size();
        let parent = Arc::new(Parent { subproblem, multipliers, path_entries });
        let child = |fixing: Option<Fixing>| {
            let bound = fixing.map_or(pricing.bound, |fixing| pricing.bound_if(fixing.variable, fixing.value));
            let fixings = fixings.iter().copied().chain(fixing).collect();
            let node =
                Node::new((fixed_cost + bound).lower(), Branch { parent: parent.clone(), fixings, is_root: false });
            match fixing {
                _ if S::PLUNGES => node.holding(size),
                Some(fixing) => node.weighing(if fixing.value { UP_SHARE } else { 1.0 - UP_SHARE }),
                None => node,
            }
        };
        let children = match choice {
            Some(variable) => [false, true].map(|value| child(Some(Fixing { variable, value }))).into(),
            None => vec![child(None)],
        };
        if S::PLUNGES {
            self.next = lease.plunge(children);
        } else {
            lease.branch(children);
        }
    }
}
