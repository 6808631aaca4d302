//! Depth-first branch-and-bound with Lagrangian bounds, after Etcheberry and Beasley.
//!
//! Each node has its own compacted matrix, so nodes get cheaper as fixing bites.

use std::sync::Arc;

use ateam::Granularity;
use ateam_volume::Pace;

use super::ascent::Ascent;
use super::fixing::{Fixing, propagate};
use crate::Kind;
use crate::matrix::{Part, pick};

/// The search gives up when the matrices on its path hold this many entries.
const MOST_ENTRIES: usize = 15_000_000;
/// The share of a node's subtree that is guessed to lie under its first child.
const UP_SHARE: f64 = 0.3;
const EQUALITY_EFFORT: usize = 6;
const COVER_PACE: Pace = Pace { step: 0.15, blend: 0.3, patience: 2 };
const EQUALITY_PACE: Pace = Pace { step: 0.15, blend: 0.1, patience: 6 };

#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub root_iterations: usize,
    /// Rows that must be met exactly converge more slowly, and get `EQUALITY_EFFORT` times this.
    pub node_iterations: usize,
    /// Branch on the column nearest 1, to reach solutions soon, and not on the one that splits best.
    pub greedy: bool,
}

impl Limits {
    pub const EXACT: Self = Self { root_iterations: 100, node_iterations: 30, greedy: false };
    pub const DIVE: Self = Self { root_iterations: 100, node_iterations: 20, greedy: true };
}

/// What is left of the problem at some depth.
struct Node {
    part: Part,
    multipliers: Vec<f64>,
    /// Columns taken on the way here, in the root's outer numbering, and their cost.
    taken: Vec<u32>,
    cost: f64,
    path_entries: usize,
}

struct Branch {
    parent: Arc<Node>,
    fixings: Vec<Fixing>,
    bound: f64,
    /// Its guessed share of the whole tree.
    share: f64,
}

struct Active {
    node: Node,
    ascent: Ascent,
    iterations: usize,
    bound: f64,
    share: f64,
}

pub(crate) struct Tree {
    kind: Kind,
    granularity: Granularity,
    limits: Limits,
    open: Vec<Branch>,
    active: Option<Active>,
    solution: Option<Vec<u32>>,
    best: f64,
    overflowed: bool,
    pub nodes: usize,
}

