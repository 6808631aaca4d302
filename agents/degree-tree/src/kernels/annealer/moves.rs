//! The annealer's moves. Each is evaluated in constant time, or in that of one path or one star.

use rand::{Rng, RngCore};

use super::Annealer;
use crate::DegreeModel;
use crate::instance::Rule;
use crate::kernels::rooted::NONE;

/// A move that costs this many temperatures is never taken, which spares a random number.
const HOPELESS: f64 = 14.0;
/// Out of 256 draws, where the move applies. The other draws move a leaf or exchange an edge.
const ROLE_SWAPS: u64 = 80;
const PARENT_SWAPS: u64 = 100;

/// One draw in this many may aim at a leaf, and so start a new central. More would mostly be refused.
const LEAF_TARGETS: u64 = 8;
/// Moves look at this many nearest neighbours, and more for each unit of the least degree.
const REACH: usize = 16;
const REACH_PER_DEGREE: usize = 3;

/// All the choices of one move, cut from one random number: the generator would otherwise cost as
/// much as the move.
#[derive(Clone, Copy)]
struct Draw(u64);

impl Draw {
    /// One of `items`, by a fraction of 2 to the 24.
    fn pick<T: Copy>(items: &[T], fraction: u64) -> Option<T> {
        items.get(((fraction * items.len() as u64) >> 24) as usize).copied()
    }

    fn bits(self, first: u32, count: u32) -> u64 {
        self.0 >> first & ((1 << count) - 1)
    }

    fn vertex(self, active: &[u32]) -> Option<u32> {
        Self::pick(active, self.bits(0, 24))
    }

    /// Squaring the fraction favours the nearest.
    fn neighbour(self, nearest_first: &[(u32, f64)]) -> Option<u32> {
        Self::pick(nearest_first, self.bits(24, 12).pow(2)).map(|(other, _)| other)
    }

    /// Below 256.
    fn kind(self) -> u64 {
        self.bits(36, 8)
    }

    fn child(self, children: &[u32]) -> Option<u32> {
        Self::pick(children, self.bits(44, 20) << 4)
    }
}

impl Annealer {
    pub(super) fn try_move(&mut self, model: &DegreeModel, rng: &mut ateam::Rng) {
        let draw = Draw(rng.next_u64());
        let Some(vertex) = draw.vertex(&self.active) else { return };
        let near = &model.near.lists[vertex as usize];
        let reach = near.len().min(REACH + REACH_PER_DEGREE * self.fines.len());
        let Some(other) = draw.neighbour(&near[..reach]) else { return };
        let kind = draw.kind();
        let is_leaf = |vertex: u32| self.tree.children(vertex).is_empty();
        let is_free = matches!(model.rule, Rule::Free(_));
        // Most moves aim at a central; a few at a leaf, which may start a new one.
        let stays_leaf = is_leaf(other) && model.may_be_leaf(other) && !(is_free && kind.is_multiple_of(LEAF_TARGETS));
        let target = if stays_leaf { self.tree.parent(other) } else { other };

        if is_free && kind < ROLE_SWAPS && is_leaf(other) && !is_leaf(vertex) {
            self.swap_roles(model, vertex, other, rng);
        } else if target == vertex || target == self.tree.parent(vertex) {
            // The edge would be a loop, or is there already.
        } else if kind >= 256 - PARENT_SWAPS {
            let Some(partner) = draw.child(self.tree.children(target)) else { return };
            self.swap_parents(model, vertex, partner, rng);
        } else if is_leaf(vertex) && model.may_be_leaf(vertex) {
            self.move_leaf(model, vertex, target, rng);
        } else if self.tree.parent(target) != vertex {
            self.exchange_edge(model, vertex, target, rng);
        }
    }

    #[inline]
    fn accepts(&self, cost: f64, faults: f64, rng: &mut ateam::Rng) -> bool {
        let change = cost + self.fine * faults;
        change <= 0.0
            || change < HOPELESS * self.temperature && rng.random::<f32>() < ((-change / self.temperature) as f32).exp()
    }

    #[inline]
    fn record(&mut self, cost: f64, faults: f64) {
        self.cost += cost;
        self.faults += faults;
        self.keep_if_best();
    }

