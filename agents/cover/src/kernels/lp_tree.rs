//! Branch-and-bound on the LP of a partitioning or packing model: best bound first, with a plunge
//! after each branching. Splits are tried for a few pivots before one is chosen (strong branching).

mod node;
mod splits;

use ateam::Granularity;

use super::simplex::Simplex;
use crate::matrix::Matrix;
use node::{Entered, Node, Relaxed};
use splits::{History, Split};

const PIVOTS_PER_TRIAL: usize = 16;
/// The choice is made once this many splits in a row have not beaten the best.
const PATIENCE: usize = 10;
/// A node branches after this many pivots for each of its rows, in case the simplex goes in circles.
const MOST_PIVOTS_PER_ROW: usize = 50;
/// While the open nodes hold more entries than this, the search goes depth first.
const MOST_ENTRIES: usize = 20_000_000;

pub(crate) struct LpTree {
    granularity: Granularity,
    /// The last is next, if `plunging`.
    open: Vec<Node>,
    plunging: bool,
    active: Option<Active>,
    trial: Simplex,
    history: History,
    solution: Option<Vec<u32>>,
    /// The cost of the best solution found, or else one that no solution reaches.
    best: f64,
}

struct Active {
    relaxed: Relaxed,
    /// `None` until its LP is solved.
    choice: Option<Choice>,
}

struct Choice {
    /// The most promising is last.
    untried: Vec<Split>,
    best: Option<(f64, Vec<Node>)>,
    failures: usize,
}

impl LpTree {
    /// The multipliers are only a start, and may be any.
    pub fn new(matrix: &Matrix, granularity: Granularity, multipliers: Vec<f64>) -> Self {
        Self {
            granularity,
            open: vec![Node::root(matrix, multipliers)],
            plunging: false,
            active: None,
            trial: Simplex::default(),
            history: History::default(),
            solution: None,
            best: f64::INFINITY,
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.open.is_empty() && self.active.is_none()
    }

    /// The best solution found since the last call.
    pub fn take_solution(&mut self) -> Option<Vec<u32>> {
        self.solution.take()
    }

    /// No solution within the cutoffs used so far costs less.
    pub fn bound(&self) -> f64 {
        let active = self.active.as_ref().map(|active| active.relaxed.bound);
        self.open.iter().map(|node| node.bound).chain(active).fold(self.best, f64::min)
    }

    /// Does a little of the search for solutions that cost at most `cutoff`, which must be finite.
    /// Returns the work done.
    pub fn advance(&mut self, matrix: &Matrix, cutoff: f64) -> usize {
        let cutoff = cutoff.min(self.granularity.cutoff(self.best));
        match self.active.take() {
            None => self.enter_next(matrix, cutoff),
            Some(Active { relaxed, .. }) if relaxed.bound > cutoff => 0,
            Some(Active { relaxed, choice: None }) => self.solve(relaxed, cutoff),
            Some(Active { relaxed, choice: Some(choice) }) => self.try_split(relaxed, choice, cutoff),
        }
    }

    fn enter_next(&mut self, matrix: &Matrix, cutoff: f64) -> usize {
        self.open.retain(|node| node.bound <= cutoff);
        let crowded = self.open.iter().map(Node::size).sum::<usize>() > MOST_ENTRIES;
        let lowest = (0..self.open.len()).min_by(|&a, &b| self.open[a].bound.total_cmp(&self.open[b].bound));
        let Some(lowest) = lowest else { return 0 };
        let node =
            self.open.remove(if std::mem::take(&mut self.plunging) || crowded { self.open.len() - 1 } else { lowest });
        let work = 30 * node.size() + 10 * self.open.len();
        match node.enter(matrix) {
            Entered::Infeasible => {}
            Entered::Solved(columns) => self.record(matrix.cost_of(&columns), columns),
            Entered::Open(relaxed) => self.active = Some(Active { relaxed: *relaxed, choice: None }),
        }
        work
    }

    fn record(&mut self, cost: f64, columns: Vec<u32>) {
        if cost < self.best {
            (self.best, self.solution) = (cost, Some(columns));
        }
    }

    fn solve(&mut self, mut relaxed: Relaxed, cutoff: f64) -> usize {
        let (matrix, goal) = (&relaxed.part.matrix, relaxed.goal(cutoff));
        if relaxed.simplex.iterations < MOST_PIVOTS_PER_ROW * matrix.row_count()
            && let Some(work) = relaxed.simplex.iterate(matrix, goal)
        {
            self.active = Some(Active { relaxed, choice: None });
            return work;
        }
        let work = 20 * matrix.size();
        relaxed.bound = relaxed.child(&relaxed.simplex, cutoff).bound;
        if let Some((cost, columns)) = relaxed.whole_solution() {
            self.record(cost, columns);
        }
        if relaxed.bound <= cutoff {
            let choice = Choice { untried: splits::ranked(&relaxed, &self.history), best: None, failures: 0 };
            self.active = Some(Active { relaxed, choice: Some(choice) });
        }
        work
    }

    fn try_split(&mut self, relaxed: Relaxed, mut choice: Choice, cutoff: f64) -> usize {
        let Some(split) = choice.untried.pop().filter(|_| choice.failures < PATIENCE) else {
            self.branch(choice.best.map_or(Vec::new(), |(_, children)| children));
            return 0;
        };
        let (matrix, mut work) = (&relaxed.part.matrix, 0);
        let children = split.dropped(matrix).map(|dropped| {
            work += self.trial.copy_without(&relaxed.simplex, &dropped) + matrix.size();
            work +=
                (0..PIVOTS_PER_TRIAL).map_while(|_| self.trial.iterate(matrix, relaxed.goal(cutoff))).sum::<usize>();
            relaxed.child(&self.trial, cutoff)
        });
        let gains = children.each_ref().map(|child| child.bound.min(cutoff) - relaxed.bound);
        let merit = self.history.learn(&relaxed, split, gains);
        let children: Vec<Node> = children.into_iter().filter(|child| child.bound <= cutoff).collect();
        if children.len() < 2 {
            self.branch(children);
            return work;
        }
        if choice.best.as_ref().is_none_or(|(best, _)| merit > *best) {
            (choice.best, choice.failures) = (Some((merit, children)), 0);
        } else {
            choice.failures += 1;
        }
        self.active = Some(Active { relaxed, choice: Some(choice) });
        work
    }

    fn branch(&mut self, mut children: Vec<Node>) {
        children.sort_by(|a, b| b.bound.total_cmp(&a.bound));
        self.plunging = !children.is_empty();
        self.open.extend(children);
    }
}