impl Tree {
    pub fn new(kind: Kind, granularity: Granularity, part: Part, multipliers: Vec<f64>, limits: Limits) -> Self {
        let root = Node { part, multipliers, taken: Vec::new(), cost: 0.0, path_entries: 0 };
        let open = vec![Branch { parent: Arc::new(root), fixings: Vec::new(), bound: f64::NEG_INFINITY, share: 1.0 }];
        Self {
            kind,
            granularity,
            limits,
            open,
            active: None,
            solution: None,
            best: f64::INFINITY,
            overflowed: false,
            nodes: 0,
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.open.is_empty() && self.active.is_none()
    }

    pub fn is_over(&self) -> bool {
        self.is_exhausted() || self.overflowed
    }

    /// The best solution found since the last call, in the part's outer numbering.
    pub fn take_solution(&mut self) -> Option<Vec<u32>> {
        self.solution.take()
    }

    /// No unexplored solution within the cutoffs used so far costs less.
    pub fn open_bound(&self) -> f64 {
        self.open
            .iter()
            .map(|branch| branch.bound)
            .chain(self.active.as_ref().map(|active| active.bound))
            .fold(f64::INFINITY, f64::min)
    }

    /// A guess at the fraction of the tree that is done.
    pub fn progress(&self) -> f64 {
        1.0 - self
            .open
            .iter()
            .map(|branch| branch.share)
            .chain(self.active.as_ref().map(|active| active.share))
            .sum::<f64>()
    }

    /// Searches for solutions that cost at most `cutoff`, for about `budget` work. Returns the work done.
    pub fn run(&mut self, cutoff: f64, budget: usize) -> usize {
        let mut work = 0;
        while work < budget && !self.is_over() {
            let cutoff = cutoff.min(self.granularity.cutoff(self.best));
            work += match self.active.take() {
                Some(active) => self.raise_bound(active, cutoff, budget - work),
                None => self.open.pop().map_or(0, |branch| self.enter(branch, cutoff)),
            };
        }
        work
    }

    fn enter(&mut self, branch: Branch, cutoff: f64) -> usize {
        if branch.bound > cutoff {
            return 10;
        }
        let parent = &*branch.parent;
        let work = 500 + 6 * parent.part.matrix.size();
        let Some(rest) = propagate(self.kind, &parent.part.matrix, &branch.fixings) else { return work };
        let cost = parent.cost + parent.part.matrix.cost_of(&rest.taken);
        let taken = [&parent.taken[..], &parent.part.lift(&rest.taken)].concat();
        if rest.rows.is_empty() {
            if cost <= cutoff {
                (self.best, self.solution) = (cost, Some(taken));
            }
            return work;
        }
        let part = parent.part.narrowed(&rest.rows, &rest.columns);
        let (pace, effort) = if self.kind == Kind::Cover { (COVER_PACE, 1) } else { (EQUALITY_PACE, EQUALITY_EFFORT) };
        let ascent = Ascent::new(pick(&parent.multipliers, &rest.rows), self.kind != Kind::Cover, pace);
        let iterations =
            effort * if self.nodes == 0 { self.limits.root_iterations } else { self.limits.node_iterations };
        let freed = if Arc::strong_count(&branch.parent) == 1 { parent.part.matrix.size() } else { 0 };
        let path_entries = parent.path_entries.saturating_sub(freed) + part.matrix.size();
        self.overflowed = path_entries > MOST_ENTRIES;
        self.nodes += 1;
        let node = Node { part, multipliers: Vec::new(), taken, cost, path_entries };
        self.active = Some(Active { node, ascent, iterations, bound: branch.bound, share: branch.share });
        work
    }

    fn raise_bound(&mut self, mut active: Active, cutoff: f64, budget: usize) -> usize {
        let (room, mut work) = (cutoff - active.node.cost, 0);
        // Aiming beyond the cutoff keeps the steps from vanishing just short of it.
        let target = room + 0.5 * self.granularity.step().max(0.004 * room.abs());
        while active.ascent.iterations < active.iterations && work < budget {
            work += active.ascent.iterate(&active.node.part.matrix, target);
            if active.ascent.bound() > room {
                return work;
            }
        }
        active.bound = active.bound.max(active.node.cost + active.ascent.bound());
        if active.ascent.iterations < active.iterations {
            self.active = Some(active);
            return work;
        }
        work + self.split(active, room)
    }

    fn split(&mut self, active: Active, room: f64) -> usize {
        let Active { mut node, ascent, bound, share, .. } = active;
        node.multipliers = ascent.volume.centre().to_vec();
        let matrix = &node.part.matrix;
        let (slack, work) = (room - ascent.bound(), 2 * matrix.size());
        let (mut fixings, mut choice) = (Vec::new(), None);
        for ((column, reduced_cost), &estimate) in
            (0..).zip(matrix.reduced_costs(&node.multipliers)).zip(&ascent.average)
        {
            if reduced_cost.abs() > slack {
                fixings.push(Fixing { column, taken: reduced_cost < 0.0 });
                continue;
            }
            // A column matters by what it costs in covering, and by what it excludes otherwise.
            let merit = match self.kind {
                _ if self.limits.greedy => estimate,
                Kind::Cover => (1e-3 + estimate * estimate * (1.0 - estimate)) * matrix.cost(column),
                _ => (1e-3 + estimate * (1.0 - estimate)) * matrix.column(column).len() as f64,
            };
            if choice.is_none_or(|(best, _, _)| merit > best) {
                choice = Some((merit, column, reduced_cost));
            }
        }
        let own_bound = node.cost + ascent.bound();
        let parent = Arc::new(node);
        let Some((_, column, reduced_cost)) = choice else {
            self.open.push(Branch { parent, fixings, bound, share });
            return work;
        };
        for (taken, penalty, part) in [(false, -reduced_cost, 1.0 - UP_SHARE), (true, reduced_cost, UP_SHARE)] {
            let fixings = [&fixings[..], &[Fixing { column, taken }]].concat();
            self.open.push(Branch {
                parent: parent.clone(),
                fixings,
                bound: bound.max(own_bound + penalty),
                share: share * part,
            });
        }
        work
    }
}
