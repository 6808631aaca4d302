//! Each vertex's nearest sources.

use super::heaps::Queue;
use super::network::{Cost, INFINITE, Link, NONE, Network};

/// A path from a vertex to a source.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Label {
    pub distance: Cost,
    /// The source, or [`NONE`].
    pub base: u32,
    /// The path's first edge.
    pub edge: u32,
}

impl Label {
    pub const NONE: Self = Self { distance: INFINITE, base: NONE, edge: NONE };
}

/// For each vertex, the paths to its `K` nearest sources that pass no other source, nearest first. A source has only
/// the path to itself. `length` is of a link as seen from the end that is nearer to the source.
pub(crate) fn nearest<const K: usize>(
    network: &Network,
    sources: impl IntoIterator<Item = u32>,
    length: impl Fn(&Link) -> Cost,
    work: &mut usize,
) -> Vec<[Label; K]> {
    let mut labels = vec![[Label::NONE; K]; network.order()];
    let mut queue = Queue::<[u32; 2]>::default();
    let sources: Vec<u32> = sources.into_iter().collect();
    for &source in &sources {
        labels[source as usize][0] = Label { distance: 0, base: source, edge: NONE };
    }
    let mut sources = sources.into_iter().map(|source| (0, [source; 2]));
    while let Some((distance, [vertex, base])) = sources.next().or_else(|| queue.pop()) {
        if !labels[vertex as usize].iter().any(|label| label.base == base && label.distance == distance) {
            continue;
        }
        for link in network.links(vertex) {
            let (own, farther) = (&mut labels[link.head as usize], distance + length(link));
            let mut place = own.iter().position(|label| label.base == base).unwrap_or(K - 1);
            // Where a vertex keeps several, ties go to the lower source, so that its first label goes on from a
            // first one.
            let beats =
                |label: &Label| farther < label.distance || K > 1 && farther == label.distance && base < label.base;
            if beats(&own[place]) && farther < INFINITE && own[0].base != link.head {
                while place > 0 && beats(&own[place - 1]) {
                    own[place] = own[place - 1];
                    place -= 1;
                }
                own[place] = Label { distance: farther, base, edge: link.edge() };
                queue.push(farther, [link.head, base]);
            }
        }
    }
    *work += K * network.search_work();
    labels
}

/// Visits the edges on the way from a vertex to its nearest source, while `visit` says to go on.
pub(crate) fn walk_home<const K: usize>(
    network: &Network,
    labels: &[[Label; K]],
    mut vertex: u32,
    mut visit: impl FnMut(u32, u32) -> bool,
) {
    while let Label { edge, .. } = labels[vertex as usize][0]
        && edge != NONE
        && visit(vertex, edge)
    {
        vertex = network.wire(edge).other(vertex);
    }
}
