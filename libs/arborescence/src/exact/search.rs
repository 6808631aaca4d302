//! Branch-and-cut: best bound first, with a plunge after each branching.

use std::sync::Arc;

use ateam::{Context, Item};
use ateam_graph::Tree;
use ateam_highs::LpStatus;

use super::master::Master;
use crate::{Fractional, Meaning, TreeModel, Variable};

const ITERATIONS_PER_SOLVE: usize = 300;
const INTEGRALITY: f64 = 1e-6;
/// Violations worth a cut while the solution is fractional.
const TOLERANCE: f64 = 0.01;
/// A node branches once a round of cuts closes less than this share of its gap.
const LEAST_GAIN: f64 = 0.01;
const MOST_OPEN_NODES: usize = 200_000;

/// Fixings, shared with the nodes below.
struct Path {
    fixings: Vec<(Variable, bool)>,
    parent: Option<Arc<Path>>,
}

struct Node {
    path: Arc<Path>,
    bound: f64,
    /// The branching that made it: the variable, its new value, and how far that moved it.
    branching: Option<(Variable, bool, f64)>,
}

struct Current {
    node: Node,
    first_bound: f64,
    last_bound: f64,
    free: Vec<bool>,
    stalls: usize,
}

pub(super) struct Search {
    pub master: Master,
    open: Vec<Node>,
    current: Option<Current>,
    /// Nothing is proved about trees that cost this much, or about nodes that could not be settled.
    ceiling: f64,
    /// For each variable and direction, the total gain per unit moved and how often it was seen.
    pseudo_costs: Vec<[(f64, f64); 2]>,
    pub nodes: usize,
}

impl Search {
    pub fn new(master: Master, ceiling: f64) -> Self {
        let root = Node {
            path: Arc::new(Path { fixings: Vec::new(), parent: None }),
            bound: f64::NEG_INFINITY,
            branching: None,
        };
        let open = if master.program.costs.is_empty() { Vec::new() } else { vec![root] };
        Self {
            pseudo_costs: vec![[(0.0, 0.0); 2]; master.program.costs.len()],
            master,
            open,
            current: None,
            ceiling,
            nodes: 0,
        }
    }

    /// No tree that beats the incumbent costs less.
    pub fn bound(&self) -> f64 {
        self.open
            .iter()
            .chain(self.current.as_ref().map(|current| &current.node))
            .map(|node| node.bound)
            .fold(self.ceiling, f64::min)
    }

    /// Works for a step, and returns whether the search is over.
    pub fn advance<M: TreeModel>(&mut self, cx: &mut Context<M>) -> bool
    where
        Tree: Item<M>,
    {
        loop {
            let Some(current) = self.current.take().or_else(|| self.next_node(cx.cutoff())) else { return true };
            let work = self.solve(current, cx);
            if self.open.len() > MOST_OPEN_NODES {
                return true;
            }
            if !cx.spend(work) {
                return false;
            }
        }
    }

    fn next_node(&mut self, cutoff: f64) -> Option<Current> {
        self.open.retain(|node| node.bound <= cutoff);
        let best = (0..self.open.len()).min_by(|&a, &b| self.open[a].bound.total_cmp(&self.open[b].bound))?;
        let node = self.open.swap_remove(best);
        Some(self.enter(node))
    }

    fn enter(&mut self, node: Node) -> Current {
        let count = self.master.program.costs.len();
        let (mut lower, mut upper, mut free) = (vec![0.0; count], vec![1.0; count], vec![true; count]);
        for &(variable, value) in
            std::iter::successors(Some(&node.path), |path| path.parent.as_ref()).flat_map(|path| &path.fixings)
        {
            let variable = variable as usize;
            (lower[variable], upper[variable], free[variable]) = (f64::from(value), f64::from(value), false);
        }
        self.master.lp.set_bounds(lower, upper);
        Current { first_bound: node.bound, last_bound: f64::NEG_INFINITY, node, free, stalls: 0 }
    }

    /// One LP solve and what follows from it. Returns the work done.
    fn solve<M: TreeModel>(&mut self, mut current: Current, cx: &mut Context<M>) -> usize
    where
        Tree: Item<M>,
    {
        let status = self.master.lp.solve(ITERATIONS_PER_SOLVE);
        let (work, (bound, reduced_costs)) = (self.master.lp.work(), self.master.lp.proven_bound());
        current.node.bound = current.node.bound.max(bound);
        if status == LpStatus::Infeasible || current.node.bound > cx.cutoff() {
            current.node.bound = current.node.bound.max(cx.cutoff());
            self.learn(&current);
            return work;
        }
        match status {
            LpStatus::Unfinished => self.current = Some(current),
            LpStatus::Optimal => return work + self.cut_or_branch(current, bound, &reduced_costs, cx),
            _ => self.ceiling = self.ceiling.min(current.node.bound),
        }
        work
    }

