//! Branch-and-cut: best bound first, with a plunge after each branching.

mod saved;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use ateam::{Context, Item};
use ateam_graph::Tree;
use ateam_highs::{LpStatus, Row};
use ateam_search::{Frontier, Lease, Node, Order, SafeSum};
use parking_lot::Mutex;

use super::branching::choose;
use super::master::Master;
use crate::pseudo_costs::{Branching, PseudoCosts};
use crate::{Cut, Fractional, Meaning, Program, TreeModel, Variable};

/// HiGHS factorises afresh at each call, so a call should do at least a few milliseconds of pivots.
const ITERATIONS_PER_SOLVE: usize = 300;
/// A few seconds, on the largest LPs.
const MOST_ITERATIONS: usize = 20_000;
/// Violations worth a cut while the solution is fractional, and once it is whole.
const TOLERANCE: f64 = 0.01;
const WHOLE_TOLERANCE: f64 = 0.1;
/// A node branches once a round of cuts closes less than this share of its gap.
const LEAST_GAIN: f64 = 0.01;
/// The root's cuts serve every node, so it goes on for this many times as little, and as long.
const ROOT_PATIENCE: usize = 10;
/// With no good tree yet, the gap is taken to be this share of the bound.
const WIDEST_GAP: f64 = 0.05;
/// Beyond this many open nodes, some tens of megabytes, the search goes depth first.
const ORDER: Order = Order::BestFirst { room: 200_000 };
/// Heuristics get the LP's solution at one node in this many.
const NODES_PER_POINT: usize = 10;

/// Fixings, shared with the nodes below.
struct Path {
    fixings: Vec<(Variable, bool)>,
    parent: Option<Arc<Path>>,
}

struct Subproblem {
    path: Arc<Path>,
    branching: Option<Branching>,
}

/// What all the searchers of one tree share.
pub(super) struct Search {
    pub program: Arc<Program>,
    rows: Vec<Row>,
    /// The cuts that a searcher starts with.
    cuts: Mutex<Vec<Cut>>,
    frontier: Frontier<Subproblem>,
    /// Nothing is proved about trees that cost this much.
    ceiling: f64,
    pseudo_costs: Mutex<PseudoCosts>,
    nodes: AtomicUsize,
}

impl Search {
    pub fn new(program: Program, cuts: Vec<Cut>, rows: Vec<Row>, ceiling: f64) -> Self {
        let root = Subproblem { path: Arc::new(Path { fixings: Vec::new(), parent: None }), branching: None };
        let frontier = Frontier::new(root, ORDER);
        if let Some(root) = frontier.take(f64::INFINITY).filter(|_| program.costs.is_empty()) {
            root.close();
        }
        Self {
            pseudo_costs: Mutex::new(PseudoCosts::new(program.costs.len())),
            program: Arc::new(program),
            rows,
            cuts: Mutex::new(cuts),
            frontier,
            ceiling,
            nodes: AtomicUsize::new(0),
        }
    }

    /// No tree that beats the incumbent costs less.
    pub fn bound(&self) -> f64 {
        self.frontier.bound().min(self.ceiling)
    }

    pub fn nodes(&self) -> usize {
        self.nodes.load(Ordering::Relaxed)
    }

    pub fn has_spare_nodes(&self) -> bool {
        self.frontier.waiting() > 0
    }

    pub fn cuts(&self) -> Vec<Cut> {
        self.cuts.lock().clone()
    }

