//! Branch-and-bound on the LP of a partitioning or packing model: best bound first, with a plunge
//! after each branching. Splits are tried for a few pivots before one is chosen (strong branching).

mod node;
mod splits;

use std::sync::{Arc, OnceLock};

use ateam::Granularity;
use ateam_cover_model::CoverModel;
use ateam_cover_model::toolkit::{Matrix, Record};
use ateam_search::{Decision, Frontier, Lease, OpenNodes, Order, SafeSum};
use node::{Branch, Entered, Relaxed, Subproblem};
use serde::{Deserialize, Serialize};
use splits::{History, Split};

use crate::agents::prove::kernels::simplex::Simplex;

/// No model may have more rows. Checkpoints number the pairs of rows by this, so it must not change.
pub(crate) const MOST_ROWS: usize = 20_000;
/// Strong branching needs only the order of the candidates, which the first pivots show.
const PIVOTS_PER_TRIAL: usize = 16;
/// The choice is made once this many splits in a row have not beaten the best.
const PATIENCE: usize = 10;
/// A node branches after this many pivots for each of its rows, in case the simplex goes in circles.
const MOST_PIVOTS_PER_ROW: usize = 50;
/// While the open nodes hold more entries than this, about 100 MB, the search goes depth first.
const ORDER: Order = Order::BestFirst { room: 20_000_000 };

/// What all the searchers of one tree share.
pub(crate) struct LpTree {
    pub frontier: Frontier<Branch>,
    pub record: Record,
    /// The root with its optimal basis. From there a resumed node needs few pivots.
    solved_root: OnceLock<Arc<Subproblem>>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SavedLpTree {
    root: Arc<Subproblem>,
    nodes: OpenNodes,
    record: Option<Vec<u32>>,
}

impl LpTree {
    /// The multipliers are only a start, and may be any.
    pub fn new(matrix: &Matrix, granularity: Granularity, multipliers: Vec<f64>) -> Self {
        let frontier = Frontier::new(Branch::whole(Subproblem::root(matrix, multipliers)), ORDER);
        Self { frontier, record: Record::new(granularity), solved_root: OnceLock::new() }
    }

    /// There is nothing to save until the root is solved.
    pub fn save(&self) -> Option<SavedLpTree> {
        let root = self.solved_root.get()?.clone();
        // The nodes first: a searcher records a solution before it closes the node.
        let nodes = self.frontier.save();
        Some(SavedLpTree { root, nodes, record: self.record.columns() })
    }

    pub fn resume(model: &CoverModel, SavedLpTree { root, nodes, record }: SavedLpTree) -> Option<Self> {
        let root = root.fits(model.matrix()).then_some(root)?;
        let node = |decisions: &[Decision]| Some(Branch::decided(root.clone(), decisions.to_vec()).node());
        let frontier = Frontier::resume(&nodes, ORDER, node)?;
        Some(Self { frontier, record: Record::resume(model, record)?, solved_root: root.into() })
    }
}

/// One worker on a tree.
pub(crate) struct LpSearcher {
    pub tree: Arc<LpTree>,
    /// The child to plunge into.
    next: Option<Lease<Branch>>,
    active: Option<Active>,
    trial: Simplex,
    history: History,
    solution: Option<Vec<u32>>,
}

struct Active {
    lease: Lease<Branch>,
    relaxed: Relaxed,
    /// `None` until its LP is solved.
    choice: Option<Choice>,
}

/// One side of a split, and the decisions that make it.
type Child = (Subproblem, Vec<Decision>);

struct Choice {
    /// The most promising is last.
    untried: Vec<Split>,
    best: Option<(f64, Vec<Child>)>,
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

    fn enter(&mut self, lease: Lease<Branch>, matrix: &Matrix) -> usize {
        let work = 30 * lease.base.size();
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

    fn solve(&mut self, mut lease: Lease<Branch>, mut relaxed: Relaxed, cutoff: f64) -> usize {
        let matrix = &relaxed.part.matrix;
        let goal = relaxed.goal(cutoff);
        if relaxed.simplex.iterations < MOST_PIVOTS_PER_ROW * matrix.row_count()
            && let Some(work) = relaxed.simplex.iterate(matrix, goal)
        {
            self.active = Some(Active { lease, relaxed, choice: None });
            return work;
        }
        let work = 20 * matrix.size();
        let solved = relaxed.child(&relaxed.simplex, cutoff);
        relaxed.bound = solved.bound;
        // The first node to get here is the root.
        self.tree.solved_root.get_or_init(|| Arc::new(solved));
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

    fn try_split(&mut self, lease: Lease<Branch>, relaxed: Relaxed, mut choice: Choice, cutoff: f64) -> usize {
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
        let sides = children.into_iter().zip(split.decisions(&relaxed));
        let children: Vec<Child> = sides.filter(|(child, _)| child.bound <= cutoff).collect();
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

    fn branch(&mut self, lease: Lease<Branch>, mut children: Vec<Child>) {
        children.sort_by(|a, b| b.0.bound.total_cmp(&a.0.bound));
        let node = |(child, decisions): Child| Branch::whole(child).node().deciding(decisions);
        self.next = lease.plunge(children.into_iter().map(node));
    }
}
