//! Tests by bottleneck Steiner distances through the required vertices (Duin and Volgenant; Polzin and Vahdati
//! Daneshmand).
//!
//! Cut a walk at each required vertex. The *bottleneck distance* of two vertices is the longest piece of the best walk
//! between them. Whatever splits a tree between those two, one such piece joins the halves again.

use ateam_graph::UnionFind;
use smallvec::SmallVec;

use super::editor::{Arcs, Editor};
use crate::kernels::network::{Cost, INFINITE, NONE, Network, SETTLE};
use crate::kernels::voronoi::{Label, nearest};

/// How many of a vertex's nearest required vertices a walk may go by.
const NEAREST: usize = 3;
/// A vertex with more edges has too many subsets of them to try, and too many pairs to be worth replacing.
pub(super) const MOST_BYPASSED: u32 = 5;

/// The minimum spanning tree of the required vertices under shortest paths, after Mehlhorn.
struct Bottlenecks {
    labels: Vec<[Label; NEAREST]>,
    /// The required vertices lie in a row in which the bottleneck of two is the widest gap between them.
    places: Vec<u32>,
    /// Level `k` has the widest of each 2^k gaps.
    gaps: Vec<Vec<Cost>>,
    /// The edges of that tree's paths, and of each vertex's path to its nearest required one.
    is_support: Vec<bool>,
}

impl Bottlenecks {
    fn new(network: &Network, work: &mut usize) -> Self {
        let labels = nearest::<NEAREST>(network, network.required().iter().copied(), |link| link.cost, work);
        let mut is_support = vec![false; network.wires().len()];
        for label in labels.iter().filter(|label| label[0].edge != NONE) {
            is_support[label[0].edge as usize] = true;
        }
        let mut bridges = Vec::new();
        for (edge, wire) in network.wires().iter().enumerate() {
            let [a, b] = wire.ends.map(|end| labels[end as usize][0]);
            if a.base != b.base {
                bridges.push((a.distance + wire.cost + b.distance, [a.base, b.base], edge));
            }
        }
        bridges.sort_unstable_by_key(|bridge| bridge.0);
        *work += SETTLE * bridges.len();

        // Kruskal's method puts the rows of two sets end to end. A set's first is its least vertex.
        let mut sets = UnionFind::new(network.order());
        let (mut lasts, mut nexts) = (Vec::from_iter(network.vertices()), vec![(NONE, INFINITE); network.order()]);
        for (length, ends, edge) in bridges {
            let [a, b] = ends.map(|end| sets.find(end));
            if sets.join(a, b) {
                let (first, second) = (a.min(b) as usize, a.max(b));
                nexts[lasts[first] as usize] = (second, length);
                lasts[first] = lasts[second as usize];
                is_support[edge] = true;
            }
        }
        let (mut places, mut row) = (vec![NONE; network.order()], Vec::new());
        for mut vertex in network.required().iter().copied().filter(|&vertex| sets.find(vertex) == vertex) {
            while vertex != NONE {
                places[vertex as usize] = row.len() as u32;
                row.push(nexts[vertex as usize].1);
                vertex = nexts[vertex as usize].0;
            }
        }
        let mut gaps = vec![row];
        while let (Some(last), span) = (gaps.last(), 1 << (gaps.len() - 1))
            && last.len() > span
        {
            gaps.push(last.iter().zip(&last[span..]).map(|(a, b)| *a.max(b)).collect());
        }
        Self { labels, places, gaps, is_support }
    }

    /// The longest piece of the walk that two labels make with the tree.
    #[inline]
    fn by_way_of(&self, a: Label, b: Label) -> Cost {
        if a.base == NONE || b.base == NONE {
            return INFINITE;
        }
        let (from, to) = (self.places[a.base as usize] as usize, self.places[b.base as usize] as usize);
        let ends = a.distance.max(b.distance);
        let Some(level) = from.abs_diff(to).checked_ilog2() else { return ends };
        let gaps = &self.gaps[level as usize];
        ends.max(gaps[from.min(to)]).max(gaps[from.max(to) - (1 << level)])
    }

    /// The bottleneck distance is at most the lesser of this and `known`.
    fn distance(&self, a: u32, b: u32, mut known: Cost) -> Cost {
        for &first in &self.labels[a as usize] {
            for &second in &self.labels[b as usize] {
                if first.distance.max(second.distance) < known {
                    known = known.min(self.by_way_of(first, second));
                }
            }
        }
        known
    }
}

pub(super) fn apply(network: &Network, editor: &mut Editor, work: &mut usize) {
    if network.required().is_empty() {
        return;
    }
    let bottlenecks = Bottlenecks::new(network, work);
    for (edge, wire) in (0..).zip(network.wires()) {
        let [a, b] = wire.ends.map(|end| bottlenecks.labels[end as usize][0]);
        // An edge that only ties with a walk may go if no edge of that walk goes for a tie.
        let ties = !bottlenecks.is_support[edge as usize] && bottlenecks.by_way_of(a, b) <= wire.cost;
        if ties || bottlenecks.distance(wire.ends[0], wire.ends[1], wire.cost) < wire.cost {
            editor.delete_edge(edge);
        }
    }
    for vertex in network.vertices().filter(|&vertex| network.prize(vertex) == 0) {
        if (3..=MOST_BYPASSED).contains(&editor.degrees[vertex as usize]) {
            bypass_if_no_fork(&bottlenecks, editor, vertex);
        }
    }
    *work += 2 * SETTLE * network.size();
}

/// A tree need not fork at a vertex if any three or more of its neighbours are joined as cheaply by bottleneck
/// distances. Neither this nor the test of edges lengthens any such distance.
fn bypass_if_no_fork(bottlenecks: &Bottlenecks, editor: &mut Editor, vertex: u32) {
    let arcs: Arcs = editor.arcs(vertex).collect();
    let mut distances = [[0; MOST_BYPASSED as usize]; MOST_BYPASSED as usize];
    let mut pairs: SmallVec<[[u32; 2]; 10]> = SmallVec::new();
    for (second, &other) in arcs.iter().enumerate() {
        for (first, &arc) in arcs[..second].iter().enumerate() {
            let (ends, through) = ([arc, other].map(|arc| editor.head(arc)), editor.cost(arc) + editor.cost(other));
            let direct = editor.between(ends[0], ends[1]).map_or(through, |edge| edge.0.min(through));
            let distance = bottlenecks.distance(ends[0], ends[1], direct);
            (distances[first][second], distances[second][first]) = (distance, distance);
            if distance == through {
                pairs.push([arc, other]);
            }
        }
    }
    let is_no_fork = |subset: u32| {
        let members = |set: u32| (0..arcs.len()).filter(move |&place| set >> place & 1 == 1);
        let (mut joined, mut total) = (subset & subset.wrapping_neg(), 0);
        while joined != subset {
            let steps =
                members(joined).flat_map(|from| members(subset ^ joined).map(move |to| (distances[from][to], to)));
            let (distance, next) = steps.min().expect("both sets have a member");
            (joined, total) = (joined | 1 << next, total + distance);
        }
        total <= members(subset).map(|place| editor.cost(arcs[place])).sum()
    };
    if pairs.len() <= arcs.len() && (0..1 << arcs.len()).filter(|subset: &u32| subset.count_ones() >= 3).all(is_no_fork)
    {
        editor.bypass(vertex, &pairs);
    }
}
