//! Key-path exchange and key-vertex elimination, in one pass of O(m log n), after Uchoa and Werneck.
//!
//! A vertex of a tree is *crucial* if it is a terminal or a fork, and a *key path* joins two crucial vertices through
//! others. A move takes out a key path, or a fork with its key paths, and joins the pieces again by shortest paths.
//! Those are found among the *bridges*: the edges between the Voronoi regions of two vertices of the tree.

use ateam_graph::UnionFind;

use super::heaps::{Pairing, Queue};
use super::network::{Cost, NONE, Network, SCAN, SETTLE};
use super::spanning::insert_vertices;
use super::subtree::Subtree;
use super::voronoi::{Label, nearest, walk_home};

/// One round of every move: vertex insertion, the exchanges, and paths to prizes. The tree is a local optimum if
/// that gives nothing better.
pub fn improved(network: &Network, tree: &Subtree, work: &mut usize) -> Option<Subtree> {
    let inserted = insert_vertices(network, tree, work);
    let start = inserted.as_ref().unwrap_or(tree);
    let mut pass = Pass::new(network, start, work);
    let extended = network.has_prizes().then(|| pass.extended(start, work)).flatten();
    let exchanged = pass.run(work).then(|| {
        for &vertex in
            extended.iter().flat_map(|tree| &tree.vertices).filter(|&&vertex| pass.places[vertex as usize] == NONE)
        {
            pass.is_inside[vertex as usize] = true;
        }
        Subtree::spanning(network, &pass.is_inside, work)
    });
    let found = [exchanged.flatten(), extended, inserted].into_iter().flatten();
    found.min_by_key(|own| own.value).filter(|own| own.value < tree.value)
}

/// Improves a tree until it is a local optimum, or for so many rounds.
pub fn descend(network: &Network, mut tree: Subtree, rounds: usize, work: &mut usize) -> Subtree {
    for _ in 0..rounds {
        let Some(better) = improved(network, &tree, work) else { break };
        tree = better;
    }
    tree
}

/// A vertex of the tree. They are numbered depth first, so that a subtree is a range of places, and so is the inside
/// of a key path.
#[derive(Clone, Copy)]
struct Node {
    vertex: u32,
    parent: u32,
    /// The place after its subtree.
    end: u32,
    /// Where the key path above it starts: the place just below a crucial vertex.
    top: u32,
    /// What is saved by taking out the path from there down to it.
    saving: Cost,
    is_crucial: bool,
    /// A new path ends here, so it must stay.
    is_pinned: bool,
    /// It has been moved or taken out, so no later path may end here.
    is_frozen: bool,
    /// The bridges from its region, and later from all below it.
    bridges: u32,
    /// The first vertex of its region.
    region: u32,
}

struct Pass<'a> {
    network: &'a Network,
    nodes: Vec<Node>,
    places: Vec<u32>,
    labels: Vec<[Label; 1]>,
    /// The next vertex of the same region.
    followers: Vec<u32>,
    heaps: Pairing,
    queue: Queue,
    /// The labels that a move has rewritten for a while.
    rewritten: Vec<(u32, Label)>,
    candidates: Vec<(Cost, u32)>,
    pieces: UnionFind,
    is_inside: Vec<bool>,
}

