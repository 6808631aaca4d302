//! Tabu search for a heavy independent set, by additions and one-for-one swaps (Wu, Hao and
//! Glover; Jin and Hao).
//!
//! A move costs the degrees of its vertices and nothing more, so the graph may be sparse or dense.

use ateam_cover_model::toolkit::Conflicts;
use ateam_search::IndexSet;
use rand::Rng;

/// The best move is taken from a sample of this many, as a plateau may have thousands.
const SAMPLE: usize = 32;
/// An evicted vertex stays out for this many moves, and for up to as many more as there are swaps.
const LEAST_TENURE: u64 = 7;

#[derive(Clone, Copy, Default)]
struct Vertex {
    /// How many of its neighbours are chosen.
    blockers: u32,
    /// Those neighbours combined by xor: when there is one, the neighbour itself.
    blocker: u32,
}

pub(crate) struct Plateau {
    vertices: Vec<Vertex>,
    /// The move until which each vertex may not come back.
    tabu_until: Vec<u64>,
    pub chosen: IndexSet,
    /// The other vertices with no blocker, and with one.
    free: IndexSet,
    swappable: IndexSet,
    pub gain: f64,
    moves: u64,
    work: usize,
}

impl Plateau {
    pub fn new(graph: &Conflicts, start: &[u32]) -> Self {
        let count = graph.gains.len();
        let mut search = Self {
            vertices: vec![Vertex::default(); count],
            tabu_until: vec![0; count],
            chosen: IndexSet::new(count),
            free: IndexSet::new(count),
            swappable: IndexSet::new(count),
            gain: 0.0,
            moves: 0,
            work: 10 * count,
        };
        for vertex in 0..count as u32 {
            search.free.insert(vertex);
        }
        for &vertex in start {
            search.add(graph, vertex);
        }
        search
    }

    /// Makes one move; with chance `unrest`, a random one. Returns the work done.
    pub fn step(&mut self, graph: &Conflicts, unrest: f64, rng: &mut ateam::Rng) -> usize {
        self.moves += 1;
        let swap_gain = |vertex: usize| graph.gains[vertex] - graph.gains[self.vertices[vertex].blocker as usize];
        let best = self
            .best_of(&self.free, |vertex| graph.gains[vertex], rng)
            .or_else(|| if rng.random_bool(unrest) { None } else { self.best_of(&self.swappable, swap_gain, rng) });
        let vertex = best.unwrap_or_else(|| self.least_blocked(rng));
        if !self.chosen.contains(vertex) {
            let tenure = LEAST_TENURE + rng.random_range(0..=self.swappable.members().len() as u64);
            while let Some(blocker) = self.a_blocker(graph, vertex) {
                self.remove(graph, blocker);
                self.tabu_until[blocker as usize] = self.moves + tenure;
            }
            self.add(graph, vertex);
        }
        100 + std::mem::take(&mut self.work)
    }

    /// Whether the next move is sure to gain.
    pub fn can_add(&self) -> bool {
        self.free.members().iter().any(|&vertex| self.tabu_until[vertex as usize] <= self.moves)
    }

    fn best_of(&self, set: &IndexSet, gain: impl Fn(usize) -> f64, rng: &mut ateam::Rng) -> Option<u32> {
        let members = set.members();
        let first = rng.random_range(0..members.len().max(1));
        let sample = members[first..].iter().chain(&members[..first]).map(|&vertex| vertex as usize);
        let allowed = sample.filter(|&vertex| self.tabu_until[vertex] < self.moves).take(SAMPLE);
        // Among equals, the one that has been out longest.
        let merit = |vertex: usize| (gain(vertex), u64::MAX - self.tabu_until[vertex]);
        allowed.reduce(|best, next| if merit(next) > merit(best) { next } else { best }).map(|vertex| vertex as u32)
    }

    /// A vertex that evicts few, though more than one: the way off a plateau.
    fn least_blocked(&self, rng: &mut ateam::Rng) -> u32 {
        let sample = (0..SAMPLE).map(|_| rng.random_range(0..self.vertices.len()));
        let least = sample.min_by_key(|&vertex| self.vertices[vertex].blockers.wrapping_sub(2));
        least.unwrap_or(0) as u32
    }

    fn a_blocker(&self, graph: &Conflicts, vertex: u32) -> Option<u32> {
        match self.vertices[vertex as usize] {
            Vertex { blockers: 0, .. } => None,
            Vertex { blockers: 1, blocker } => Some(blocker),
            _ => graph.neighbours.get(vertex).iter().copied().find(|&neighbour| self.chosen.contains(neighbour)),
        }
    }

    fn add(&mut self, graph: &Conflicts, vertex: u32) {
        self.free.remove(vertex);
        self.chosen.insert(vertex);
        self.gain += graph.gains[vertex as usize];
        self.work += 3 * graph.neighbours.get(vertex).len();
        for &neighbour in graph.neighbours.get(vertex) {
            let state = &mut self.vertices[neighbour as usize];
            (state.blockers, state.blocker) = (state.blockers + 1, state.blocker ^ vertex);
            if state.blockers == 1 {
                self.free.remove(neighbour);
                self.swappable.insert(neighbour);
            } else if state.blockers == 2 {
                self.swappable.remove(neighbour);
            }
        }
    }

    fn remove(&mut self, graph: &Conflicts, vertex: u32) {
        self.chosen.remove(vertex);
        self.free.insert(vertex);
        self.gain -= graph.gains[vertex as usize];
        self.work += 3 * graph.neighbours.get(vertex).len();
        for &neighbour in graph.neighbours.get(vertex) {
            let state = &mut self.vertices[neighbour as usize];
            (state.blockers, state.blocker) = (state.blockers - 1, state.blocker ^ vertex);
            if state.blockers == 0 {
                self.swappable.remove(neighbour);
                self.free.insert(neighbour);
            } else if state.blockers == 1 {
                self.swappable.insert(neighbour);
            }
        }
    }
}
