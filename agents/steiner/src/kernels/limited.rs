//! Trees under a budget or greatest degrees: a forest is mended into one, trimmed to fit, and grown toward prizes.

use ateam::Rng;
use ateam_graph::UnionFind;
use rand::Rng as _;
use rand::seq::{IndexedRandom, SliceRandom};

use super::heaps::Queue;
use super::network::{Cost, INFINITE, NONE, Network, REQUIRED, SCAN, SETTLE};
use super::paths::Noise;
use super::subtree::Subtree;

/// Joining gives up after this many edges have had to make room, and one more for each piece.
const EJECTIONS: usize = 30;
/// One search serves all paths that yield at least this share of what the best does.
const YIELD_SHARE: f64 = 0.6;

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

    /// Joins the pieces, the smallest first. Where one has no way out, a full vertex gives up an edge for it.
    fn join(&mut self, rng: &mut Rng) -> Option<()> {
        let network = self.network;
        let mut pieces = Pieces::of(self);
        let mut ejections = EJECTIONS + pieces.open.len();
        while let Some(piece) = pieces.smallest() {
            let members = std::mem::take(&mut pieces.members[piece]);
            let is_needed = members.iter().any(|&vertex| network.is_required(vertex) || vertex == self.anchor);
            let is_other = |draft: &Self, vertex: u32| draft.has(vertex) && pieces.of[vertex as usize] != piece as u32;
            let roomy: Vec<_> =
                members.iter().filter(|&&vertex| self.has_room(vertex)).map(|&vertex| (vertex, 0)).collect();
            if let Some(goal) =
                self.search(roomy, INFINITE, |draft, vertex| is_other(draft, vertex) && draft.has_room(vertex))
            {
                let first = self.edges.len();
                self.add_path(goal);
                let path = self.edges[first..].iter().flat_map(|&edge| network.wire(edge).ends);
                pieces.merge(piece, pieces.of[goal as usize] as usize, members.into_iter().chain(path));
            } else if !is_needed {
                self.retain(|draft, edge| pieces.of[draft.ends(edge)[0] as usize] != piece as u32);
                pieces.open.retain(|&own| own != piece);
                if members.contains(&self.lure) {
                    self.lure = NONE;
                }
            } else {
                ejections = ejections.checked_sub(1)?;
                // Any blocked vertex will do, its own or another's. Always taking the nearest would go round in
                // circles.
                let is_full = |&vertex: &u32| self.degrees[vertex as usize] > 0 && !self.has_room(vertex);
                let met: Vec<u32> =
                    self.settled.iter().copied().filter(|&vertex| is_other(self, vertex)).filter(is_full).collect();
                let own: Vec<u32> = members.iter().copied().filter(is_full).collect();
                let blocked = *met.choose(rng).filter(|_| own.is_empty() || rng.random_bool(0.8)).or(own.choose(rng))?;
                let edges: Vec<u32> =
                    self.edges.iter().copied().filter(|&edge| self.ends(edge).contains(&blocked)).collect();
                let ejected = *edges.choose(rng)?;
                if is_other(self, blocked) {
                    self.add_path(blocked);
                }
                self.retain(|_, edge| edge != ejected);
                self.drop_dead_ends();
                pieces = Pieces::of(self);
            }
        }
        Some(())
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

    /// Cuts off the branches that lose the least prize for what they save, until the tree is within the budget.
    fn trim(&mut self, kept: Option<u32>) -> Option<()> {
        let network = self.network;
        let mut excess = self.edges.iter().map(|&edge| network.wire(edge).cost).sum::<Cost>() - self.limits.budget;
        if excess <= 0 {
            return Some(());
        }
        let tree = self.tree();
        let mut places = vec![0; network.order()];
        (0..).zip(&tree.vertices).for_each(|(place, &vertex)| places[vertex as usize] = place);
        let wires = || tree.edges.iter().map(|&edge| network.wire(edge));
        let parents = wires().zip(&tree.vertices[1..]).map(|(wire, &vertex)| places[wire.other(vertex) as usize]);
        let parents: Vec<usize> = [0].into_iter().chain(parents).collect();
        // For each branch, its prizes and its cost with the edge above it.
        let prize = |&vertex: &u32| if Some(vertex) == kept { REQUIRED } else { network.prize(vertex) };
        let mut branches: Vec<(Cost, Cost)> =
            tree.vertices.iter().map(prize).zip([0].into_iter().chain(wires().map(|wire| wire.cost))).collect();
        for place in (1..branches.len()).rev() {
            let (own, above) = (branches[place], branches[parents[place]]);
            branches[parents[place]] = ((above.0 + own.0).min(REQUIRED), above.1 + own.1);
        }
        let mut is_cut = vec![false; branches.len()];
        while excess > 0 {
            let mut best = None;
            for (place, &(prize, cost)) in branches.iter().enumerate().skip(1) {
                is_cut[place] |= is_cut[parents[place]];
                let loss = prize as f64 / cost.min(excess) as f64;
                if !is_cut[place] && prize < REQUIRED && cost > 0 && best.is_none_or(|(least, _)| loss < least) {
                    best = Some((loss, place));
                }
            }
            self.work += SCAN * branches.len();
            let (_, mut place) = best?;
            let (prize, cost) = branches[place];
            (is_cut[place], excess) = (true, excess - cost);
            while place > 0 {
                place = parents[place];
                branches[place].0 -= if branches[place].0 == REQUIRED { 0 } else { prize };
                branches[place].1 -= cost;
            }
        }
        (1..is_cut.len()).for_each(|place| is_cut[place] |= is_cut[parents[place]]);
        self.retain(|draft, edge| draft.ends(edge).iter().all(|&end| !is_cut[places[end as usize]]));
        self.drop_dead_ends();
        Some(())
    }

    /// Adds the paths that bring the most prize for their cost. Returns whether it added any.
    fn extend(&mut self) -> bool {
        let network = self.network;
        if !network.has_prizes() {
            return false;
        }
        let mut left = self.limits.budget - self.edges.iter().map(|&edge| network.wire(edge).cost).sum::<Cost>();
        let roomy: Vec<_> = network
            .vertices()
            .filter(|&vertex| self.has(vertex) && self.has_room(vertex))
            .map(|vertex| (vertex, 0))
            .collect();
        self.search(roomy, left.saturating_add((left as f64 * self.noise.size) as Cost + 1).min(INFINITE), |_, _| {
            false
        });
        let (mut prizes, mut offers) = (vec![0; network.order()], Vec::new());
        for &vertex in self.settled.iter().filter(|&&vertex| !self.has(vertex)) {
            let before = network.wire(self.vias[vertex as usize]).other(vertex);
            prizes[vertex as usize] = prizes[before as usize] + network.prize(vertex);
            if network.prize(vertex) > 0 {
                offers.push((prizes[vertex as usize] as f64 / self.distances[vertex as usize].max(1) as f64, vertex));
            }
        }
        offers.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        self.work += network.order() + SETTLE * offers.len();
        let mut least_yield = None;
        for (worth, goal) in offers {
            if least_yield.is_some_and(|least| worth < least) {
                break;
            }
            // Earlier paths have changed what this one adds, and where it starts.
            let (mut vertex, mut cost, mut prize) = (goal, 0, 0);
            while !self.has(vertex) {
                let wire = network.wire(self.vias[vertex as usize]);
                (cost, prize, vertex) = (cost + wire.cost, prize + network.prize(vertex), wire.other(vertex));
                self.work += SCAN;
            }
            let pays = if self.limits.has_budget() { cost <= left } else { prize > cost };
            if vertex != goal && pays && self.has_room(vertex) {
                self.add_path(goal);
                left -= cost;
                least_yield.get_or_insert(YIELD_SHARE * worth);
            }
        }
        least_yield.is_some()
    }
}