impl<'a> Pass<'a> {
    fn new(network: &'a Network, tree: &Subtree, work: &mut usize) -> Self {
        let labels =
            nearest(network, tree.vertices.iter().copied(), |link| link.cost - network.discount(link.head), work);
        let (nodes, places) = depth_first(network, tree);
        let mut pass = Self {
            network,
            nodes,
            places,
            labels,
            followers: vec![NONE; network.order()],
            heaps: Pairing::default(),
            queue: Queue::default(),
            rewritten: Vec::new(),
            candidates: Vec::new(),
            pieces: UnionFind::default(),
            is_inside: tree.flags(network),
        };
        for vertex in network.vertices() {
            if let Some(place) = pass.home(vertex) {
                pass.followers[vertex as usize] = std::mem::replace(&mut pass.nodes[place as usize].region, vertex);
            }
        }
        for (edge, wire) in (0..).zip(network.wires()) {
            if let [Some(a), Some(b)] = wire.ends.map(|end| pass.home(end))
                && a != b
            {
                let length = pass.length(edge);
                for (place, other) in [(a, 1), (b, 0)] {
                    let single = pass.heaps.single(length, 2 * edge + other);
                    let node = &mut pass.nodes[place as usize];
                    node.bridges = pass.heaps.meld(node.bridges, single);
                }
            }
        }
        *work += network.search_work() / 2;
        pass
    }

    /// The place of the tree's vertex that is nearest.
    #[inline]
    fn home(&self, vertex: u32) -> Option<u32> {
        self.places.get(self.labels[vertex as usize][0].base as usize).copied()
    }

    /// That of the path between two vertices of the tree that crosses an edge.
    #[inline]
    fn length(&self, edge: u32) -> Cost {
        let wire = self.network.wire(edge);
        wire.cost + wire.ends.map(|end| self.labels[end as usize][0].distance).iter().sum::<Cost>()
    }

    /// The tree with the shortest paths to all outsiders, pruned.
    fn extended(&self, tree: &Subtree, work: &mut usize) -> Option<Subtree> {
        let paths = self.labels.iter().map(|label| label[0].edge).filter(|&edge| edge != NONE);
        let extended = Subtree::pruned(self.network, tree.edges.iter().copied().chain(paths), work)?;
        (extended.value < tree.value).then(|| Subtree::spanning(self.network, &extended.flags(self.network), work))?
    }

    /// Goes up from the leaves. Returns whether any move was made.
    fn run(&mut self, work: &mut usize) -> bool {
        let mut has_moved = false;
        let mut below = Vec::new();
        for place in (0..self.nodes.len() as u32).rev() {
            let node = self.nodes[place as usize];
            if !node.is_crucial {
                continue;
            }
            below.clear();
            let mut top = place + 1;
            while top < node.end {
                below.extend((top..).find(|&lower| self.nodes[lower as usize].is_crucial));
                top = self.nodes[top as usize].end;
            }
            for &lower in &below {
                let own = self.nodes[lower as usize];
                has_moved |= self.try_move(own.top, &[lower], own.saving, work);
            }
            if place > 0 && !self.network.is_terminal(node.vertex) {
                let savings = below.iter().map(|&lower| self.nodes[lower as usize].saving).sum::<Cost>();
                has_moved |=
                    self.try_move(node.top, &below, node.saving + savings - self.network.prize(node.vertex), work);
            }
            for lower in below.iter().flat_map(|&lower| self.nodes[lower as usize].top..=lower).collect::<Vec<_>>() {
                if !self.nodes[lower as usize].is_frozen {
                    let melded =
                        self.heaps.meld(self.nodes[place as usize].bridges, self.nodes[lower as usize].bridges);
                    self.nodes[place as usize].bridges = melded;
                }
            }
        }
        has_moved
    }

    /// Takes out all below `top` but the subtrees of `kept`, and joins those again if that costs less than `saving`.
    fn try_move(&mut self, top: u32, kept: &[u32], saving: Cost, work: &mut usize) -> bool {
        let end = self.nodes[top as usize].end;
        let starts = [top].into_iter().chain(kept.iter().map(|&lower| self.nodes[lower as usize].end));
        let removed: Vec<u32> = starts.zip(kept).flat_map(|(start, &lower)| start..lower).collect();
        let is_held = |&place: &u32| self.nodes[place as usize].is_pinned || self.nodes[place as usize].is_frozen;
        if saving <= 0 || removed.iter().any(is_held) || kept.iter().any(|&lower| self.nodes[lower as usize].is_frozen)
        {
            return false;
        }
        let cut = Cut { top, end, kept };
        self.candidates.clear();
        for &lower in kept {
            self.take_bridges(&cut, lower, saving, work);
        }
        self.repair(&cut, &removed, saving, work);
        let chosen = self.reconnect(&cut, saving);
        if let Some(chosen) = &chosen {
            self.apply(&cut, &removed, chosen);
        }
        for (vertex, label) in self.rewritten.drain(..) {
            self.labels[vertex as usize][0] = label;
        }
        chosen.is_some()
    }

