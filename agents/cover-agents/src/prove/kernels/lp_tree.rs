//! Branch-and-bound on the LP of a partitioning or packing model: best bound first, with a plunge
//! after each branching. Splits are tried for a few pivots before one is chosen (strong branching).

mod node;
mod splits;

use std::sync::Arc;

use ateam::Granularity;
use ateam_cover_model::toolkit::{Matrix, Record};
use ateam_search::{Frontier, Lease, Node, Order};
use ateam_sum::SafeSum;

use crate::prove::kernels::simplex::Simplex;
use node::{Entered, Relaxed, Subproblem};
use splits::{History, Split};

/// Strong branching needs only the order of the candidates, which the first pivots show.
const PIVOTS_PER_TRIAL: usize = 16;
/// The choice is made once this many splits in a row have not beaten the best.
const PATIENCE: usize = 10;
/// A node branches after this many pivots for each of its rows, in case the simplex goes in circles.
const MOST_PIVOTS_PER_ROW: usize = 50;
/// While the open nodes hold more entries than this, about 100 MB, the search goes depth first.
const MOST_ENTRIES: usize = 20_000_000;

/// What all the searchers of one tree share.
pub(crate) struct LpTree {
    pub frontier: Frontier<Subproblem>,
    pub record: Record,
}

impl LpTree {
    /// The multipliers are only a start, and may be any.
    pub fn new(matrix: &Matrix, granularity: Granularity, multipliers: Vec<f64>) -> Self {
        let root = Subproblem::root(matrix, multipliers);
        Self {
            frontier: Frontier::new(root, Order::BestFirst { room: MOST_ENTRIES }),
            record: Record::new(granularity),
        }
    }
}

/// One worker on a tree.
pub(crate) struct LpSearcher {
    pub tree: Arc<LpTree>,
    /// The child to plunge into.
    next: Option<Lease<Subproblem>>,
    active: Option<Active>,
    trial: Simplex,
    history: History,
    solution: Option<Vec<u32>>,
}

struct Active {
    lease: Lease<Subproblem>,
    relaxed: Relaxed,
    /// `None` until its LP is solved.
    choice: Option<Choice>,
}

struct Choice {
    /// The most promising is last.
    untried: Vec<Split>,
    best: Option<(f64, Vec<Subproblem>)>,
    failures: usize,
}

impl LpSearcher {
    pub fn new(tree: Arc<LpTree>) -> Self {
        Self { tree, next: None, active: None, trial: Simplex::default(), history: History::default(), solution: None }
    }

    /// The best solution that this searcher has found since the last call.
    pub fn take_solution(&mut self) -> Option<Vec<u32>> {
        self.solution.take()
    }

    /// Does a little of the search for solutions that cost at most `cutoff`, which must be finite.
    /// Returns the work done, or `None` if no node is to be had.
    pub fn advance(&mut self, matrix: &Matrix, cutoff: SafeSum) -> Option<usize> {
        let cutoff = self.tree.record.tighten(cutoff).upper();
        let Some(active) = self.active.take() else {
            let lease = self.next.take().or_else(|| self.tree.frontier.take(cutoff))?;
            return Some(self.enter(lease, matrix));
        };
        Some(match active {
            Active { lease, relaxed, .. } if relaxed.bound > cutoff => {
                lease.close();
                0
            }
            Active { lease, relaxed, choice: None } => self.solve(lease, relaxed, cutoff),
            Active { lease, relaxed, choice: Some(choice) } => self.try_split(lease, relaxed, choice, cutoff),
        })
    }

    fn enter(&mut self, lease: Lease<Subproblem>, matrix: &Matrix) -> usize {
        let work = 30 * lease.size();
        match lease.enter(matrix) {
            Entered::Infeasible => lease.close(),
            Entered::Solved(columns) => {
                self.offer(matrix.exact_cost(&columns), columns);
                lease.close();
            }
            Entered::Open(relaxed) => self.active = Some(Active { lease, relaxed: *relaxed, choice: None }),
        }
        work
    }

    fn offer(&mut self, cost: SafeSum, columns: Vec<u32>) {
        if self.tree.record.offer(cost, &columns) {
            self.solution = Some(columns);
        }
    }

    fn solve(&mut self, mut lease: Lease<Subproblem>, mut relaxed: Relaxed, cutoff: f64) -> usize {
        let matrix = &relaxed.part.matrix;
        let goal = relaxed.goal(cutoff);
        if relaxed.simplex.iterations < MOST_PIVOTS_PER_ROW * matrix.row_count()
            && let Some(work) = relaxed.simplex.iterate(matrix, goal)
        {
            self.active = Some(Active { lease, relaxed, choice: None });
            return work;
        }
        let work = 20 * matrix.size();
        relaxed.bound = relaxed.child(&relaxed.simplex, cutoff).bound;
        if let Some((cost, columns)) = relaxed.whole_solution() {
            self.offer(cost, columns);
        }
        if relaxed.bound > cutoff {
            lease.close();
            return work;
        }
        lease.raise(relaxed.bound);
        let choice = Choice { untried: splits::ranked(&relaxed, &self.history), best: None, failures: 0 };
        self.active = Some(Active { lease, relaxed, choice: Some(choice) });
        work
    }

    fn try_split(&mut self, lease: Lease<Subproblem>, relaxed: Relaxed, mut choice: Choice, cutoff: f64) -> usize {
        let Some(split) = choice.untried.pop().filter(|_| choice.failures < PATIENCE) else {
            self.branch(lease, choice.best.map_or(Vec::new(), |(_, children)| children));
            return 0;
        };
        let matrix = &relaxed.part.matrix;
        let mut work = 0;
        let children = split.dropped(matrix).map(|dropped| {
            work += self.trial.copy_without(&relaxed.simplex, &dropped) + matrix.size();
            work +=
                (0..PIVOTS_PER_TRIAL).map_while(|_| self.trial.iterate(matrix, relaxed.goal(cutoff))).sum::<usize>();
            relaxed.child(&self.trial, cutoff)
        });
        let gains = children.each_ref().map(|child| child.bound.min(cutoff) - relaxed.bound);
        let merit = self.history.learn(&relaxed, split, gains);
        let children: Vec<Subproblem> = children.into_iter().filter(|child| child.bound <= cutoff).collect();
        // A split with a dead side costs no new node, so nothing can beat it.
        if children.len() < 2 {
            self.branch(lease, children);
            return work;
        }
        if choice.best.as_ref().is_none_or(|(best, _)| merit > *best) {
            choice.best = Some((merit, children));
            choice.failures = 0;
        } else {
            choice.failures += 1;
        }
        self.active = Some(Active { lease, relaxed, choice: Some(choice) });
        work
    }

    fn branch(&mut self, lease: Lease<Subproblem>, mut children: Vec<Subproblem>) {
        children.sort_by(|a, b| b.bound.total_cmp(&a.bound));
        self.next = lease.plunge(children.into_iter().map(|child| {
            let size = child.size();
            Node::new(child.bound, child).holding(size)
        }));
    }
}