/// The connected pieces of a forest.
struct Pieces {
    of: Vec<u32>,
    members: Vec<Vec<u32>>,
    open: Vec<usize>,
}

impl Pieces {
    fn of(draft: &mut Draft) -> Self {
        let order = draft.network.order();
        let mut sets = UnionFind::new(order);
        for &edge in &draft.edges {
            sets.join(draft.ends(edge)[0], draft.ends(edge)[1]);
        }
        let mut pieces = Self { of: vec![NONE; order], members: Vec::new(), open: Vec::new() };
        // A set goes by its least vertex, which so comes first.
        for vertex in draft.network.vertices().filter(|&vertex| draft.has(vertex)) {
            let first = sets.find(vertex);
            if first == vertex {
                pieces.of[vertex as usize] = pieces.members.len() as u32;
                pieces.open.push(pieces.members.len());
                pieces.members.push(Vec::new());
            }
            pieces.of[vertex as usize] = pieces.of[first as usize];
            pieces.members[pieces.of[vertex as usize] as usize].push(vertex);
        }
        draft.work += SCAN * order;
        pieces
    }

    /// `None` once there is only one.
    fn smallest(&self) -> Option<usize> {
        self.open.iter().copied().min_by_key(|&piece| self.members[piece].len()).filter(|_| self.open.len() > 1)
    }

    fn merge(&mut self, piece: usize, into: usize, vertices: impl Iterator<Item = u32>) {
        for vertex in vertices {
            if std::mem::replace(&mut self.of[vertex as usize], into as u32) != into as u32 {
                self.members[into].push(vertex);
            }
        }
        self.open.retain(|&own| own != piece);
    }
}
