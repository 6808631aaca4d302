//! Depth-first Lagrangian branch-and-bound on a covering, partitioning or packing matrix.

use std::sync::Arc;

use ateam::Granularity;
use ateam_lagrangian::tree::{self, Branch, Narrowed, Subproblem};
use ateam_lagrangian::{Fixing, Pricing};
use ateam_search::{Frontier, Order};
use ateam_sparse::pick;
use ateam_sum::SafeSum;
use ateam_volume::Pace;

use super::ascent::Ascent;
use super::fixing::propagate;
use super::record::Record;
use crate::Kind;
use crate::toolkit::Part;

/// Rows that must be met exactly converge more slowly, and get this many times the iterations.
const EQUALITY_EFFORT: usize = 6;
/// A node starts from its parent's multipliers, so its steps shrink after very few failures.
const COVER_PACE: Pace = Pace { step: 0.15, blend: 0.3, patience: 2 };
const EQUALITY_PACE: Pace = Pace { step: 0.15, blend: 0.1, patience: 6 };
/// Keeps a column that the averaged solution has at 0 or 1 from having no merit at all.
const LEAST_DOUBT: f64 = 1e-3;

/// How hard a tree works on each node.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Limits {
    /// Steps of the ascent at the root.
    pub root_iterations: usize,
    /// Steps at any other node.
    pub node_iterations: usize,
    /// Branch on the column nearest 1, to reach solutions soon, and not on the one that splits best.
    pub greedy: bool,
}

impl Limits {
    /// For a proof.
    pub const EXACT: Self = Self { root_iterations: 100, node_iterations: 30, greedy: false };
    /// For a good solution soon.
    pub const DIVE: Self = Self { root_iterations: 100, node_iterations: 20, greedy: true };

    /// The same, with this many steps at each node below the root.
    #[must_use]
    pub fn with_node_iterations(self, node_iterations: usize) -> Self {
        Self { node_iterations, ..self }
    }
}

/// What is left of the problem at some depth.
struct Remainder {
    kind: Kind,
    limits: Limits,
    part: Part,
    /// Columns taken on the way here, in the root's outer numbering, and their cost.
    taken: Vec<u32>,
    cost: SafeSum,
}

/// A depth-first search with Lagrangian bounds, which any number of [searchers](Searcher) share.
pub struct LagrangianTree {
    granularity: Granularity,
    frontier: Frontier<Branch<Remainder>>,
    /// The best solution found, in the part's outer numbering.
    pub record: Record,
}

impl LagrangianTree {
    /// A tree over a part, which starts from these multipliers of the part's rows.
    pub fn new(kind: Kind, granularity: Granularity, part: Part, multipliers: Vec<f64>, limits: Limits) -> Arc<Self> {
        let whole = Remainder { kind, limits, part, taken: Vec::new(), cost: SafeSum::ZERO };
        let frontier = tree::plant(whole, multipliers, Order::DepthFirst);
        Arc::new(Self { granularity, frontier, record: Record::new(granularity) })
    }

    /// A new worker on this tree. Each copy of an agent can have one.
    pub fn searcher(self: &Arc<Self>) -> Searcher {
        let worker = tree::Searcher::new(self.frontier.clone(), self.granularity);
        Searcher { tree: self.clone(), worker, solution: None }
    }

    /// Whether every node is settled.
    pub fn is_exhausted(&self) -> bool {
        self.frontier.is_exhausted()
    }

    /// Whether a node waits for a searcher.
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
pub struct Searcher {
    /// The tree that it works on.
    pub tree: Arc<LagrangianTree>,
    worker: tree::Searcher<Remainder>,
    solution: Option<Vec<u32>>,
}

impl Searcher {
    /// Whether it has gone too deep for its memory, and has stopped.
    pub fn has_overflowed(&self) -> bool {
        self.worker.overflowed
    }

    /// How many nodes it has bounded.
    pub fn nodes(&self) -> usize {
        self.worker.nodes
    }

    /// Whether it will find nothing more.
    pub fn is_over(&self) -> bool {
        self.has_overflowed() || self.tree.is_exhausted()
    }

