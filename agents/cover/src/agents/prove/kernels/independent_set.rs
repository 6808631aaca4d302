//! Branching on bitsets for a largest independent set.
//!
//! An independent set has one vertex of a clique at most, so a cover by cliques bounds it (Tomita
//! and Seki; San Segundo). Unit propagation then finds groups of cliques that cannot all have
//! one, each of which lowers the bound by one more (Li and Quan).

use std::sync::Arc;

use ateam_search::Decision;
use ateam_search::sparse::Lists;
use multiversion::multiversion;

use crate::agents::prove::kernels::bits::Bits;
use crate::agents::prove::kernels::deepening::Counting;

/// A graph of at most `64 * W` vertices, numbered so that those of high degree come last.
pub(crate) struct BitGraph<const W: usize> {
    neighbours: Vec<[u64; W]>,
    /// Each vertex's number in the graph that this was made from.
    origins: Vec<u32>,
}

impl<const W: usize> BitGraph<W> {
    pub fn new(graph: &Lists) -> Self {
        let mut degrees: Vec<usize> = graph.iter().map(<[u32]>::len).collect();
        let mut origins: Vec<u32> = (0..graph.len() as u32).collect();
        for last in (0..origins.len()).rev() {
            let busiest =
                (0..=last).max_by_key(|&place| (degrees[origins[place] as usize], graph.get(origins[place]).len()));
            origins.swap(busiest.unwrap_or(last), last);
            for &neighbour in graph.get(origins[last]) {
                degrees[neighbour as usize] -= 1;
            }
        }
        let mut numbers = vec![0; origins.len()];
        for (number, &origin) in (0..).zip(&origins) {
            numbers[origin as usize] = number;
        }
        let mut neighbours = vec![[0; W]; origins.len()];
        for (set, &origin) in neighbours.iter_mut().zip(&origins) {
            for &neighbour in graph.get(origin) {
                set.add(numbers[neighbour as usize]);
            }
        }
        Self { neighbours, origins }
    }

    #[inline(always)]
    fn neighbours_in(&self, vertex: u32, set: &[u64; W]) -> [u64; W] {
        let mut neighbours = self.neighbours[vertex as usize];
        neighbours.intersect(set);
        neighbours
    }

    /// Moves a maximal clique out of `rest`.
    #[inline(always)]
    fn take_clique(&self, rest: &mut [u64; W]) -> [u64; W] {
        let mut clique = [0; W];
        let mut candidates = *rest;
        while let Some(vertex) = candidates.least() {
            clique.add(vertex);
            candidates.intersect(&self.neighbours[vertex as usize]);
        }
        rest.subtract(&clique);
        clique
    }

