//! Tests by bounds: they take out what no tree within a limit on its value can have.
//!
//! They need hold only for a best tree with the fewest edges, whose leaves are all terminals.

use smallvec::SmallVec;

use super::best_two::BestTwo;
use super::bottleneck::MOST_BYPASSED;
use super::editor::{Arcs, Editor};
use crate::kernels::ascent::Dual;
use crate::kernels::heaps::Queue;
use crate::kernels::network::{Cost, INFINITE, Link, NONE, Network};
use crate::kernels::voronoi::{Label, nearest};

/// Voronoi bounds (Polzin and Vahdati Daneshmand). A tree through a vertex has paths from there to two required ones,
/// and, apart from those, a path out of the region of each other required one.
pub(super) fn by_regions(network: &Network, editor: &mut Editor, limit: Cost, work: &mut usize) {
    if network.has_prizes() || network.required().len() < 2 {
        return;
    }
    let labels = nearest::<2>(network, network.required().iter().copied(), |link| link.cost, work);
    let mut radii = vec![INFINITE; network.order()];
    for wire in network.wires() {
        let ends = wire.ends.map(|end| labels[end as usize][0]);
        for label in ends.iter().filter(|_| ends[0].base != ends[1].base) {
            radii[label.base as usize] = radii[label.base as usize].min(label.distance + wire.cost);
        }
    }
    let mut radii: Vec<Cost> = network.required().iter().map(|&vertex| radii[vertex as usize]).collect();
    radii.sort_unstable();
    let others = radii[..radii.len() - 2].iter().fold(0, |sum, radius| (sum + radius).min(INFINITE));
    for vertex in network.vertices().filter(|&vertex| !network.is_required(vertex)) {
        let [first, second] = labels[vertex as usize];
        if network.offset() + others + first.distance + second.distance > limit {
            editor.delete_vertex(vertex);
        }
    }
}

/// What a tree pays above a dual's bound to reach each vertex from its root, and to go on from there to leaves.
pub(super) struct Detours<'a> {
    network: &'a Network,
    dual: &'a Dual,
    from_root: Vec<Cost>,
    to_leaves: Vec<[Label; 2]>,
    /// The most that it may pay.
    room: Cost,
}

/// The least slack on a path from a root to each vertex, with what it costs to be that root.
pub(crate) fn from_root(network: &Network, dual: &Dual, work: &mut usize) -> Vec<Cost> {
    let (mut distances, mut queue) = (vec![INFINITE; network.order()], Queue::default());
    for &(root, cost) in &dual.roots {
        distances[root as usize] = cost;
        queue.push(cost, root);
    }
    // Most arcs on the way have no slack, and need no heap.
    let mut level = Vec::new();
    while let Some((distance, vertex)) = level.pop().or_else(|| queue.pop()) {
        if distance > distances[vertex as usize] {
            continue;
        }
        for link in network.links(vertex) {
            let farther = distance + dual.slacks[link.arc as usize];
            if farther < distances[link.head as usize] {
                distances[link.head as usize] = farther;
                if farther == distance { level.push((farther, link.head)) } else { queue.push(farther, link.head) }
            }
        }
    }
    *work += network.search_work() / 2;
    distances
}

impl<'a> Detours<'a> {
    pub fn new(network: &'a Network, dual: &'a Dual, limit: Cost, work: &mut usize) -> Self {
        let is_rooted = !network.required().is_empty();
        // With no root, the richest vertex may be a tree by itself.
        let (root, richest) = if is_rooted { (dual.roots[0].0, NONE) } else { (NONE, network.richest()) };
        let leaves =
            network.vertices().filter(|&vertex| vertex != root && network.is_terminal(vertex) || vertex == richest);
        let slack = |link: &Link| if link.head == root { INFINITE } else { dual.slacks[link.arc as usize ^ 1] };
        let to_leaves = nearest(network, leaves, slack, work);
        Self { network, dual, from_root: from_root(network, dual, work), to_leaves, room: limit - dual.bound }
    }

    #[inline]
    fn slack(&self, arc: u32) -> Cost {
        self.dual.slacks[arc as usize]
    }

