//! Depth-first branch-and-bound with Lagrangian bounds, after Etcheberry and Beasley.
//!
//! Each node has its own compacted matrix, so nodes get cheaper as fixing bites.

use std::sync::Arc;

use ateam::Granularity;
use ateam_search::{Frontier, Lease, Node, Order};
use ateam_sparse::pick;
use ateam_sum::SafeSum;
use ateam_volume::Pace;

use super::ascent::Ascent;
use super::fixing::{Fixing, propagate};
use super::pricing::Pricing;
use super::record::Record;
use crate::Kind;
use crate::matrix::Part;

/// A searcher gives up when the matrices on its path hold this many entries: about 150 MB.
const MOST_ENTRIES: usize = 15_000_000;
/// The share of a node's subtree that is guessed to lie under its first child.
const UP_SHARE: f64 = 0.3;
/// Rows that must be met exactly converge more slowly, and get this many times the iterations.
const EQUALITY_EFFORT: usize = 6;
/// A node starts from its parent's multipliers, so its steps shrink after very few failures.
const COVER_PACE: Pace = Pace { step: 0.15, blend: 0.3, patience: 2 };
const EQUALITY_PACE: Pace = Pace { step: 0.15, blend: 0.1, patience: 6 };
/// Where costs have a finer step than this share of the cutoff, the ascent aims as if they had not.
const LEAST_OVERSHOOT: f64 = 0.004;
/// Keeps a column that the averaged solution has at 0 or 1 from having no merit at all.
const LEAST_DOUBT: f64 = 1e-3;

#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub root_iterations: usize,
    pub node_iterations: usize,
    /// Branch on the column nearest 1, to reach solutions soon, and not on the one that splits best.
    pub greedy: bool,
}

impl Limits {
    pub const EXACT: Self = Self { root_iterations: 100, node_iterations: 30, greedy: false };
    pub const DIVE: Self = Self { root_iterations: 100, node_iterations: 20, greedy: true };
}

/// What is left of the problem at some depth.
struct Remainder {
    part: Part,
    multipliers: Vec<f64>,
    /// Columns taken on the way here, in the root's outer numbering, and their cost.
    taken: Vec<u32>,
    cost: SafeSum,
    path_entries: usize,
}

/// An open node: its parent's remainder, and what to fix in it.
struct Branch {
    parent: Arc<Remainder>,
    fixings: Vec<Fixing>,
    is_root: bool,
}

/// The node whose bound is being raised.
struct Active {
    lease: Lease<Branch>,
    remainder: Remainder,
    ascent: Ascent,
    iterations: usize,
    /// False once the ascent has passed the cutoff by rounding alone.
    trusts_ascent: bool,
}

/// What all the searchers of one tree share.
pub(crate) struct LagrangianTree {
    kind: Kind,
    granularity: Granularity,
    limits: Limits,
    frontier: Frontier<Branch>,
    /// In the part's outer numbering.
    pub record: Record,
}

impl LagrangianTree {
    pub fn new(kind: Kind, granularity: Granularity, part: Part, multipliers: Vec<f64>, limits: Limits) -> Arc<Self> {
        let whole = Remainder { part, multipliers, taken: Vec::new(), cost: SafeSum::ZERO, path_entries: 0 };
        let root = Branch { parent: Arc::new(whole), fixings: Vec::new(), is_root: true };
        let frontier = Frontier::new(root, Order::DepthFirst);
        Arc::new(Self { kind, granularity, limits, frontier, record: Record::new(granularity) })
    }

    pub fn searcher(self: &Arc<Self>) -> Searcher {
        Searcher { tree: self.clone(), active: None, solution: None, overflowed: false, nodes: 0 }
    }

    pub fn is_exhausted(&self) -> bool {
        self.frontier.is_exhausted()
    }

    pub fn has_spare_nodes(&self) -> bool {
        self.frontier.waiting() > 0
    }

    /// No solution within the cutoffs used so far costs less.
    pub fn bound(&self) -> f64 {
        // The frontier first: a searcher records a solution before it closes the node.
        let open = self.frontier.bound();
        open.min(self.record.cost().lower())
    }

    /// A guess at the fraction of the tree that is done.
    pub fn progress(&self) -> f64 {
        self.frontier.progress()
    }
}

/// One worker on a tree.
pub(crate) struct Searcher {
    pub tree: Arc<LagrangianTree>,
    active: Option<Active>,
    solution: Option<Vec<u32>>,
    pub overflowed: bool,
    pub nodes: usize,
}

impl Searcher {
    pub fn is_over(&self) -> bool {
        self.overflowed || self.tree.is_exhausted()
    }

    /// The best solution that this searcher has found since the last call.
    pub fn take_solution(&mut self) -> Option<Vec<u32>> {
        self.solution.take()
    }

    /// Searches for solutions that cost at most `cutoff`, for about `budget` work. Returns the work
    /// done, which is less if no node is to be had.
    pub fn run(&mut self, cutoff: impl Into<SafeSum>, budget: usize) -> usize {
        let outer_cutoff = cutoff.into();
        let mut work = 0;
        while work < budget && !self.overflowed {
            let cutoff = self.tree.record.tighten(outer_cutoff);
            work += match self.active.take() {
                Some(active) => self.raise_bound(active, cutoff, budget - work),
                None => match self.tree.frontier.take(f64::INFINITY) {
                    Some(lease) => self.enter(lease, cutoff),
                    None => break,
                },
            };
        }
        work
    }

