//! Tests that show an edge or a prize to be in some best tree: nearest vertices and short links (Duin and Volgenant).
//!
//! Let a set of vertices part two required ones, and let the cheapest edge that leaves it lie on a walk between those
//! two that costs no more than the next cheapest. A tree without that edge leaves the set by another on its way
//! between them, and the walk can take that one's place.

use super::best_two::BestTwo;
use super::editor::Editor;
use crate::kernels::network::{Cost, NONE, Network, Wire};
use crate::kernels::voronoi::nearest;

pub(super) fn apply(network: &Network, editor: &mut Editor, work: &mut usize) {
    if network.required().is_empty() {
        return;
    }
    let labels = nearest::<2>(network, network.required().iter().copied(), |link| link.cost, work);
    let base = |vertex: u32| labels[vertex as usize][0].base;
    // The edges that leave each Voronoi region.
    let mut regions = vec![BestTwo::NONE; network.order()];
    for (edge, wire) in (0..).zip(network.wires()).filter(|(_, wire)| base(wire.ends[0]) != base(wire.ends[1])) {
        for end in wire.ends {
            regions[base(end) as usize] = regions[base(end) as usize].with(edge, wire.cost);
        }
    }
    for vertex in network.vertices() {
        // Its path to a required vertex costs a tree no more than it gains.
        if network.prize(vertex) > 0 && network.prize(vertex) >= labels[vertex as usize][0].distance {
            editor.require(vertex);
        }
    }

    // A contraction changes the edges that leave the regions of its ends, so those are not tested again.
    let mut is_changed = vec![false; network.order()];
    for &terminal in network.required() {
        let own = BestTwo::of(network.links(terminal).iter().map(|link| (link.edge(), link.cost)));
        let is_nearest_vertex = |wire: &Wire| {
            let onward = labels[wire.other(terminal) as usize].iter().find(|label| label.base != terminal);
            onward.is_some_and(|label| label.base != NONE && wire.cost + label.distance <= own.costs[1])
        };
        let region = regions[terminal as usize];
        let is_short_link = |wire: &Wire| {
            wire.cost + wire.ends.map(|end| labels[end as usize][0].distance).iter().sum::<Cost>() <= region.costs[1]
        };
        let edge = if own.by != NONE && is_nearest_vertex(network.wire(own.by)) {
            own.by
        } else if region.by != NONE && is_short_link(network.wire(region.by)) {
            region.by
        } else {
            continue;
        };
        let bases = network.wire(edge).ends.map(base);
        if editor.has_edge(edge) && bases.iter().all(|&base| !is_changed[base as usize]) {
            bases.into_iter().for_each(|base| is_changed[base as usize] = true);
            editor.fix(edge);
        }
    }
}