    #[inline]
    fn to_leaf(&self, vertex: u32) -> Cost {
        self.to_leaves[vertex as usize][0].distance
    }

    fn is_leaf(&self, vertex: u32) -> bool {
        self.to_leaves[vertex as usize][0].base == vertex
    }

    /// The reduced-cost tests. The paths to a vertex and from it share no arc, so their slacks add up.
    pub fn apply(&self, editor: &mut Editor, work: &mut usize) {
        let network = self.network;
        let mut root_costs = vec![INFINITE; network.order()];
        for &(root, cost) in &self.dual.roots {
            root_costs[root as usize] = cost;
        }
        let is_the_root = |vertex: u32| network.is_required(vertex) && root_costs[vertex as usize] == 0;
        // A path does not turn back on the edge that it came by.
        let (mut ways_in, mut ways_on) = (Vec::with_capacity(network.order()), Vec::with_capacity(network.order()));
        for vertex in network.vertices() {
            let links = || network.links(vertex).iter();
            let entering =
                links().map(|link| (link.head, self.from_root[link.head as usize] + self.slack(link.arc ^ 1)));
            ways_in.push(BestTwo::of(entering.chain([(NONE, root_costs[vertex as usize])])));
            let leaving = links().map(|link| (link.head, self.slack(link.arc) + self.to_leaf(link.head)));
            let ending = if self.is_leaf(vertex) { 0 } else { INFINITE };
            ways_on.push(BestTwo::of(leaving.filter(|_| !is_the_root(vertex)).chain([(NONE, ending)])));
        }
        for (edge, wire) in (0..).zip(network.wires()) {
            let is_too_dear = |side: usize| {
                let (tail, head) = (wire.ends[side], wire.ends[1 - side]);
                let around = ways_in[tail as usize].without(head) + ways_on[head as usize].without(tail);
                around + self.slack(2 * edge + side as u32) > self.room
            };
            if is_too_dear(0) && is_too_dear(1) {
                editor.delete_edge(edge);
            }
        }
        for vertex in network.vertices().filter(|&vertex| !is_the_root(vertex)) {
            if self.from_root[vertex as usize] + self.to_leaf(vertex) > self.room {
                editor.delete_vertex(vertex);
            }
            if !network.is_required(vertex) && self.dual.forfeits[vertex as usize] > self.room {
                editor.require(vertex);
            }
        }
        for vertex in network.vertices().filter(|&vertex| network.prize(vertex) == 0 && !self.is_leaf(vertex)) {
            if (3..=MOST_BYPASSED).contains(&editor.degrees[vertex as usize]) {
                self.bypass_if_no_fork(editor, vertex);
            }
        }
        *work += network.search_work();
    }

    /// Where a tree forks, it has three edges, and paths to two leaves.
    fn bypass_if_no_fork(&self, editor: &mut Editor, vertex: u32) {
        let arcs: Arcs = editor.arcs(vertex).collect();
        if arcs.iter().any(|&arc| arc as usize >= self.dual.slacks.len()) {
            return;
        }
        let way_in = |arc: u32| self.from_root[editor.head(arc) as usize] + self.slack(arc ^ 1);
        let mut pairs: SmallVec<[[u32; 2]; 10]> = SmallVec::new();
        for (place, &first) in arcs.iter().enumerate() {
            for &second in &arcs[..place] {
                let [[a, a_next], [b, b_next]] = [first, second].map(|arc| self.to_leaves[editor.head(arc) as usize]);
                let leaves = match a.base == b.base {
                    true => (a.distance + b_next.distance).min(a_next.distance + b.distance),
                    false => a.distance + b.distance,
                };
                let fork = self.slack(first) + self.slack(second) + leaves;
                if arcs.iter().any(|&arc| arc != first && arc != second && way_in(arc) + fork <= self.room) {
                    return;
                }
                let passes =
                    |from: u32, to: u32, onward: Label| way_in(from) + self.slack(to) + onward.distance <= self.room;
                if passes(first, second, b) || passes(second, first, a) {
                    pairs.push([first, second]);
                }
            }
        }
        if pairs.len() <= arcs.len() {
            editor.bypass(vertex, &pairs);
        }
    }
}
