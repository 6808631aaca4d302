//! A tree in a network, and the best one on some vertices.

use ateam_graph::{Tree, UnionFind};

use super::network::{Cost, NONE, Network, REQUIRED, SCAN, SETTLE};

/// A tree that has every required vertex of its network.
#[derive(Debug, Clone, PartialEq)]
pub struct Subtree {
    /// Its vertices. Each comes after its parent.
    pub vertices: Vec<u32>,
    /// For each vertex after the first, the edge to its parent.
    pub edges: Vec<u32>,
    /// The network's offset, its edges, and the prizes that it leaves out.
    pub value: Cost,
}

impl Subtree {
    /// The cheapest forest on the flagged vertices, [pruned](Self::pruned).
    pub fn spanning(network: &Network, is_inside: &[bool], work: &mut usize) -> Option<Self> {
        let mut candidates = Vec::new();
        for vertex in network.vertices().filter(|&vertex| is_inside[vertex as usize]) {
            let links = network.links(vertex);
            *work += SCAN * links.len() / 2;
            let upward = links.iter().filter(|link| link.head > vertex && is_inside[link.head as usize]);
            candidates.extend(upward.map(|link| (link.cost, link.edge())));
        }
        candidates.sort_unstable_by_key(|candidate| candidate.0);
        *work += SETTLE * candidates.len() / 2;
        let mut parts = UnionFind::new(network.order());
        let edges = candidates.into_iter().map(|candidate| candidate.1);
        let forest = edges.filter(|&edge| parts.join(network.wire(edge).ends[0], network.wire(edge).ends[1]));
        Self::pruned(network, forest, work)
    }

    /// The best subtree of a forest (Johnson, Minkoff and Phillips's strong pruning). `None` if the forest does not
    /// join the required vertices.
    pub fn pruned(network: &Network, forest: impl IntoIterator<Item = u32>, work: &mut usize) -> Option<Self> {
        // The edges at a vertex are kept as their exclusive or, which at a leaf is its one edge.
        let mut stubs = vec![(0_u32, 0_u32); network.order()];
        for edge in forest {
            for end in network.wire(edge).ends {
                let (degree, edges) = &mut stubs[end as usize];
                (*degree, *edges) = (*degree + 1, *edges ^ edge);
            }
        }
        let root = network.required().first().copied().unwrap_or(NONE);
        let mut gains = network.prizes().to_vec();
        let mut peeled = Vec::new();
        for mut leaf in network.vertices() {
            while stubs[leaf as usize].0 == 1 && leaf != root {
                let edge = stubs[leaf as usize].1;
                let wire = network.wire(edge);
                let parent = wire.other(leaf);
                stubs[leaf as usize].0 = 0;
                stubs[parent as usize] = (stubs[parent as usize].0 - 1, stubs[parent as usize].1 ^ edge);
                let gain = gains[leaf as usize];
                if gain > wire.cost {
                    let passed_on = if gain == REQUIRED { REQUIRED } else { gain - wire.cost };
                    gains[parent as usize] = (gains[parent as usize] + passed_on).min(REQUIRED);
                    peeled.push((leaf, edge));
                }
                leaf = parent;
            }
        }
        *work += SCAN * network.order() + SETTLE * peeled.len() / 2;

        let top = if root == NONE { network.vertices().max_by_key(|&vertex| gains[vertex as usize])? } else { root };
        let mut is_inside = network.flags([top]);
        let mut tree = Self { vertices: vec![top], edges: Vec::new(), value: network.baseline() };
        for (vertex, edge) in peeled.into_iter().rev() {
            if is_inside[network.wire(edge).other(vertex) as usize] {
                is_inside[vertex as usize] = true;
                tree.vertices.push(vertex);
                tree.edges.push(edge);
            }
        }
        tree.value += tree.cost(network) - tree.prizes(network);
        network.required().iter().all(|&vertex| is_inside[vertex as usize]).then_some(tree)
    }

    /// The cost of its edges.
    pub fn cost(&self, network: &Network) -> Cost {
        self.edges.iter().map(|&edge| network.wire(edge).cost).sum()
    }

    /// The mean of those, or zero.
    pub(crate) fn mean_edge(&self, network: &Network) -> f64 {
        self.cost(network) as f64 / self.edges.len().max(1) as f64
    }

    /// The same as memories hold it, in the network's numbering.
    pub fn to_tree(&self, network: &Network) -> Tree {
        Tree::new(self.vertices.clone(), self.edges.iter().map(|&edge| network.wire(edge).ends).collect())
    }

    /// The prizes of its vertices that are not required.
    pub fn prizes(&self, network: &Network) -> Cost {
        self.vertices.iter().map(|&vertex| network.prize(vertex)).filter(|&prize| prize != REQUIRED).sum()
    }

    /// A flag for each vertex of the network, which is set for its own.
    pub fn flags(&self, network: &Network) -> Vec<bool> {
        network.flags(self.vertices.iter().copied())
    }

    /// The edge to each vertex's parent when it hangs from `root`, and [`NONE`] for the root and for outsiders.
    pub(crate) fn hung_from(&self, network: &Network, root: u32) -> Vec<u32> {
        let mut up = vec![NONE; network.order()];
        for (&vertex, &edge) in self.vertices[1..].iter().zip(&self.edges) {
            up[vertex as usize] = edge;
        }
        let (mut vertex, mut edge) = (root, NONE);
        loop {
            edge = std::mem::replace(&mut up[vertex as usize], edge);
            if edge == NONE {
                return up;
            }
            vertex = network.wire(edge).other(vertex);
        }
    }

    /// The better of two, and the first if they are equal.
    pub(crate) fn or_better(self, other: Option<Self>) -> Self {
        other.filter(|other| other.value < self.value).unwrap_or(self)
    }
}