    fn apply(&mut self, cut: &Cut, removed: &[u32], chosen: &[u32]) {
        for &place in removed {
            self.is_inside[self.nodes[place as usize].vertex as usize] = false;
        }
        for vertex in chosen.iter().flat_map(|&edge| self.network.wire(edge).ends) {
            let home = self.home(vertex).expect("a bridge joins two regions");
            self.nodes[home as usize].is_pinned = true;
            walk_home(self.network, &self.labels, vertex, |vertex, _| {
                self.is_inside[vertex as usize] = true;
                true
            });
        }
        let mut place = cut.top;
        while place < cut.end {
            let node = &mut self.nodes[place as usize];
            place = if std::mem::replace(&mut node.is_frozen, true) { node.end } else { place + 1 };
        }
        let parent = self.nodes[cut.top as usize].parent;
        self.nodes[parent as usize].is_pinned = true;
    }

    /// The piece that a vertex is nearest to, unless that is gone or frozen. The last is the rest of the tree.
    #[inline]
    fn piece(&self, cut: &Cut, vertex: u32) -> Option<u32> {
        let place = self.home(vertex).filter(|&place| !self.nodes[place as usize].is_frozen)?;
        if !(cut.top..cut.end).contains(&place) {
            return Some(cut.kept.len() as u32);
        }
        let index = cut.kept.partition_point(|&lower| lower <= place).checked_sub(1)?;
        (place < self.nodes[cut.kept[index] as usize].end).then_some(index as u32)
    }

    /// The bridges from a kept subtree, up to the first that leads to the rest of the tree. No dearer one is needed,
    /// and no later move has a use for those before it.
    fn take_bridges(&mut self, cut: &Cut, lower: u32, saving: Cost, work: &mut usize) {
        let mut heap = self.nodes[lower as usize].bridges;
        while let Some((length, code)) = self.heaps.top(heap).filter(|top| top.0 < saving) {
            let piece = self.piece(cut, self.network.wire(code / 2).ends[code as usize % 2]);
            if piece.is_some() {
                self.candidates.push((length, code / 2));
            }
            if piece == Some(cut.kept.len() as u32) {
                break;
            }
            heap = self.heaps.pop(heap);
            *work += SETTLE;
        }
        self.nodes[lower as usize].bridges = heap;
    }

