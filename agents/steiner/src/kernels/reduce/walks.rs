//! The bottleneck Steiner distance test, by a short search from each vertex (Duin; with prizes, Rehfeldt and Koch).
//!
//! Take an edge out of a tree, and follow another path between its ends. Some stretch of that path joins the two
//! halves again, and collects the prizes inside it. So the edge is not needed if no stretch costs more, net of those
//! prizes. A required vertex is never inside such a stretch, which its endless prize expresses.

use super::editor::Editor;
use crate::kernels::heaps::Queue;
use crate::kernels::network::{Cost, INFINITE, NONE, Network, SCAN, SETTLE};

/// Each search looks at about this many links. That keeps a pass linear, and longer walks are left to the test by
/// terminals.
const LINKS_PER_SEARCH: usize = 100;
/// Around a vertex of high degree it may look at this many for each of its edges.
const LINKS_PER_EDGE: usize = 8;

#[derive(Clone, Copy)]
struct Walk {
    /// The dearest stretch that ends here, net of this vertex's prize, and the dearest of all.
    open: Cost,
    peak: Cost,
    first_edge: u32,
    is_settled: bool,
    /// The start's own edge to this vertex.
    rival: u32,
}

const UNSEEN: Walk = Walk { open: INFINITE, peak: 0, first_edge: NONE, is_settled: false, rival: NONE };

pub(super) fn apply(network: &Network, editor: &mut Editor, work: &mut usize) {
    let mut walks = vec![UNSEEN; network.order()];
    let (mut seen, mut queue) = (Vec::new(), Queue::<u32>::default());
    for start in network.vertices() {
        let mut dearest = 0;
        for link in network.links(start).iter().filter(|link| editor.has_edge(link.edge())) {
            let open = (link.cost - network.prize(link.head)).max(0);
            walks[link.head as usize] =
                Walk { open, peak: link.cost, first_edge: link.edge(), rival: link.edge(), ..UNSEEN };
            queue.push(open, link.head);
            seen.push(link.head);
            dearest = dearest.max(link.cost);
        }
        let mut allowance = LINKS_PER_SEARCH + LINKS_PER_EDGE * seen.len();
        walks[start as usize].is_settled = true;
        seen.push(start);
        // A vertex is settled once, so the paths are simple, and no prize counts twice.
        while allowance > 0
            && let Some((_, vertex)) = queue.pop()
        {
            let walk = walks[vertex as usize];
            if walk.is_settled || !editor.has_edge(walk.first_edge) {
                continue;
            }
            walks[vertex as usize].is_settled = true;
            let links = network.links(vertex);
            let links = &links[..links.len().min(allowance)];
            allowance -= links.len();
            *work += SETTLE / 2 + SCAN * links.len();
            for link in links {
                let stretch = walk.open + link.cost;
                if stretch > dearest || !editor.has_edge(link.edge()) {
                    continue;
                }
                let (peak, next) = (walk.peak.max(stretch), &mut walks[link.head as usize]);
                if next.rival != NONE && next.rival != walk.first_edge && peak <= network.wire(next.rival).cost {
                    editor.delete_edge(std::mem::replace(&mut next.rival, NONE));
                    next.open = INFINITE;
                }
                let open = (stretch - network.prize(link.head)).max(0);
                if !next.is_settled && open < next.open {
                    (next.open, next.peak, next.first_edge) = (open, peak, walk.first_edge);
                    seen.push(link.head);
                    queue.push(open, link.head);
                }
            }
        }
        queue.clear();
        for vertex in seen.drain(..) {
            walks[vertex as usize] = UNSEEN;
        }
    }
}
