//! A minimum cut by two search trees (Boykov and Kolmogorov), in whole numbers.
//!
//! The flow stays from one solve to the next, so that a small change of the units' own terms costs little (Kohli and Torr).

use std::collections::VecDeque;

use super::patches::Neighbours;

const NO_PARENT: u32 = u32::MAX;
const TERMINAL: u32 = u32::MAX - 1;

#[derive(Clone, Copy)]
struct Unit {
    /// What is left of its own term: above zero it wants to be chosen, and below zero it does not.
    pull: i64,
    /// 1 in the tree that grows from the units that want to be chosen, -1 in the other, and else 0.
    tree: i8,
    is_active: bool,
    /// Its arc to its parent.
    parent: u32,
    /// Its distance from its root, as it was at the augmentation `checked`.
    depth: u32,
    checked: u32,
}

#[derive(Clone)]
pub(crate) struct Flow {
    units: Vec<Unit>,
    residuals: Vec<i64>,
    active: VecDeque<u32>,
    orphans: VecDeque<u32>,
    augmentations: u32,
    pub work: usize,
}

impl Flow {
    /// Each arc's capacity must equal its twin's.
    pub fn new(units: usize, capacities: Vec<i64>) -> Self {
        let unit = Unit { pull: 0, tree: 0, is_active: false, parent: NO_PARENT, depth: 0, checked: 0 };
        Self {
            units: vec![unit; units],
            residuals: capacities,
            active: VecDeque::new(),
            orphans: VecDeque::new(),
            augmentations: 0,
            work: 0,
        }
    }

    pub fn add_pull(&mut self, unit: usize, pull: i64) {
        self.units[unit].pull += pull;
    }

    /// After a solve, going against the sign of this costs at least its size more than the least cut.
    pub fn pull(&self, unit: usize) -> i64 {
        self.units[unit].pull
    }

    /// After a solve, whether a unit is on the chosen side of a least cut.
    pub fn is_chosen(&self, unit: usize) -> bool {
        self.units[unit].tree > 0
    }

    /// The arc between a unit of a tree and a neighbour, in the direction in which that tree's flow runs.
    #[inline]
    fn outward(graph: &Neighbours, arc: usize, tree: i8) -> usize {
        if tree > 0 { arc } else { graph.twins[arc] as usize }
    }

    fn activate(&mut self, unit: u32) {
        if !std::mem::replace(&mut self.units[unit as usize].is_active, true) {
            self.active.push_back(unit);
        }
    }

    pub fn solve(&mut self, graph: &Neighbours) {
        self.augmentations = 0;
        for (number, unit) in (0..).zip(&mut self.units) {
            let tree = unit.pull.signum() as i8;
            *unit = Unit {
                tree,
                is_active: tree != 0,
                parent: if tree == 0 { NO_PARENT } else { TERMINAL },
                depth: 0,
                checked: 0,
                ..*unit
            };
            if tree != 0 {
                self.active.push_back(number);
            }
        }
        while let Some(&unit) = self.active.front() {
            match self.grow(graph, unit) {
                Some(bridge) => self.augment(graph, bridge),
                None => {
                    self.active.pop_front();
                    self.units[unit as usize].is_active = false;
                }
            }
        }
    }

    /// Adds a unit's free neighbours to its tree, until it meets the other tree. Returns the arc into that one from the first.
    fn grow(&mut self, graph: &Neighbours, unit: u32) -> Option<usize> {
        let own = self.units[unit as usize];
        self.work += 10;
        for arc in graph.arcs(unit).filter(|_| own.tree != 0) {
            let (outward, head) = (Self::outward(graph, arc, own.tree), graph.heads[arc]);
            let other = &mut self.units[head as usize];
            self.work += 5;
            if self.residuals[outward] == 0 || other.tree == own.tree {
                continue;
            } else if other.tree != 0 {
                return Some(outward);
            }
            *other =
                Unit { tree: own.tree, parent: graph.twins[arc], depth: own.depth + 1, checked: own.checked, ..*other };
            self.activate(head);
        }
        None
    }

    fn augment(&mut self, graph: &Neighbours, bridge: usize) {
        self.augmentations += 1;
        let ends = [(graph.heads[graph.twins[bridge] as usize], 1), (graph.heads[bridge], -1)];
        let mut amount = self.residuals[bridge];
        for (mut unit, tree) in ends {
            while let parent @ ..TERMINAL = self.units[unit as usize].parent {
                amount = amount.min(self.residuals[Self::outward(graph, parent as usize, -tree)]);
                unit = graph.heads[parent as usize];
                self.work += 15;
            }
            amount = amount.min(self.units[unit as usize].pull.abs());
        }
        self.push(graph, bridge, amount);
        for (mut unit, tree) in ends {
            while let parent @ ..TERMINAL = self.units[unit as usize].parent {
                if self.push(graph, Self::outward(graph, parent as usize, -tree), amount) {
                    self.orphan(unit);
                }
                unit = graph.heads[parent as usize];
            }
            self.units[unit as usize].pull -= i64::from(tree) * amount;
            if self.units[unit as usize].pull == 0 {
                self.orphan(unit);
            }
        }
        while let Some(orphan) = self.orphans.pop_back() {
            self.adopt(graph, orphan);
        }
    }

    /// Says whether the arc is then full.
    fn push(&mut self, graph: &Neighbours, arc: usize, amount: i64) -> bool {
        self.residuals[graph.twins[arc] as usize] += amount;
        self.residuals[arc] -= amount;
        self.residuals[arc] == 0
    }

    fn orphan(&mut self, unit: u32) {
        self.units[unit as usize].parent = NO_PARENT;
        self.orphans.push_back(unit);
    }

    /// A unit's distance from its root, if it still has one. It is noted along the way.
    fn depth(&mut self, graph: &Neighbours, start: u32) -> Option<u32> {
        let (mut unit, mut steps) = (start as usize, 0);
        while self.units[unit].checked != self.augmentations && self.units[unit].parent != TERMINAL {
            unit = *graph.heads.get(self.units[unit].parent as usize)? as usize;
            steps += 1;
            self.work += 8;
        }
        let depth = steps + self.units[unit].depth;
        unit = start as usize;
        for step in 0..steps {
            (self.units[unit].depth, self.units[unit].checked) = (depth - step, self.augmentations);
            unit = graph.heads[self.units[unit].parent as usize] as usize;
        }
        Some(depth)
    }

    /// Gives an orphan the nearest parent in its tree, or else frees it and orphans its children.
    fn adopt(&mut self, graph: &Neighbours, orphan: u32) {
        let tree = self.units[orphan as usize].tree;
        let mut best = None;
        for arc in graph.arcs(orphan) {
            if self.units[graph.heads[arc] as usize].tree == tree
                && self.residuals[Self::outward(graph, arc, -tree)] > 0
            {
                best = best.into_iter().chain(self.depth(graph, graph.heads[arc]).map(|depth| (depth, arc))).min();
            }
            self.work += 8;
        }
        if let Some((depth, arc)) = best {
            let own = &mut self.units[orphan as usize];
            (own.parent, own.depth, own.checked) = (arc as u32, depth + 1, self.augmentations);
            return;
        }
        self.units[orphan as usize].tree = 0;
        for arc in graph.arcs(orphan) {
            let (head, other) = (graph.heads[arc], self.units[graph.heads[arc] as usize]);
            if other.tree == tree && self.residuals[Self::outward(graph, arc, -tree)] > 0 {
                self.activate(head);
            }
            if other.tree == tree && other.parent == graph.twins[arc] {
                self.orphan(head);
            }
        }
    }
}