    #[inline]
    fn fault_change(&self, model: &DegreeModel, vertex: u32, step: i32) -> f64 {
        let degree = self.tree.degree(vertex);
        self.fault(model, vertex, degree.wrapping_add_signed(step)) - self.fault(model, vertex, degree)
    }

    fn move_leaf(&mut self, model: &DegreeModel, leaf: u32, target: u32, rng: &mut ateam::Rng) {
        let parent = self.tree.parent(leaf);
        let cost = model.costs.get(leaf, target) - model.costs.get(leaf, parent);
        let faults = self.fault_change(model, parent, -1) + self.fault_change(model, target, 1);
        if self.accepts(cost, faults, rng) {
            self.tree.set_parent(leaf, target);
            self.record(cost, faults);
        }
    }

    /// Two subtrees change places, which changes no degree.
    fn swap_parents(&mut self, model: &DegreeModel, first: u32, second: u32, rng: &mut ateam::Rng) {
        let over_first = self.tree.parent(first);
        let over_second = self.tree.parent(second);
        if over_first == NONE || over_first == second {
            return;
        }
        let costs = &model.costs;
        let cost = costs.get(first, over_second) + costs.get(second, over_first)
            - costs.get(first, over_first)
            - costs.get(second, over_second);
        if self.accepts(cost, 0.0, rng) {
            // If one lies above the other, the swap would close a cycle. That is dear to test, so it comes last.
            let both_leaves = self.tree.degree(first) == 1 && self.tree.degree(second) == 1;
            if both_leaves || ![first, second].contains(&self.tree.meeting_point(first, second)) {
                self.tree.set_parent(first, over_second);
                self.tree.set_parent(second, over_first);
                self.record(cost, 0.0);
            }
        }
    }

    /// A leaf takes a central's place, and the central the leaf's.
    fn swap_roles(&mut self, model: &DegreeModel, central: u32, leaf: u32, rng: &mut ateam::Rng) {
        let over_central = self.tree.parent(central);
        let over_leaf = self.tree.parent(leaf);
        let shift = |other: u32| {
            if other == NONE || other == leaf || other == central {
                0.0
            } else {
                model.costs.get(leaf, other) - model.costs.get(central, other)
            }
        };
        let cost = self.tree.children(central).iter().map(|&child| shift(child)).sum::<f64>() + shift(over_central)
            - shift(over_leaf);
        if self.accepts(cost, 0.0, rng) {
            self.tree.set_parent(leaf, over_central);
            while let Some(&child) = self.tree.children(central).last() {
                self.tree.set_parent(child, leaf);
            }
            self.tree.set_parent(central, if over_leaf == central { leaf } else { over_leaf });
            self.record(cost, 0.0);
        }
    }

    /// Adds an edge, and drops the best one of the cycle that it closes.
    fn exchange_edge(&mut self, model: &DegreeModel, first: u32, second: u32, rng: &mut ateam::Rng) {
        let top = self.tree.meeting_point(first, second);
        let gained = [first, second].map(|end| self.fault_change(model, end, 1));
        // An end of the new edge that also loses one keeps its degree.
        let lose = |end: u32| match end {
            _ if end == first => -gained[0],
            _ if end == second => -gained[1],
            _ => self.fault_change(model, end, -1),
        };
        let mut best = (f64::INFINITY, 0.0, 0.0, [first; 3]);
        for (bottom, anchor) in [(first, second), (second, first)] {
            let mut below = bottom;
            while below != top {
                let above = self.tree.parent(below);
                let saved = model.costs.get(below, above);
                let faults = lose(below) + lose(above);
                if self.fine * faults - saved < best.0 {
                    best = (self.fine * faults - saved, saved, faults, [bottom, below, anchor]);
                }
                below = above;
            }
        }
        let (_, saved, faults, [bottom, cut, anchor]) = best;
        let cost = model.costs.get(first, second) - saved;
        let faults = faults + gained[0] + gained[1];
        if self.accepts(cost, faults, rng) {
            self.tree.rehang(bottom, cut, anchor);
            self.record(cost, faults);
        }
    }
}