    fn cut_or_branch<M: TreeModel>(
        &mut self,
        mut current: Current,
        bound: f64,
        reduced_costs: &[f64],
        cx: &mut Context<M>,
    ) -> usize
    where
        Tree: Item<M>,
    {
        let choice = self.branching_variable(&current.free);
        let gain = bound - std::mem::replace(&mut current.last_bound, bound);
        let gap = (cx.cutoff() - bound).min(0.05 * bound.abs());
        let at_root = self.nodes == 0;
        current.stalls = if gain < LEAST_GAIN * gap * if at_root { 0.1 } else { 1.0 } { current.stalls + 1 } else { 0 };
        self.master.drop_idle_rows();
        let tailing_off = choice.is_some() && current.stalls > if at_root { 10 } else { 0 };
        let (added, cuts, work) = if tailing_off {
            (0, Vec::new(), 0)
        } else {
            self.master.separate(if choice.is_some() { TOLERANCE } else { 0.1 })
        };
        if at_root {
            cuts.into_iter().for_each(|cut| _ = cx.write(cut));
        }
        if added > 0 {
            self.current = Some(current);
            return work;
        }

        self.learn(&current);
        let (program, values) = (&self.master.program, self.master.lp.values());
        if self.nodes.is_multiple_of(10) {
            cx.write(Fractional::of(program, values));
        }
        self.nodes += 1;
        match choice {
            Some(variable) => self.branch(current, variable, bound, reduced_costs, cx.cutoff()),
            None => {
                let ones = (0..).zip(values).filter(|(_, value)| **value > 0.5).map(|(variable, _)| variable);
                program.tree(ones).map(|tree| cx.write(tree));
                // If that was the best tree of this node, its bound is the incumbent by now.
                self.ceiling = self.ceiling.min(current.node.bound);
            }
        }
        work
    }

    fn learn(&mut self, current: &Current) {
        let gain = current.node.bound - current.first_bound;
        if let Some((variable, value, distance)) = current.node.branching.filter(|_| gain.is_finite()) {
            let (total, count) = &mut self.pseudo_costs[variable as usize][usize::from(value)];
            (*total, *count) = (*total + gain / distance, *count + 1.0);
        }
    }

    /// The fractional variable whose two branches promise most; a hub if there is one.
    fn branching_variable(&self, free: &[bool]) -> Option<Variable> {
        let mean = [0, 1].map(|side| {
            let (total, count) = self
                .pseudo_costs
                .iter()
                .fold((1e-9, 1e-9), |sum, record| (sum.0 + record[side].0, sum.1 + record[side].1));
            total / count
        });
        let merit = |variable: usize, value: f64| {
            let estimate = |side: usize| {
                (self.pseudo_costs[variable][side].0 + mean[side]) / (self.pseudo_costs[variable][side].1 + 1.0)
            };
            let is_hub =
                matches!(self.master.program.meanings[variable], Meaning::Vertex(_)) && value.min(1.0 - value) > 0.01;
            (is_hub, estimate(0) * value * estimate(1) * (1.0 - value))
        };
        let fractional = self
            .master
            .lp
            .values()
            .iter()
            .enumerate()
            .filter(|&(variable, &value)| free[variable] && value.min(1.0 - value) > INTEGRALITY);
        let best = fractional
            .map(|(variable, &value)| (merit(variable, value), variable))
            .max_by(|a, b| a.0.0.cmp(&b.0.0).then(a.0.1.total_cmp(&b.0.1)));
        best.map(|(_, variable)| variable as Variable)
    }

    fn branch(&mut self, current: Current, variable: Variable, bound: f64, reduced_costs: &[f64], cutoff: f64) {
        let decided = (0..)
            .zip(reduced_costs)
            .filter(|&(other, cost)| other != variable && current.free[other as usize] && bound + cost.abs() > cutoff);
        let fixings = decided.map(|(other, &cost)| (other, cost < 0.0)).collect();
        let (shared, value) =
            (Arc::new(Path { fixings, parent: Some(current.node.path) }), self.master.lp.values()[variable as usize]);
        let [down, up] = [(false, value), (true, 1.0 - value)].map(|(side, distance)| Node {
            path: Arc::new(Path { fixings: vec![(variable, side)], parent: Some(shared.clone()) }),
            bound: current.node.bound,
            branching: Some((variable, side, distance)),
        });
        self.open.push(down);
        self.current = Some(self.enter(up));
    }
}
