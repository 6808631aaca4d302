//! Ejection chains: each central of a cycle hands one child to the next, so that no degree changes.
//! Improving cycles are the negative ones, which label correcting finds however long they are.

use std::collections::VecDeque;

use ateam::Context;
use ateam_graph::Edge;
use rand::seq::IndexedRandom;

use super::rooted::{NONE, Rooted};
use crate::DegreeModel;

/// How a central was reached: `giver` hands it `child`.
#[derive(Clone, Copy)]
struct Handover {
    giver: u32,
    child: u32,
}

const UNREACHED: Handover = Handover { giver: NONE, child: NONE };

pub(crate) struct Chains {
    tree: Rooted,
    centrals: Vec<u32>,
    /// A node past the vertices, which turns a path into a cycle: any central may gain a degree
    /// from it, and one with a degree to spare may lose that.
    bank: u32,
    labels: Vec<f64>,
    reached_by: Vec<Handover>,
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    tolerance: f64,
    work: usize,
    /// What the chains have saved so far.
    pub gain: f64,
}

impl Chains {
    /// `edges` must keep the degree rule. Call `reroot` before searching.
    pub fn new(model: &DegreeModel, edges: &[Edge]) -> Self {
        let tree = Rooted::new(edges);
        let nodes = model.graph.order() + 1;
        Self {
            centrals: model.graph.vertices().filter(|&vertex| is_central(model, &tree, vertex)).collect(),
            tree,
            bank: model.graph.order() as u32,
            labels: vec![0.0; nodes],
            reached_by: vec![UNREACHED; nodes],
            queue: VecDeque::new(),
            is_queued: vec![false; nodes],
            tolerance: 1e-9 * edges.iter().map(|edge| model.costs.get(edge[0], edge[1]).abs()).fold(0.0, f64::max),
            work: 40 * nodes,
            gain: 0.0,
        }
    }

    pub fn edges(&self) -> Vec<Edge> {
        self.tree.edges()
    }

    /// Only the lower end of an edge moves, so each root opens other chains.
    pub fn reroot(&mut self, rng: &mut ateam::Rng) {
        let Some(&root) = self.centrals.choose(rng) else { return };
        self.tree.rehang(root, self.tree.root(), NONE);
        self.tree.keep();
        self.reached_by.fill(UNREACHED);
        for node in self.centrals.clone().into_iter().chain([self.bank]) {
            self.wake(node);
        }
    }

    /// Searches until the step ends. Returns true once it finds no more chains from this root.
    pub fn search(&mut self, model: &DegreeModel, cx: &mut Context<DegreeModel>) -> bool {
        while let Some(giver) = self.queue.pop_front() {
            self.is_queued[giver as usize] = false;
            if giver == self.bank {
                self.scan_bank(model);
            } else {
                self.scan(model, giver);
            }
            if !cx.spend(std::mem::take(&mut self.work)) {
                break;
            }
        }
        self.queue.is_empty()
    }

    fn wake(&mut self, node: u32) {
        if !self.is_queued[node as usize] {
            self.is_queued[node as usize] = true;
            self.queue.push_back(node);
        }
    }

    fn scan_bank(&mut self, model: &DegreeModel) {
        self.work += 4 * self.centrals.len();
        for index in 0..self.centrals.len() {
            let central = self.centrals[index];
            if Some(self.tree.degree(central)) > model.least_degree(central) {
                self.offer(model, Handover { giver: self.bank, child: NONE }, central, 0.0);
            }
        }
    }

    fn scan(&mut self, model: &DegreeModel, giver: u32) {
        if self.offer(model, Handover { giver, child: NONE }, self.bank, 0.0) {
            return;
        }
        for place in 0..self.tree.children(giver).len() {
            let child = self.tree.children(giver)[place];
            let present = model.costs.get(child, giver);
            let near = &model.near.lists[child as usize];
            self.work += 10 + 3 * near.len();
            for &(taker, cost) in near {
                if is_central(model, &self.tree, taker)
                    && self.offer(model, Handover { giver, child }, taker, cost - present)
                {
                    return;
                }
            }
        }
    }

    /// Lowers the taker's label if this way is shorter. Returns true if the tree has changed.
    #[inline]
    fn offer(&mut self, model: &DegreeModel, handover: Handover, taker: u32, change: f64) -> bool {
        let label = self.labels[handover.giver as usize] + change;
        if label >= self.labels[taker as usize] - self.tolerance || self.is_below(taker, handover.child) {
            return false;
        }
        let mut node = handover.giver;
        while node != NONE && node != taker {
            node = self.reached_by[node as usize].giver;
            self.work += 2;
        }
        if node == taker {
            return self.turn_cycle(model, handover, taker);
        }
        (self.labels[taker as usize], self.reached_by[taker as usize]) = (label, handover);
        self.wake(taker);
        false
    }

    fn is_below(&mut self, vertex: u32, top: u32) -> bool {
        self.work += 20;
        top != NONE && self.tree.degree(top) > 1 && self.tree.meeting_point(vertex, top) == top
    }

    /// Makes the handovers of the cycle that ends with this one, unless together they break the tree.
    fn turn_cycle(&mut self, model: &DegreeModel, last: Handover, first: u32) -> bool {
        let mut cycle = vec![(last, first)];
        while let Some(&(Handover { giver, .. }, _)) = cycle.last().filter(|step| step.0.giver != first) {
            cycle.push((self.reached_by[giver as usize], giver));
        }
        let mut gain = 0.0;
        for &(Handover { giver, child }, taker) in cycle.iter().filter(|step| step.0.child != NONE) {
            if self.is_below(taker, child) {
                self.tree.undo();
                return false;
            }
            gain += model.costs.get(child, giver) - model.costs.get(child, taker);
            self.tree.set_parent(child, taker);
        }
        self.tree.keep();
        self.gain += gain;
        // Other ways may have relied on the children that have moved.
        self.reached_by.fill(UNREACHED);
        self.work += self.reached_by.len() / 4;
        for (_, node) in cycle {
            self.wake(node);
        }
        true
    }
}

#[inline]
fn is_central(model: &DegreeModel, tree: &Rooted, vertex: u32) -> bool {
    tree.degree(vertex) > 1 || !model.may_be_leaf(vertex)
}