    /// Takes each vertex with no open neighbour, or one, or two that are adjacent. An independent
    /// set has one of those neighbours at most, and can exchange it for the vertex.
    #[inline(always)]
    fn take_simplicial(&self, node: &mut Partial<W>) {
        let mut unchecked = node.open;
        while let Some(vertex) = unchecked.least() {
            unchecked.discard(vertex);
            let near = self.neighbours_in(vertex, &node.open);
            let degree = near.size();
            if degree < 2 || degree == 2 && near.least().is_some_and(|one| near.meets(&self.neighbours[one as usize])) {
                *node = node.with(vertex, self);
                for neighbour in near.members() {
                    unchecked.unite(&self.neighbours[neighbour as usize]);
                }
                unchecked.intersect(&node.open);
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Partial<const W: usize> {
    taken: [u64; W],
    /// The vertices that may still be taken.
    open: [u64; W],
}

impl<const W: usize> Partial<W> {
    #[inline(always)]
    fn with(mut self, vertex: u32, graph: &BitGraph<W>) -> Self {
        self.taken.add(vertex);
        self.open.discard(vertex);
        self.open.subtract(&graph.neighbours[vertex as usize]);
        self
    }
}

pub(crate) struct IndependentSet<const W: usize> {
    graph: Arc<BitGraph<W>>,
    cliques: Vec<[u64; W]>,
    /// Each covered vertex's clique.
    homes: Vec<u32>,
    /// The vertices that propagation has forced, in order.
    forced: Vec<u32>,
    work: usize,
}

impl<const W: usize> IndependentSet<W> {
    pub fn new(graph: Arc<BitGraph<W>>) -> Self {
        Self { cliques: Vec::new(), homes: vec![0; graph.origins.len()], forced: Vec::new(), work: 0, graph }
    }

    /// Vertices of which every independent set in `open` with more than `most` members has one.
    #[inline(always)]
    fn branching_vertices(&mut self, open: [u64; W], most: u32) -> [u64; W] {
        let mut rest = open;
        self.cliques.clear();
        while self.cliques.len() < most as usize && rest.least().is_some() {
            let clique = self.graph.take_clique(&mut rest);
            for vertex in clique.members() {
                self.homes[vertex as usize] = self.cliques.len() as u32;
            }
            self.cliques.push(clique);
        }
        let mut unused = open;
        unused.subtract(&rest);
        let mut branching = [0; W];
        while rest.least().is_some() {
            // A further clique adds nothing if each of its vertices starves one of a group of the
            // first cliques. Groups must not overlap, or one loss would be counted twice.
            let mut group = [0; W];
            let mut clique = self.graph.take_clique(&mut rest);
            while let Some(vertex) = clique.least() {
                clique.discard(vertex);
                match self.refute(vertex, unused) {
                    Some(cliques) => group.unite(&cliques),
                    None => branching.add(vertex),
                }
            }
            unused.subtract(&group);
        }
        branching
    }

    /// Supposes that `vertex` is taken and that each clique in `alive` has a vertex too. If that
    /// leaves a clique with none, returns the cliques that led there.
    #[inline(always)]
    fn refute(&mut self, vertex: u32, mut alive: [u64; W]) -> Option<[u64; W]> {
        self.forced.clear();
        self.forced.push(vertex);
        let mut next = 0;
        while let Some(&taken) = self.forced.get(next) {
            next += 1;
            let mut struck = self.graph.neighbours_in(taken, &alive);
            alive.subtract(&struck);
            while let Some(victim) = struck.least() {
                let clique = &self.cliques[self.homes[victim as usize] as usize];
                struck.subtract(clique);
                self.work += 6 + 2 * W;
                match clique.overlap(&alive) {
                    0 => return Some(self.blame(*clique, next)),
                    1 => {
                        let mut survivor = *clique;
                        survivor.intersect(&alive);
                        self.forced.extend(survivor.least());
                    }
                    _ => {}
                }
            }
        }
        None
    }

    /// The starved clique, and the cliques of the forced vertices that took part in starving it.
    #[inline(always)]
    fn blame(&self, starved: [u64; W], propagated: usize) -> [u64; W] {
        let mut group = starved;
        // The vertices whose loss is yet to be explained. The first vertex explains its own neighbours.
        let free = &self.graph.neighbours[self.forced[0] as usize];
        let mut lost = starved;
        lost.subtract(free);
        for &vertex in self.forced[1..propagated].iter().rev() {
            if lost.meets(&self.graph.neighbours[vertex as usize]) {
                let home = &self.cliques[self.homes[vertex as usize] as usize];
                lost.subtract(&self.graph.neighbours[vertex as usize]);
                group.unite(home);
                lost.unite(home);
                lost.discard(vertex);
                lost.subtract(free);
            }
        }
        group
    }
}

/// The count of a solution is minus its number of vertices.
impl<const W: usize> Counting for IndependentSet<W> {
    type Node = Partial<W>;

    fn root(&self) -> Partial<W> {
        let mut open = [0; W];
        for vertex in 0..self.graph.origins.len() as u32 {
            open.add(vertex);
        }
        Partial { taken: [0; W], open }
    }

    fn decisions(&self, ancestor: &Partial<W>, node: &Partial<W>) -> Vec<Decision> {
        let mut taken = node.taken;
        taken.subtract(&ancestor.taken);
        // The neighbours of what is taken go without saying.
        let mut closed = taken.members().fold(*ancestor, |partial, vertex| partial.with(vertex, &self.graph)).open;
        closed.subtract(&node.open);
        let taken = taken.members().map(|vertex| (vertex as usize, true));
        taken.chain(closed.members().map(|vertex| (vertex as usize, false))).collect()
    }

    fn decided(&self, decisions: &[Decision]) -> Option<Partial<W>> {
        let mut node = self.root();
        for &(vertex, is_taken) in decisions {
            let vertex = (vertex < self.graph.origins.len()).then_some(vertex as u32)?;
            if is_taken {
                node = node.with(vertex, &self.graph);
            } else {
                node.open.discard(vertex);
            }
        }
        Some(node)
    }

    fn expand(
        &mut self,
        node: &Partial<W>,
        limit: i64,
        stack: &mut Vec<Partial<W>>,
        work: &mut usize,
    ) -> Option<(i64, Vec<u32>)> {
        let found = expand(self, *node, -limit, stack);
        *work += std::mem::take(&mut self.work);
        let vertices: Vec<u32> = found?.members().map(|vertex| self.graph.origins[vertex as usize]).collect();
        Some((-(vertices.len() as i64), vertices))
    }
}

/// Returns an independent set of `wanted` vertices or more, or pushes the node's children.
#[multiversion(targets("x86_64+avx2+bmi1+popcnt"))]
fn expand<const W: usize>(
    search: &mut IndependentSet<W>,
    mut node: Partial<W>,
    wanted: i64,
    stack: &mut Vec<Partial<W>>,
) -> Option<[u64; W]> {
    search.work += 50 + node.open.size() as usize * (12 + 3 * W);
    search.graph.take_simplicial(&mut node);
    let Ok(most) = u32::try_from(wanted - i64::from(node.taken.size()) - 1) else { return Some(node.taken) };
    let branching = search.branching_vertices(node.open, most);

    // Each child takes one of them, and none that comes later.
    node.open.subtract(&branching);
    for vertex in branching.members() {
        node.open.add(vertex);
        stack.push(node.with(vertex, &search.graph));
    }
    None
}