    fn enter(&mut self, lease: Lease<Branch>, cutoff: SafeSum) -> usize {
        if SafeSum::from(lease.bound()).exceeds(cutoff) {
            lease.close();
            return 10;
        }
        let LagrangianTree { kind, limits, record, .. } = &*self.tree;
        let parent = &*lease.parent;
        let work = 500 + 6 * parent.part.matrix.size();
        let Some(rest) = propagate(*kind, &parent.part.matrix, &lease.fixings) else {
            lease.close();
            return work;
        };
        let cost = parent.cost + parent.part.matrix.exact_cost(&rest.taken);
        let taken = [&parent.taken[..], &parent.part.lift(&rest.taken)].concat();
        if rest.rows.is_empty() {
            if !cost.exceeds(cutoff) && record.offer(cost, &taken) {
                self.solution = Some(taken);
            }
            lease.close();
            return work;
        }

        let part = parent.part.narrowed(&rest.rows, &rest.columns);
        let (pace, effort) = if *kind == Kind::Cover { (COVER_PACE, 1) } else { (EQUALITY_PACE, EQUALITY_EFFORT) };
        let ascent = Ascent::new(pick(&parent.multipliers, &rest.rows), *kind != Kind::Cover, pace);
        let iterations = effort * if lease.is_root { limits.root_iterations } else { limits.node_iterations };
        // The parent's matrix goes with its last child.
        let freed = if Arc::strong_count(&lease.parent) == 1 { parent.part.matrix.size() } else { 0 };
        let path_entries = parent.path_entries.saturating_sub(freed) + part.matrix.size();
        self.overflowed = path_entries > MOST_ENTRIES;
        self.nodes += 1;
        let remainder = Remainder { part, multipliers: Vec::new(), taken, cost, path_entries };
        self.active = Some(Active { lease, remainder, ascent, iterations, trusts_ascent: true });
        work
    }

    fn raise_bound(&mut self, mut active: Active, cutoff: SafeSum, budget: usize) -> usize {
        let matrix = &active.remainder.part.matrix;
        let room = cutoff - active.remainder.cost;
        let rough_room = room.nearest();
        // Aiming beyond the cutoff keeps the steps from vanishing just short of it.
        let target = rough_room + 0.5 * self.tree.granularity.step().max(LEAST_OVERSHOOT * rough_room.abs());
        let mut work = 0;
        while active.ascent.iterations < active.iterations {
            if work >= budget {
                self.active = Some(active);
                return work;
            }
            work += active.ascent.iterate(matrix, target);
            if active.trusts_ascent && active.ascent.estimate() > rough_room {
                if Pricing::of(matrix, active.ascent.volume.centre()).bound.exceeds(room) {
                    active.lease.close();
                    return work;
                }
                active.trusts_ascent = false;
            }
        }
        work + self.split(active, room)
    }

    fn split(&mut self, active: Active, room: SafeSum) -> usize {
        let Active { mut lease, mut remainder, ascent, .. } = active;
        remainder.multipliers = ascent.volume.centre().to_vec();
        let matrix = &remainder.part.matrix;
        let work = 2 * matrix.size();
        let pricing = Pricing::of(matrix, &remainder.multipliers);
        if pricing.bound.exceeds(room) {
            lease.close();
            return work;
        }
        lease.raise((remainder.cost + pricing.bound).lower());

        let slack = pricing.slack(room);
        let mut fixings = Vec::new();
        let mut choice = None;
        for ((column, &reduced_cost), &estimate) in (0..).zip(&pricing.reduced_costs).zip(&ascent.average) {
            if reduced_cost.abs() > slack {
                fixings.push(Fixing { column, taken: reduced_cost < 0.0 });
                continue;
            }
            // A column matters by what it costs in covering, and by what it excludes otherwise.
            let merit = match self.tree.kind {
                _ if self.tree.limits.greedy => estimate,
                Kind::Cover => (LEAST_DOUBT + estimate * estimate * (1.0 - estimate)) * matrix.cost(column),
                _ => (LEAST_DOUBT + estimate * (1.0 - estimate)) * matrix.column(column).len() as f64,
            };
            if choice.is_none_or(|(best, _)| merit > best) {
                choice = Some((merit, column));
            }
        }

        let parent = Arc::new(remainder);
        let Some((_, column)) = choice else {
            lease.branch([Node::new(f64::NEG_INFINITY, Branch { parent, fixings, is_root: false })]);
            return work;
        };
        lease.branch([(false, 1.0 - UP_SHARE), (true, UP_SHARE)].map(|(taken, share)| {
            let fixings = [&fixings[..], &[Fixing { column, taken }]].concat();
            let bound = parent.cost + pricing.bound_if(column, taken);
            Node::new(bound.lower(), Branch { parent: parent.clone(), fixings, is_root: false }).weighing(share)
        }));
        work
    }
}
