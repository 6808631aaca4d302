//! A node of the tree, and what some multipliers decide about it.

use std::sync::Arc;

use super::{Narrowed, Strategy, Subproblem};
use crate::ascent::Ascent;
use crate::{Fixing, Frontier, Lease, Node, Order, Pricing, SafeSum};

/// A search stops when the subproblems on its path hold this many entries: up to 200 MB.
const MOST_ENTRIES: usize = 15_000_000;

/// The share of a node's subtree that is guessed to lie under the child that takes the variable.
const UP_SHARE: f64 = 0.3;

pub(super) struct Parent<S> {
    pub subproblem: S,
    pub multipliers: Vec<f64>,
    path_entries: usize,
}

impl<S> Parent<S> {
    pub fn root(subproblem: S, multipliers: Vec<f64>) -> Arc<Self> {
        Arc::new(Self { subproblem, multipliers, path_entries: 0 })
    }
}

/// An open node: its parent, and what to fix in it.
pub struct Branch<S> {
    parent: Arc<Parent<S>>,
    fixings: Vec<Fixing>,
    /// Its parent's multipliers are not made for it, so it needs a root's iterations.
    is_root: bool,
}

/// A tree whose root is all of a subproblem.
pub fn plant<S>(subproblem: S, multipliers: Vec<f64>, order: Order) -> Frontier<Branch<S>> {
    Frontier::new(Branch::of_root(Parent::root(subproblem, multipliers), Vec::new()), order)
}

impl<S> Branch<S> {
    pub(super) fn of_root(root: Arc<Parent<S>>, fixings: Vec<Fixing>) -> Self {
        Self { parent: root, fixings, is_root: true }
    }
}

/// A node with a subproblem of its own, which only multipliers can settle.
pub(super) struct Entered<S> {
    pub lease: Lease<Branch<S>>,
    pub subproblem: S,
    path_entries: usize,
}

/// A node as it is entered, with an ascent and the number of iterations that it is to get.
pub(super) type Opened<S> = (Entered<S>, Ascent<<S as Subproblem>::Oracle>, usize);

/// Narrows a node, and closes it if that settles it. `report` first gets any solution within `cutoff`.
/// Also returns the work done.
pub(super) fn enter<S: Subproblem>(
    lease: Lease<Branch<S>>,
    cutoff: SafeSum,
    report: impl FnOnce(SafeSum, Vec<u32>),
) -> (Option<Opened<S>>, usize) {
    let parent = &*lease.parent;
    let (narrowed, work) = parent.subproblem.narrow(&lease.fixings, &parent.multipliers, lease.is_root);
    match narrowed {
        Narrowed::Open(subproblem, ascent, iterations) => {
            // The parent's subproblem goes with its last child.
            let freed = if Arc::strong_count(&lease.parent) == 1 { parent.subproblem.size() } else { 0 };
            let path_entries = parent.path_entries.saturating_sub(freed) + subproblem.size();
            return (Some((Entered { lease, subproblem, path_entries }, ascent, iterations)), work);
        }
        Narrowed::Solved(cost, ones) if !cost.exceeds(cutoff) => report(cost, ones),
        Narrowed::Solved(..) | Narrowed::Infeasible => {}
    }
    lease.close();
    (None, work)
}

/// What some multipliers leave of a node that they do not close.
pub(super) struct Undecided {
    pricing: Pricing,
    /// The most that the subproblem's own variables may cost.
    room: SafeSum,
}

impl Undecided {
    /// The variables that reduced costs do not fix.
    pub fn open(&self) -> impl Iterator<Item = u32> {
        let slack = self.pricing.slack(self.room);
        (0..)
            .zip(&self.pricing.reduced_costs)
            .filter(move |(_, cost)| cost.abs() <= slack)
            .map(|(variable, _)| variable)
    }
}

impl<S: Subproblem> Entered<S> {
    pub fn is_too_deep(&self) -> bool {
        S::STRATEGY != Strategy::BestFirst && self.path_entries > MOST_ENTRIES
    }

    /// `None` if these multipliers show that it has no solution within `cutoff`.
    pub fn price(&self, multipliers: &[f64], cutoff: SafeSum) -> Option<Undecided> {
        let pricing = self.subproblem.price(multipliers);
        let room = cutoff - self.subproblem.fixed_cost();
        // With no solution known, a bound above the cost of everything shows that there is none.
        let is_closed =
            pricing.bound.exceeds(room) || self.subproblem.ceiling().is_some_and(|most| pricing.bound.exceeds(most));
        (!is_closed).then_some(Undecided { pricing, room })
    }

    /// Its lease, and children that hold all its solutions within the cutoff: each has the fixings by
    /// reduced costs, and one value of `choice` if there is one.
    pub fn split(
        self,
        multipliers: Vec<f64>,
        Undecided { pricing, room }: Undecided,
        choice: Option<u32>,
    ) -> (Lease<Branch<S>>, Vec<Node<Branch<S>>>) {
        let Self { mut lease, subproblem, path_entries } = self;
        let (fixed_cost, size) = (subproblem.fixed_cost(), subproblem.size());
        lease.raise((fixed_cost + pricing.bound).lower());
        let fixings = pricing.fixings(room);
        let parent = Arc::new(Parent { subproblem, multipliers, path_entries });
        let child = |fixing: Option<Fixing>| {
            let bound = fixing.map_or(pricing.bound, |fixing| pricing.bound_if(fixing.variable, fixing.value));
            let fixings = fixings.iter().copied().chain(fixing).collect();
            let decision =
                fixing.map(|fixing| (parent.subproblem.variables()[fixing.variable as usize] as usize, fixing.value));
            let branch = Branch { parent: parent.clone(), fixings, is_root: false };
            let node = Node::new((fixed_cost + bound).lower(), branch).deciding(decision);
            match fixing {
                _ if S::STRATEGY != Strategy::DepthFirst => node.holding(size),
                Some(fixing) => node.weighing(if fixing.value { UP_SHARE } else { 1.0 - UP_SHARE }),
                None => node,
            }
        };
        let children = match choice {
            Some(variable) => [false, true].map(|value| child(Some(Fixing { variable, value }))).into(),
            None => vec![child(None)],
        };
        (lease, children)
    }
}