    fn master(&self) -> Master {
        let mut master = Master::new(self.program.clone());
        master.add_cuts(self.cuts().into_iter());
        for row in &self.rows {
            master.add_lasting_row(row.clone());
        }
        master
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Progress {
    Going,
    /// Other searchers have all the nodes.
    NoNode,
    Over,
}

/// The node whose LP is being solved.
struct Current {
    lease: Lease<Subproblem>,
    first_bound: f64,
    last_bound: f64,
    /// The best of its LP's own bounds, and the pivots that the next call may take.
    best_bound: f64,
    iterations: usize,
    free: Vec<bool>,
    stalls: usize,
}

/// One worker on a tree, with an LP of its own whose basis and cuts go from node to node.
pub(super) struct Searcher {
    pub search: Arc<Search>,
    /// Made with the first node, so that a late searcher starts from the root's cuts.
    master: Option<Master>,
    current: Option<Current>,
}

impl Searcher {
    pub fn new(search: Arc<Search>) -> Self {
        Self { search, master: None, current: None }
    }

    /// Works for a step.
    pub fn advance<M: TreeModel>(&mut self, model: &M, cx: &mut Context<M>) -> Progress
    where
        Tree: Item<M>,
    {
        let search = &*self.search;
        loop {
            let current = match self.current.take() {
                Some(current) => current,
                None => match search.frontier.take(cx.cutoff()) {
                    Some(lease) => enter(self.master.get_or_insert_with(|| search.master()), lease),
                    None if search.frontier.is_exhausted() => return Progress::Over,
                    None => return Progress::NoNode,
                },
            };
            let master = self.master.get_or_insert_with(|| search.master());
            let mut round = Round { search, master, work: 0 };
            self.current = round.solve(current, model, cx);
            if !cx.spend(round.work) {
                return Progress::Going;
            }
        }
    }
}

fn enter(master: &mut Master, lease: Lease<Subproblem>) -> Current {
    let count = master.program.costs.len();
    let mut lower = vec![0.0; count];
    let mut upper = vec![1.0; count];
    let mut free = vec![true; count];
    let paths = std::iter::successors(Some(&lease.path), |path| path.parent.as_ref());
    for &(variable, value) in paths.flat_map(|path| &path.fixings) {
        lower[variable as usize] = f64::from(value);
        upper[variable as usize] = f64::from(value);
        free[variable as usize] = false;
    }
    master.lp.set_bounds(lower, upper);
    let (last_bound, best_bound) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
    Current {
        first_bound: lease.bound(),
        last_bound,
        best_bound,
        iterations: ITERATIONS_PER_SOLVE,
        lease,
        free,
        stalls: 0,
    }
}

/// One LP solve and what follows from it. Its methods return the node to go on with.
struct Round<'a> {
    search: &'a Search,
    master: &'a mut Master,
    work: usize,
}

/// An LP's proven bound, and the reduced costs that it counts.
type Priced = (f64, Vec<f64>);

impl Round<'_> {
    fn solve<M: TreeModel>(&mut self, mut current: Current, model: &M, cx: &mut Context<M>) -> Option<Current>
    where
        Tree: Item<M>,
    {
        let status = self.master.lp.solve(current.iterations);
        self.work += self.master.lp.work();
        let priced = self.master.lp.proven_bound();
        // HiGHS perturbs the costs afresh at each call, so short calls on a degenerate LP can go round for ever.
        current.iterations = match status {
            LpStatus::Unfinished if priced.0 <= current.best_bound => {
                current.iterations.saturating_mul(2).min(MOST_ITERATIONS)
            }
            LpStatus::Unfinished => current.iterations,
            _ => ITERATIONS_PER_SOLVE,
        };
        current.best_bound = current.best_bound.max(priced.0);
        current.lease.raise(priced.0);
        if status == LpStatus::Infeasible || current.lease.bound() > cx.cutoff() {
            self.learn(&current, current.lease.bound().max(cx.cutoff()));
            current.lease.close();
            return None;
        }
        match status {
            LpStatus::Unfinished => Some(current),
            LpStatus::Optimal => self.cut_or_branch(current, &priced, model, cx),
            _ => self.branch_blindly(current, &priced, cx.cutoff()),
        }
    }

    /// HiGHS fails mostly on a quota whose prizes differ by many orders, and fixing hubs removes those.
    fn branch_blindly(&mut self, current: Current, priced: &Priced, cutoff: f64) -> Option<Current> {
        let mut hubs = self.search.program.stars.iter().map(|star| star.hub);
        match hubs.find(|&hub| current.free[hub as usize]) {
            Some(hub) => self.branch(current, hub, priced, cutoff),
            None => {
                current.lease.give_up();
                None
            }
        }
    }

    fn cut_or_branch<M: TreeModel>(
        &mut self,
        mut current: Current,
        priced: &Priced,
        model: &M,
        cx: &mut Context<M>,
    ) -> Option<Current>
    where
        Tree: Item<M>,
    {
        let program = &self.search.program;
        let choice = choose(program, &self.search.pseudo_costs.lock(), self.master.lp.values(), &current.free);
        if self.add_cuts(&mut current, priced.0, choice.is_some(), cx) {
            return Some(current);
        }
        self.learn(&current, current.lease.bound());
        if self.search.nodes.fetch_add(1, Ordering::Relaxed).is_multiple_of(NODES_PER_POINT) {
            cx.write(Fractional::of(program, self.master.lp.values()));
            *self.search.cuts.lock() = self.master.cuts();
        }
        match choice {
            Some(variable) => self.branch(current, variable, priced, cx.cutoff()),
            None => self.settle_whole(current, priced, model, cx),
        }
    }

