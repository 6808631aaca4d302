//! The way between a reduced network and the one that it was made from, its *base*.

use crate::kernels::network::{NONE, Network};
use crate::kernels::paths::along;
use crate::kernels::subtree::Subtree;

/// What each edge and vertex of a reduced network stands for. A *part* is an edge of the base, or two parts, or
/// [`NONE`]. Those of the second sort are numbered after the edges.
#[derive(Clone)]
pub(super) struct Lift {
    base_edges: u32,
    pairs: Vec<[u32; 2]>,
    pub of_edges: Vec<u32>,
    /// The edges that were contracted into each vertex.
    pub of_vertices: Vec<u32>,
    /// One of the base's vertices that each vertex holds.
    pub origins: Vec<u32>,
}

impl Lift {
    pub fn join(&mut self, parts: [u32; 3]) -> u32 {
        parts.into_iter().fold(NONE, |whole, part| {
            if whole == NONE || part == NONE {
                return whole.min(part);
            }
            self.pairs.push([whole, part]);
            self.base_edges + self.pairs.len() as u32 - 1
        })
    }
}

/// A network, each of whose trees stands for one of its base that is worth no less.
#[derive(Clone)]
pub struct Reduced {
    pub(super) network: Network,
    pub(super) lift: Lift,
}

impl Reduced {
    /// A network that is its own base.
    pub fn new(network: Network) -> Self {
        let base_edges = network.wires().len() as u32;
        let lift = Lift {
            base_edges,
            pairs: Vec::new(),
            of_edges: (0..base_edges).collect(),
            of_vertices: vec![NONE; network.order()],
            origins: network.vertices().collect(),
        };
        Self { network, lift }
    }

    /// What is left.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// A vertex of the base that is in a tree exactly when this one is.
    pub fn origin(&self, vertex: u32) -> u32 {
        self.lift.origins[vertex as usize]
    }

    /// How many numbers it holds, roughly.
    pub(crate) fn footprint(&self) -> usize {
        self.lift.pairs.len() + 8 * self.network.size()
    }

    /// The tree of the base that a tree stands for, or a better one on the same vertices.
    pub fn lift(&self, base: &Network, tree: &Subtree, work: &mut usize) -> Subtree {
        let lift = &self.lift;
        let mut is_inside = base.flags(tree.vertices.iter().map(|&vertex| self.origin(vertex)));
        let mut parts: Vec<u32> = tree.edges.iter().map(|&edge| lift.of_edges[edge as usize]).collect();
        parts.extend(tree.vertices.iter().map(|&vertex| lift.of_vertices[vertex as usize]));
        // Several edges may share a part.
        let mut is_open = vec![false; lift.pairs.len()];
        while let Some(part) = parts.pop() {
            match part.checked_sub(lift.base_edges) {
                None => base.wire(part).ends.into_iter().for_each(|end| is_inside[end as usize] = true),
                Some(pair) if part != NONE && !std::mem::replace(&mut is_open[pair as usize], true) => {
                    parts.extend(lift.pairs[pair as usize]);
                }
                Some(_) => {}
            }
        }
        Subtree::spanning(base, &is_inside, work).expect("the parts of a tree join the required vertices")
    }

    /// A tree that is like one of the base, whose vertices are flagged.
    pub fn project(&self, is_inside: &[bool], work: &mut usize) -> Option<Subtree> {
        let marks: Vec<bool> = self.lift.origins.iter().map(|&origin| is_inside[origin as usize]).collect();
        along(&self.network, &marks, work)
    }
}
