//! Trees under a budget or greatest degrees: a forest is mended into one, trimmed to fit, and grown toward prizes.

mod join;
mod prizes;

use ateam::Rng;
use rand::seq::SliceRandom;

use super::heaps::Queue;
use super::network::{Cost, INFINITE, NONE, Network, SCAN, SETTLE};
use super::paths::Noise;
use super::subtree::Subtree;

/// What a tree must keep to, beside its required vertices.
pub(crate) struct Limits {
    /// For each vertex. Empty if there are none.
    pub degrees: Vec<u32>,
    /// [`INFINITE`] if there is none.
    pub budget: Cost,
}

impl Limits {
    pub fn has_budget(&self) -> bool {
        self.budget < INFINITE
    }

    pub fn degree(&self, vertex: u32) -> u32 {
        self.degrees.get(vertex as usize).copied().unwrap_or(u32::MAX)
    }

    /// What is to be least.
    pub fn objective(&self, network: &Network, tree: &Subtree) -> Cost {
        if self.has_budget() { tree.value - tree.cost(network) } else { tree.value }
    }
}

/// A forest that is being made into a tree.
pub(crate) struct Draft<'a> {
    network: &'a Network,
    limits: &'a Limits,
    noise: Noise,
    edges: Vec<u32>,
    degrees: Vec<u32>,
    /// A vertex that stays, so that the tree is never empty.
    anchor: u32,
    /// One more that counts as a piece while they are joined, or [`NONE`].
    lure: u32,
    distances: Vec<Cost>,
    /// The last edge of each vertex's path, and the vertices in the order in which they were settled.
    vias: Vec<u32>,
    settled: Vec<u32>,
    pub work: usize,
}

impl<'a> Draft<'a> {
    /// `edges` have no cycle. Where any vertex is required, one of those is the anchor instead.
    pub fn new(network: &'a Network, limits: &'a Limits, edges: Vec<u32>, anchor: u32, noise: Noise) -> Self {
        let order = network.order();
        let mut degrees = vec![0; order];
        for end in edges.iter().flat_map(|&edge| network.wire(edge).ends) {
            degrees[end as usize] += 1;
        }
        let anchor = network.required().first().copied().unwrap_or(anchor);
        let (distances, vias) = (vec![INFINITE; order], vec![NONE; order]);
        Self {
            network,
            limits,
            noise,
            edges,
            degrees,
            anchor,
            lure: NONE,
            distances,
            vias,
            settled: Vec::new(),
            work: SCAN * order,
        }
    }

    /// A tree within the limits, if it finds one. It goes out to `lure` whatever that costs, and trims elsewhere.
    pub fn complete(&mut self, lure: Option<u32>, rng: &mut Rng) -> Option<Subtree> {
        self.edges.shuffle(rng);
        self.retain(|draft, edge| {
            draft.ends(edge).iter().all(|&end| draft.degrees[end as usize] <= draft.limits.degree(end))
        });
        self.drop_dead_ends();
        self.lure = lure.unwrap_or(NONE);
        self.join(rng)?;
        self.lure = NONE;
        self.drop_dead_ends();
        self.trim(lure).or_else(|| self.trim(None))?;
        while self.extend() {}
        match self.limits.has_budget() {
            true => Some(self.tree()),
            false => Subtree::pruned(self.network, self.edges.iter().copied(), &mut self.work),
        }
    }

    fn ends(&self, edge: u32) -> [u32; 2] {
        self.network.wire(edge).ends
    }

    fn has(&self, vertex: u32) -> bool {
        self.degrees[vertex as usize] > 0
            || [self.anchor, self.lure].contains(&vertex)
            || self.network.is_required(vertex)
    }

    fn has_room(&self, vertex: u32) -> bool {
        self.degrees[vertex as usize] < self.limits.degree(vertex)
    }

    fn add(&mut self, edge: u32) {
        self.edges.push(edge);
        self.ends(edge).into_iter().for_each(|end| self.degrees[end as usize] += 1);
    }

