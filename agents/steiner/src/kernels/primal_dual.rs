//! Goemans and Williamson's primal-dual heuristic, with the split edges of Hegde, Indyk and Schmidt.
//!
//! Each cluster grows a moat, and pays for it from its prizes. Two clusters merge when their moats cover an edge. An
//! edge has a part in the heap of either end, which falls due when that end has covered its share of what was left.

use super::heaps::{Pairing, Queue};
use super::network::{Cost, INFINITE, NONE, Network, REQUIRED, SETTLE};
use super::subtree::Subtree;

/// An edge counts as covered when only this fraction of it is left, which spares many ever smaller shares.
const TOLERANCE: Cost = 256;

#[derive(Clone, Copy)]
struct Cluster {
    parent: u32,
    /// What to add to the parent's radius to get its own.
    lead: Cost,
    /// While it is active, its radius is the time less this. Otherwise this is the radius.
    clock: Cost,
    is_active: bool,
    /// The radius at which its prizes run out.
    reach: Cost,
    parts: u32,
    size: u32,
}

struct Clusters<'a> {
    network: &'a Network,
    clusters: Vec<Cluster>,
    heaps: Pairing,
    /// The node that stands for each arc now. Others are stale.
    nodes: Vec<u32>,
    events: Queue,
    now: Cost,
    active: usize,
    forest: Vec<u32>,
    work: usize,
}

/// Grows moats on the prizes times `greed`, and gives the best tree on the vertices that they have joined.
pub fn primal_dual(network: &Network, greed: f64, work: &mut usize) -> Option<Subtree> {
    let mut moats = Clusters::new(network, greed);
    // The last cluster could only reach those that were not worth their own moats.
    while moats.active > 1
        && let Some((time, cluster)) = moats.events.pop()
    {
        if moats.next_event(cluster) == Some(time) {
            moats.now = time;
            moats.fire(cluster);
        }
    }
    *work += moats.work;
    let tree = Subtree::pruned(network, moats.forest, work)?;
    let spanned = Subtree::spanning(network, &tree.flags(network), work);
    Some(tree.or_better(spanned))
}

impl<'a> Clusters<'a> {
    fn new(network: &'a Network, greed: f64) -> Self {
        let cluster = |vertex: u32| {
            let reach = match network.prize(vertex) {
                REQUIRED => INFINITE,
                prize => (greed * prize as f64).ceil() as Cost,
            };
            Cluster { parent: vertex, lead: 0, clock: 0, is_active: reach > 0, reach, parts: NONE, size: 1 }
        };
        let clusters: Vec<Cluster> = network.vertices().map(cluster).collect();
        let mut moats = Self {
            network,
            active: clusters.iter().filter(|cluster| cluster.is_active).count(),
            clusters,
            heaps: Pairing::default(),
            nodes: vec![NONE; 2 * network.wires().len()],
            events: Queue::default(),
            now: 0,
            forest: Vec::new(),
            work: network.search_work(),
        };
        for (edge, wire) in (0..).zip(network.wires()) {
            let are_active = wire.ends.map(|end| moats.clusters[end as usize].is_active);
            for side in 0..2 {
                let halves = 1 + Cost::from(are_active[side]) - Cost::from(are_active[1 - side]);
                moats.add_part(wire.ends[side], 2 * edge + side as u32, wire.cost * halves / 2);
            }
        }
        network.vertices().for_each(|vertex| moats.schedule(vertex));
        moats
    }

    fn add_part(&mut self, cluster: u32, arc: u32, due: Cost) {
        let node = self.heaps.single(due, arc);
        self.nodes[arc as usize] = node;
        self.clusters[cluster as usize].parts = self.heaps.meld(self.clusters[cluster as usize].parts, node);
    }

    fn radius(&self, cluster: u32) -> Cost {
        let own = &self.clusters[cluster as usize];
        if own.is_active { self.now - own.clock } else { own.clock }
    }

    /// A vertex's cluster, and the sum of the moats around the vertex.
    fn find(&mut self, mut vertex: u32) -> (u32, Cost) {
        let mut depth = 0;
        loop {
            let parent = self.clusters[vertex as usize].parent;
            if parent == vertex {
                return (vertex, depth + self.radius(vertex));
            }
            let above = self.clusters[parent as usize];
            let own = &mut self.clusters[vertex as usize];
            (own.parent, own.lead) = (above.parent, own.lead + above.lead);
            (vertex, depth) = (own.parent, depth + own.lead);
        }
    }

    fn next_event(&self, cluster: u32) -> Option<Cost> {
        let own = Some(&self.clusters[cluster as usize]).filter(|own| own.is_active)?;
        let due = self.heaps.top(own.parts).map_or(INFINITE, |top| top.0).min(own.reach);
        (due < INFINITE).then_some((own.clock + due).max(self.now))
    }

    fn schedule(&mut self, cluster: u32) {
        if let Some(time) = self.next_event(cluster) {
            self.events.push(time, cluster);
        }
    }

    /// Settles all that has fallen due in a cluster.
    fn fire(&mut self, mut cluster: u32) {
        loop {
            self.work += 2 * SETTLE;
            let (radius, own) = (self.radius(cluster), self.clusters[cluster as usize]);
            match self.heaps.top(own.parts) {
                Some((due, arc)) if due <= radius => {
                    self.clusters[cluster as usize].parts = self.heaps.pop(own.parts);
                    if self.nodes[arc as usize] == own.parts {
                        cluster = self.cover(arc);
                    }
                }
                _ if own.reach <= radius => {
                    self.clusters[cluster as usize] = Cluster { clock: radius, is_active: false, ..own };
                    self.active -= 1;
                    return;
                }
                _ => return self.schedule(cluster),
            }
        }
    }

    /// Merges across an arc, or shares out what is left of it. Returns the cluster of its tail.
    fn cover(&mut self, arc: u32) -> u32 {
        let wire = self.network.wire(arc / 2);
        let [(near, covered), (far, met)] = [arc, arc ^ 1].map(|arc| self.find(wire.ends[arc as usize % 2]));
        let left = wire.cost - covered - met;
        if near == far {
            return near;
        } else if left <= 1 + wire.cost / TOLERANCE {
            self.forest.push(arc / 2);
            return self.merge(near, far);
        }
        let share = if self.clusters[far as usize].is_active { left / 2 } else { 0 };
        let before = self.next_event(far);
        self.add_part(near, arc, self.radius(near) + left - share);
        self.add_part(far, arc ^ 1, self.radius(far) + share);
        if self.next_event(far) != before {
            self.schedule(far);
        }
        near
    }

    fn merge(&mut self, a: u32, b: u32) -> u32 {
        let is_larger = self.clusters[a as usize].size >= self.clusters[b as usize].size;
        let (large, small) = if is_larger { (a, b) } else { (b, a) };
        let (radius, lead) = (self.radius(large), self.radius(small) - self.radius(large));
        let (own, other) = (self.clusters[large as usize], self.clusters[small as usize]);
        self.heaps.shift(other.parts, -lead);
        self.active -= usize::from(own.is_active && other.is_active);
        let is_endless = own.reach == INFINITE || other.reach == INFINITE;
        self.clusters[small as usize] = Cluster { parent: large, lead, is_active: false, ..other };
        self.clusters[large as usize] = Cluster {
            clock: self.now - radius,
            is_active: true,
            reach: if is_endless { INFINITE } else { own.reach + other.reach - radius - lead },
            parts: self.heaps.meld(own.parts, other.parts),
            size: own.size + other.size,
            ..own
        };
        large
    }
}