    /// Shares the regions of the removed vertices out among their neighbours, and lists the bridges that this makes.
    fn repair(&mut self, cut: &Cut, removed: &[u32], saving: Cost, work: &mut usize) {
        let network = self.network;
        for &place in removed {
            let mut vertex = self.nodes[place as usize].region;
            while vertex != NONE {
                // Its new label can be no nearer, and either half of a useful path is shorter than the saving.
                if self.labels[vertex as usize][0].distance < saving {
                    self.rewritten.push((vertex, std::mem::replace(&mut self.labels[vertex as usize][0], Label::NONE)));
                }
                vertex = self.followers[vertex as usize];
                *work += SCAN;
            }
        }
        for index in 0..self.rewritten.len() {
            let vertex = self.rewritten[index].0;
            let mut best = Label { distance: saving, ..Label::NONE };
            for link in network.links(vertex) {
                let label = self.labels[link.head as usize][0];
                let distance = label.distance + link.cost - network.discount(vertex);
                if distance < best.distance && self.piece(cut, link.head).is_some() {
                    best = Label { distance, base: label.base, edge: link.edge() };
                }
            }
            *work += SCAN * network.links(vertex).len();
            if best.base != NONE {
                self.labels[vertex as usize][0] = best;
                self.queue.push(best.distance, vertex);
            }
        }
        while let Some((distance, vertex)) = self.queue.pop() {
            let own = self.labels[vertex as usize][0];
            if distance > own.distance {
                continue;
            }
            let piece = self.piece(cut, vertex);
            *work += SETTLE + SCAN * network.links(vertex).len();
            for link in network.links(vertex) {
                let other = self.labels[link.head as usize][0];
                let farther = distance + link.cost - network.discount(link.head);
                // Only a rewritten label can be beaten, as the others are the shortest of all.
                if farther < other.distance.min(saving) {
                    self.labels[link.head as usize][0] = Label { distance: farther, base: own.base, edge: link.edge() };
                    self.queue.push(farther, link.head);
                } else if self.length(link.edge()) < saving && self.piece(cut, link.head) != piece {
                    self.candidates.push((self.length(link.edge()), link.edge()));
                }
            }
        }
    }

    /// Kruskal's method on the pieces. Returns the bridges, if they join all for less than `saving`.
    fn reconnect(&mut self, cut: &Cut, saving: Cost) -> Option<Vec<u32>> {
        self.candidates.sort_unstable();
        self.pieces.reset(cut.kept.len() + 1);
        let (mut chosen, mut total) = (Vec::new(), 0);
        for index in 0..self.candidates.len() {
            let edge = self.candidates[index].1;
            if let [Some(a), Some(b)] = self.network.wire(edge).ends.map(|end| self.piece(cut, end))
                && self.pieces.join(a, b)
            {
                total += self.length(edge);
                if total >= saving {
                    return None;
                }
                chosen.push(edge);
            }
        }
        (chosen.len() == cut.kept.len()).then_some(chosen)
    }
}

/// The places that a move is about, and the tops of the subtrees among them that it keeps, in rising order.
struct Cut<'a> {
    top: u32,
    end: u32,
    kept: &'a [u32],
}

/// The tree's nodes from its richest vertex, and each vertex's place among them.
fn depth_first(network: &Network, tree: &Subtree) -> (Vec<Node>, Vec<u32>) {
    let mut is_used = vec![false; network.wires().len()];
    for &edge in &tree.edges {
        is_used[edge as usize] = true;
    }
    let root = network.richest_of(&tree.vertices);
    let (mut nodes, mut places) = (Vec::<Node>::with_capacity(tree.vertices.len()), vec![NONE; network.order()]);
    let mut stack = vec![(root, NONE, 0)];
    while let Some((vertex, parent, cost)) = stack.pop() {
        let (place, waiting) = (nodes.len() as u32, stack.len());
        places[vertex as usize] = place;
        let down = network
            .links(vertex)
            .iter()
            .filter(|link| is_used[link.edge() as usize] && places[link.head as usize] == NONE);
        stack.extend(down.map(|link| (link.head, place, link.cost)));
        let (top, saving) = match nodes.get(parent as usize) {
            Some(above) if !above.is_crucial => (above.top, above.saving + cost - network.prize(above.vertex)),
            _ => (place, cost),
        };
        let is_crucial = place == 0 || stack.len() != waiting + 1 || network.is_terminal(vertex);
        let (is_pinned, is_frozen, bridges, region) = (false, false, NONE, NONE);
        nodes.push(Node {
            vertex,
            parent,
            end: place + 1,
            top,
            saving,
            is_crucial,
            is_pinned,
            is_frozen,
            bridges,
            region,
        });
    }
    for place in (1..nodes.len()).rev() {
        let Node { parent, end, .. } = nodes[place];
        nodes[parent as usize].end = nodes[parent as usize].end.max(end);
    }
    (nodes, places)
}
