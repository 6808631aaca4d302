//! Local search within the limits: one edge for another, and two for two where both ends are full.

use ateam_graph::Edge;

use crate::CappedModel;
use crate::kernels::rooted::{NONE, Rooted};

/// Later passes gain little, and a limit rules out cycling on rounded costs.
const MOST_PASSES: usize = 8;

struct Descent<'a> {
    model: &'a CappedModel,
    tree: Rooted,
    /// Scratch: the tree's path between the ends of the edge on trial.
    path: Vec<u32>,
    work: usize,
}

/// Returns a tree that costs no more, and the work done.
pub fn descend(model: &CappedModel, edges: &[Edge]) -> (Vec<Edge>, usize) {
    let mut descent = Descent { model, tree: Rooted::new(edges), path: Vec::new(), work: 50 * edges.len() };
    for _ in 0..MOST_PASSES {
        let mut has_gained = false;
        for (from, near) in (0..).zip(&model.near.lists) {
            for &(to, cost) in near {
                has_gained |= descent.try_edge(from, to, cost);
            }
        }
        if !has_gained {
            break;
        }
    }
    (descent.tree.edges(), descent.work)
}

impl Descent<'_> {
    fn is_full(&self, vertex: u32) -> bool {
        self.tree.degree(vertex) >= self.model.max_degrees()[vertex as usize]
    }

    fn neighbours(&self, vertex: u32) -> impl Iterator<Item = u32> {
        let above = Some(self.tree.parent(vertex)).filter(|&parent| parent != NONE);
        self.tree.children(vertex).iter().copied().chain(above)
    }

    fn trace_path(&mut self, from: u32, to: u32) {
        let top = self.tree.meeting_point(from, to);
        let climb = |start: u32| {
            std::iter::successors(Some(start), |&vertex| (vertex != top).then(|| self.tree.parent(vertex)))
        };
        self.path.clear();
        self.path.extend(climb(from));
        let turn = self.path.len();
        self.path.extend(climb(to).filter(|&vertex| vertex != top));
        self.path[turn..].reverse();
        self.work += 6 * self.path.len();
    }

    /// Brings in an edge if that pays. `from` gives up its own edge on the cycle, unless both ends have room.
    fn try_edge(&mut self, from: u32, to: u32, cost: f64) -> bool {
        let costs = &self.model.costs;
        let both_have_room = !self.is_full(from) && !self.is_full(to);
        self.work += 10;
        // A gainful exchange gains at one of its ends, so it is still found from there.
        let can_gain = self.neighbours(from).any(|other| costs.get(from, other) > cost);
        let is_worth_trying = can_gain || both_have_room && from < to;
        if !is_worth_trying || self.neighbours(from).any(|other| other == to) {
            return false;
        }
        self.trace_path(from, to);
        let reach = if both_have_room { self.path.len() } else { 2 };
        let drops = self.path[..reach].windows(2).map(|ends| (costs.get(ends[0], ends[1]), [ends[0], ends[1]]));
        let Some((saved, dropped)) = drops.max_by(|a, b| a.0.total_cmp(&b.0)) else { return false };
        if !self.is_full(to) {
            if saved > cost {
                self.exchange([from, to], dropped);
            }
            return saved > cost;
        }

        // `to` hands one of its branches to the vertex that `from` lets go of.
        let freed = self.path[1];
        let branches = self.neighbours(to).filter(|&other| other != self.path[self.path.len() - 2]);
        let gains = branches.map(|branch| (saved - cost + costs.get(to, branch) - costs.get(freed, branch), branch));
        let best = gains.filter(|&(gain, _)| gain > 0.0).max_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, branch)) = best.filter(|&(_, branch)| costs.get(freed, branch) < costs.missing()) else {
            return false;
        };
        self.exchange([from, to], dropped);
        self.exchange([freed, branch], [to, branch]);
        true
    }

    /// `dropped` must lie on the cycle that `added` closes.
    fn exchange(&mut self, added: Edge, dropped: Edge) {
        let below = if self.tree.parent(dropped[0]) == dropped[1] { dropped[0] } else { dropped[1] };
        let is_first_below = self.tree.meeting_point(added[0], below) == below;
        let [bottom, anchor] = if is_first_below { added } else { [added[1], added[0]] };
        self.tree.rehang(bottom, below, anchor);
    }
}