    /// Returns whether any row was added.
    fn add_cuts<M: TreeModel>(
        &mut self,
        current: &mut Current,
        bound: f64,
        is_fractional: bool,
        cx: &mut Context<M>,
    ) -> bool {
        let at_root = self.search.nodes() == 0;
        let gain = bound - current.last_bound;
        current.last_bound = bound;
        let gap = (cx.cutoff() - bound).min(WIDEST_GAP * bound.abs());
        let patience = if at_root { ROOT_PATIENCE } else { 0 };
        current.stalls = if gain * (patience.max(1) as f64) < LEAST_GAIN * gap { current.stalls + 1 } else { 0 };
        self.master.drop_idle_rows();
        // A whole solution must be separated, as it may be no tree.
        if is_fractional && current.stalls > patience {
            return false;
        }
        let (added, cuts, work) = self.master.separate(if is_fractional { TOLERANCE } else { WHOLE_TOLERANCE });
        self.work += work;
        if at_root {
            *self.search.cuts.lock() = self.master.cuts();
            for cut in cuts {
                cx.write(cut);
            }
        }
        added > 0
    }

    /// The LP's solution is whole and connected. That mostly settles the node, but HiGHS's
    /// tolerances may have let a quota slip, or a huge cost may have drowned the small ones.
    fn settle_whole<M: TreeModel>(
        &mut self,
        current: Current,
        priced: &Priced,
        model: &M,
        cx: &mut Context<M>,
    ) -> Option<Current>
    where
        Tree: Item<M>,
    {
        let program = &self.search.program;
        let values = self.master.lp.values();
        let is_one = |variable: &Variable| values[*variable as usize] > 0.5;
        let Some(tree) = program.tree((0..values.len() as Variable).filter(is_one)) else {
            current.lease.give_up();
            return None;
        };
        let tree = model.lift(tree);
        let cost = Item::check(&tree, model).ok();
        if cost.is_some() {
            cx.write(tree);
        }
        if current.lease.bound() > cx.cutoff() {
            current.lease.close();
            return None;
        }

        // Hubs first, as they decide the quotas; then the dearest variables, which hide the most.
        let is_hub = |variable: Variable| matches!(program.meanings[variable as usize], Meaning::Vertex(_));
        let rank = |&variable: &Variable| {
            (is_hub(variable), is_one(&variable), program.costs[variable as usize].abs().to_bits())
        };
        let mut free = (0..values.len() as Variable).filter(|&variable| current.free[variable as usize]);
        // With every hub and every edge of this tree fixed, the node holds no other tree.
        if free.clone().all(|variable| !is_hub(variable) && !is_one(&variable)) {
            let is_known = cost.is_none_or(|cost| cost > cx.cutoff());
            if is_known {
                current.lease.close()
            } else {
                current.lease.give_up()
            }
            return None;
        }
        let variable = free.by_ref().max_by_key(rank)?;
        self.branch(current, variable, priced, cx.cutoff())
    }

    fn learn(&self, current: &Current, bound: f64) {
        let gain = bound - current.first_bound;
        if let Some(branching) = current.lease.branching {
            self.search.pseudo_costs.lock().learn(branching, gain);
        }
    }

    fn branch(&mut self, current: Current, variable: Variable, priced: &Priced, cutoff: f64) -> Option<Current> {
        let (bound, reduced_costs) = priced;
        // Going against the sign of a reduced cost lifts the bound by its size.
        let slack = (SafeSum::from(cutoff) - *bound).upper();
        let is_decided =
            |&(other, cost): &(Variable, &f64)| other != variable && current.free[other as usize] && cost.abs() > slack;
        let fixings = (0..).zip(reduced_costs).filter(is_decided).map(|(other, &cost)| (other, cost < 0.0)).collect();
        let shared = Arc::new(Path { fixings, parent: Some(current.lease.path.clone()) });
        let level = self.master.lp.values()[variable as usize];
        let children = [(false, level), (true, 1.0 - level)].map(|(value, distance)| {
            let path = Arc::new(Path { fixings: vec![(variable, value)], parent: Some(shared.clone()) });
            let branching = (distance > TOLERANCE).then_some(Branching { subject: variable as usize, value, distance });
            Node::new(f64::NEG_INFINITY, Subproblem { path, branching }).deciding([(variable as usize, value)])
        });
        Some(enter(self.master, current.lease.plunge(children)?))
    }
}
