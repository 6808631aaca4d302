//! Reductions from maximum weighted independent sets.
//!
//! The graph joins columns that a packing cannot both take, or that a cover cannot both leave out.
//! Each rule shows that some optimal independent set avoids certain vertices, by exchanging them
//! for others that gain no less. In a cover, a vertex may be exchanged in only if it is *pure*,
//! with all its rows pairs, as the graph knows nothing of longer rows.

mod crown;

use ateam_search::sparse::Lists;
use ateam_search::{IndexSet, SafeSum};
use rustc_hash::FxHashMap;

use super::Reduction;
use crate::Kind;
use crate::toolkit::{partners, rivals};

/// A rule may take this many passes' worth of work before it has found anything.
const FREE_PASSES: usize = 30;
/// And each find buys this much more.
const WORK_PER_FIND: usize = 5_000;
const MOST_WORK: usize = 100_000_000;
/// Nearly every vertex that is unconfined shows it within a few steps.
const LARGEST_CONFINING_SET: usize = 8;

struct Graph {
    neighbours: Lists,
    gains: Vec<f64>,
    is_pure: Vec<bool>,
    is_alive: Vec<bool>,
    work: usize,
    allowance: usize,
}

pub(super) fn exclude(reduction: &mut Reduction) {
    let Some(mut graph) = Graph::of(reduction) else { return };
    crown::exclude(&mut graph);
    graph.exclude_around_twins();
    graph.exclude_unconfined();
    reduction.work += graph.work;
    for column in graph.vertices().filter(|&vertex| !graph.is_alive[vertex as usize]) {
        match reduction.kind {
            Kind::Cover => reduction.take(column),
            _ => reduction.column_alive[column as usize] = false,
        }
    }
}

impl Graph {
    fn of(reduction: &Reduction) -> Option<Self> {
        let matrix = reduction.matrix();
        let is_pair = |&row: &u32| matrix.row(row).len() == 2;
        let (neighbours, is_pure, sign) = match reduction.kind {
            Kind::Packing => (rivals(matrix, matrix.column_count())?, vec![true; matrix.column_count()], -1.0),
            Kind::Cover => {
                (partners(matrix), matrix.columns().iter().map(|rows| rows.iter().all(is_pair)).collect(), 1.0)
            }
            Kind::Partition => return None,
        };
        let size = neighbours.items().len() + neighbours.len();
        Some(Self {
            gains: matrix.costs().iter().map(|cost| sign * cost).collect(),
            is_alive: vec![true; neighbours.len()],
            work: 5 * size,
            allowance: 100_000 + (5 + FREE_PASSES) * size.min(1 << 20),
            neighbours,
            is_pure,
        })
        .filter(|graph| graph.gains.iter().all(|&gain| gain > 0.0))
    }

    fn vertices(&self) -> std::ops::Range<u32> {
        0..self.gains.len() as u32
    }

    fn near(&self, vertex: u32) -> impl Iterator<Item = u32> {
        self.neighbours.get(vertex).iter().copied().filter(|&neighbour| self.is_alive[neighbour as usize])
    }

    fn gain(&self, vertex: u32) -> f64 {
        self.gains[vertex as usize]
    }

    fn is_spent(&self) -> bool {
        self.work > self.allowance.min(MOST_WORK)
    }

    fn strike(&mut self, vertex: u32) {
        self.is_alive[vertex as usize] = false;
        self.allowance += WORK_PER_FIND;
    }

    /// Twins have the same neighbours, and one vertex is its own twin. If together they gain as much
    /// as any independent set among those neighbours, they can stand in for it.
    fn exclude_around_twins(&mut self) {
        let mut classes: FxHashMap<&[u32], Vec<u32>> = FxHashMap::default();
        for vertex in self.vertices().filter(|&vertex| self.is_pure[vertex as usize]) {
            classes.entry(self.neighbours.get(vertex)).or_default().push(vertex);
        }
        let mut classes: Vec<Vec<u32>> = classes.into_values().collect();
        classes.sort_unstable();
        for twins in classes {
            let alive = twins.iter().filter(|&&twin| self.is_alive[twin as usize]);
            let gain: SafeSum = alive.map(|&twin| self.gain(twin)).sum();
            let around: Vec<u32> = self.near(twins[0]).collect();
            if !self.is_spent() && self.gains_at_most(around.clone(), gain) {
                for neighbour in around {
                    self.strike(neighbour);
                }
            }
        }
    }

    /// Covers the vertices with cliques, of which an independent set has one member each at most.
    fn gains_at_most(&mut self, mut vertices: Vec<u32>, limit: SafeSum) -> bool {
        vertices.sort_by(|&a, &b| self.gain(b).total_cmp(&self.gain(a)));
        let mut cliques: Vec<Vec<u32>> = Vec::new();
        let mut room = limit;
        for vertex in vertices {
            self.work += 10 * (1 + cliques.len());
            let neighbours = self.neighbours.get(vertex);
            match cliques.iter_mut().find(|clique| clique.iter().all(|member| neighbours.binary_search(member).is_ok()))
            {
                Some(clique) => clique.push(vertex),
                None => {
                    cliques.push(vec![vertex]);
                    room -= self.gain(vertex);
                }
            }
            if room.lower() < 0.0 {
                return false;
            }
        }
        true
    }

    fn exclude_unconfined(&mut self) {
        let mut reached = IndexSet::new(self.gains.len());
        for vertex in self.vertices() {
            if self.is_alive[vertex as usize] && !self.is_spent() && self.is_unconfined(vertex, &mut reached) {
                self.strike(vertex);
            }
        }
    }

    /// Xiao and Nagamochi's test. Suppose that every optimum has all of `inside`. A neighbour of
    /// just one of them could be exchanged for it, so something further off must be in its way. If
    /// only one vertex can be, every optimum has that too. If none can be, the supposition is false.
    fn is_unconfined(&mut self, vertex: u32, reached: &mut IndexSet) -> bool {
        reached.clear();
        let mut inside = Vec::new();
        let mut next = Some(vertex);
        while let Some(member) = next.take().filter(|_| inside.len() < LARGEST_CONFINING_SET) {
            inside.push(member);
            for near in self.near(member).chain([member]) {
                if !reached.contains(near) {
                    reached.insert(near);
                }
            }
            for &child in reached.members().iter().filter(|&&child| self.is_pure[child as usize]) {
                self.work += 20 * inside.len();
                let mut parents =
                    inside.iter().filter(|member| self.neighbours.get(child).binary_search(member).is_ok());
                let (Some(&parent), None) = (parents.next(), parents.next()) else { continue };
                let mut obstacles = self.near(child).filter(|&other| !reached.contains(other));
                match (obstacles.next(), obstacles.next()) {
                    _ if self.gain(child) < self.gain(parent) => {}
                    (None, _) => return true,
                    (only, None) => next = only,
                    _ => {}
                }
            }
        }
        false
    }
}