    /// The best solution that this searcher has found since the last call.
    pub fn take_solution(&mut self) -> Option<Vec<u32>> {
        self.solution.take()
    }

    /// Searches for solutions that cost at most `cutoff`, for about `budget` work. Returns the work
    /// done, which is less if no node is to be had.
    pub fn run(&mut self, cutoff: impl Into<SafeSum>, budget: usize) -> usize {
        let cutoff = cutoff.into();
        let record = &self.tree.record;
        let mut work = 0;
        while work < budget && !self.worker.overflowed {
            let keep = |cost, columns: Vec<u32>| {
                if record.offer(cost, &columns) {
                    self.solution = Some(columns);
                }
            };
            let Some(done) = self.worker.advance(record.tighten(cutoff), budget - work, keep) else { break };
            work += done;
        }
        work
    }
}

impl Subproblem for Remainder {
    type Ascent = Ascent;
    const LEAST_OVERSHOOT: f64 = 0.004;
    const PLUNGES: bool = false;

    fn size(&self) -> usize {
        self.part.matrix.size()
    }

    fn variables(&self) -> &[u32] {
        &self.part.columns
    }

    fn rows(&self) -> &[u32] {
        &self.part.rows
    }

    fn equalities(&self) -> usize {
        if self.kind == Kind::Cover { 0 } else { self.part.rows.len() }
    }

    fn ones(&self) -> &[u32] {
        &self.taken
    }

    fn fixed_cost(&self) -> SafeSum {
        self.cost
    }

    fn ceiling(&self) -> Option<SafeSum> {
        None
    }

    fn narrow(&self, fixings: &[Fixing], multipliers: &[f64], is_root: bool) -> (Narrowed<Self>, usize) {
        let Self { kind, limits, .. } = *self;
        let work = 500 + 6 * self.size();
        let Some(rest) = propagate(kind, &self.part.matrix, fixings) else { return (Narrowed::Infeasible, work) };
        let cost = self.cost + self.part.matrix.exact_cost(&rest.taken);
        let taken = [&self.taken[..], &self.part.lift(&rest.taken)].concat();
        if rest.rows.is_empty() {
            return (Narrowed::Solved(cost, taken), work);
        }
        let part = self.part.narrowed(&rest.rows, &rest.columns);
        let (pace, effort) = if kind == Kind::Cover { (COVER_PACE, 1) } else { (EQUALITY_PACE, EQUALITY_EFFORT) };
        let ascent = Ascent::new(pick(multipliers, &rest.rows), kind != Kind::Cover, pace);
        let iterations = effort * if is_root { limits.root_iterations } else { limits.node_iterations };
        (Narrowed::Open(Self { kind, limits, part, taken, cost }, ascent, iterations), work)
    }

    fn iterate(&self, ascent: &mut Ascent, target: f64) -> usize {
        ascent.iterate(&self.part.matrix, target)
    }

    fn best(ascent: &Ascent) -> (&[f64], f64) {
        (ascent.volume.centre(), ascent.estimate())
    }

    fn price(&self, multipliers: &[f64]) -> Pricing {
        self.part.matrix.price(multipliers)
    }

    fn closing_work(&self, _: usize, is_early: bool) -> usize {
        if is_early { 0 } else { 2 * self.size() }
    }

    /// A column matters by what it costs in covering, and by what it excludes otherwise.
    fn choose(&self, ascent: &Ascent, open: impl Iterator<Item = u32>) -> Option<u32> {
        let matrix = &self.part.matrix;
        let merit = |column: u32| {
            let estimate = ascent.average[column as usize];
            match self.kind {
                _ if self.limits.greedy => estimate,
                Kind::Cover => (LEAST_DOUBT + estimate * estimate * (1.0 - estimate)) * matrix.cost(column),
                _ => (LEAST_DOUBT + estimate * (1.0 - estimate)) * matrix.column(column).len() as f64,
            }
        };
        let rated = open.map(|column| (merit(column), column));
        rated.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|(_, column)| column)
    }
}