    /// `keep` sees the degrees fall as it goes.
    fn retain(&mut self, keep: impl Fn(&Self, u32) -> bool) {
        for edge in std::mem::take(&mut self.edges) {
            if keep(self, edge) {
                self.edges.push(edge);
            } else {
                self.ends(edge).into_iter().for_each(|end| self.degrees[end as usize] -= 1);
            }
        }
        self.work += SCAN * self.edges.len();
    }

    /// Takes out the paths that lead to nothing.
    fn drop_dead_ends(&mut self) {
        let network = self.network;
        let mut is_used = self.edge_flags();
        let mut degrees = self.degrees.clone();
        for mut leaf in self.edges.iter().flat_map(|&edge| network.wire(edge).ends) {
            while degrees[leaf as usize] == 1 && network.prize(leaf) == 0 && leaf != self.anchor {
                let link =
                    network.links(leaf).iter().find(|link| is_used[link.edge() as usize]).expect("it has an edge");
                is_used[link.edge() as usize] = false;
                (degrees[leaf as usize], leaf) = (0, link.head);
                degrees[leaf as usize] -= 1;
            }
        }
        self.retain(|_, edge| is_used[edge as usize]);
    }

    fn edge_flags(&self) -> Vec<bool> {
        let mut is_used = vec![false; self.network.wires().len()];
        self.edges.iter().for_each(|&edge| is_used[edge as usize] = true);
        is_used
    }

    /// Dijkstra's search from some vertices, through outsiders that can take two edges, until `is_goal`.
    fn search(
        &mut self,
        sources: impl IntoIterator<Item = (u32, Cost)>,
        reach: Cost,
        is_goal: impl Fn(&Self, u32) -> bool,
    ) -> Option<u32> {
        let (network, mut queue) = (self.network, Queue::default());
        for vertex in self.settled.drain(..) {
            (self.distances[vertex as usize], self.vias[vertex as usize]) = (INFINITE, NONE);
        }
        for (source, distance) in sources {
            self.distances[source as usize] = distance;
            queue.push(distance, source);
        }
        let mut goal = None;
        while let Some((distance, vertex)) = queue.pop() {
            if distance > self.distances[vertex as usize] {
                continue;
            }
            self.settled.push(vertex);
            let is_source = self.vias[vertex as usize] == NONE;
            if goal.is_none() && !is_source && is_goal(self, vertex) {
                goal = Some(vertex);
            } else if goal.is_none() && (is_source || !self.has(vertex) && self.limits.degree(vertex) >= 2) {
                self.work += SETTLE + SCAN * network.links(vertex).len();
                for link in network.links(vertex) {
                    let farther = distance + self.noise.shake(link, link.cost);
                    let is_source =
                        self.vias[link.head as usize] == NONE && self.distances[link.head as usize] < INFINITE;
                    if farther < self.distances[link.head as usize].min(reach)
                        && !is_source
                        && self.limits.degree(link.head) > 0
                    {
                        (self.distances[link.head as usize], self.vias[link.head as usize]) = (farther, link.edge());
                        queue.push(farther, link.head);
                    }
                }
            }
        }
        goal
    }

    /// Adds the last search's path to a vertex, back to where it meets the forest. Returns that vertex.
    fn add_path(&mut self, mut vertex: u32) -> u32 {
        loop {
            let edge = self.vias[vertex as usize];
            vertex = self.network.wire(edge).other(vertex);
            let is_last = self.has(vertex) || self.vias[vertex as usize] == NONE;
            self.add(edge);
            if is_last {
                return vertex;
            }
        }
    }

    /// The tree, which must be in one piece, as it hangs from the anchor.
    fn tree(&mut self) -> Subtree {
        let (network, mut is_unseen) = (self.network, self.edge_flags());
        let mut tree = Subtree { vertices: vec![self.anchor], edges: Vec::new(), value: network.baseline() };
        let mut next = 0;
        while let Some(&vertex) = tree.vertices.get(next) {
            next += 1;
            for link in network.links(vertex).iter().filter(|link| std::mem::take(&mut is_unseen[link.edge() as usize]))
            {
                tree.vertices.push(link.head);
                tree.edges.push(link.edge());
            }
        }
        self.work += SETTLE * tree.vertices.len();
        tree.value += tree.cost(network) - tree.prizes(network);
        tree
    }
}
