//! Kruskal's algorithm within the greatest degrees.

use ateam_graph::{Edge, Graph, UnionFind};

use super::penalised::Link;
use crate::CappedModel;

/// A part that the candidates leave apart looks for a way out from this many of its vertices.
const SCOUTS: usize = 16;

struct Forest {
    parts: UnionFind,
    /// Edges that each vertex may still take, and that each part may, at its representative.
    spare: Vec<u32>,
    part_spare: Vec<u64>,
    edges: Vec<Edge>,
}

impl Forest {
    fn is_tree(&self) -> bool {
        self.edges.len() + 1 == self.spare.len()
    }

    /// A part with no spare degree could never be joined to the rest, so only the last edge may make one.
    fn admits(&mut self, [from, to]: Edge) -> bool {
        let [a, b] = [from, to].map(|end| self.parts.find(end) as usize);
        let is_last = self.edges.len() + 2 == self.spare.len();
        let has_room = self.spare[from as usize] > 0 && self.spare[to as usize] > 0;
        a != b && has_room && (is_last || self.part_spare[a] + self.part_spare[b] > 2)
    }

    fn try_add(&mut self, ends: Edge) -> bool {
        if !self.admits(ends) {
            return false;
        }
        let spare: u64 = ends.map(|end| self.part_spare[self.parts.find(end) as usize]).iter().sum();
        self.parts.join(ends[0], ends[1]);
        self.part_spare[self.parts.find(ends[0]) as usize] = spare - 2;
        self.spare[ends[0] as usize] -= 1;
        self.spare[ends[1] as usize] -= 1;
        self.edges.push(ends);
        true
    }

    /// The cheapest edge that a vertex may take to one of these. Of equal ones it takes that to the nearest
    /// number, so that points in one spot do not all turn to the same.
    fn way_out(&mut self, graph: &Graph, from: u32, open: &[u32]) -> Option<Link> {
        let links = open.iter().filter(|&&to| self.admits([from, to])).map(|&to| Link::of(graph, [from, to]));
        let apart = |link: &Link| link.ends[0].abs_diff(link.ends[1]);
        links
            .filter(|link| link.cost.is_finite())
            .min_by(|a, b| a.cost.total_cmp(&b.cost).then(apart(a).cmp(&apart(b))))
    }

    /// Joins each part to another by a cheap edge of the whole graph. Returns whether any could be.
    fn join_parts(&mut self, graph: &Graph) -> bool {
        let open: Vec<u32> = graph.vertices().filter(|&vertex| self.spare[vertex as usize] > 0).collect();
        let mut scouts = vec![0; graph.order()];
        let mut ways = Vec::new();
        for &from in &open {
            let sent = &mut scouts[self.parts.find(from) as usize];
            *sent += 1;
            if *sent <= SCOUTS {
                ways.extend(self.way_out(graph, from, &open).map(|link| (from, link)));
            }
        }
        ways.sort_by(|a, b| a.1.cost.total_cmp(&b.1.cost));
        let mut has_grown = vec![false; graph.order()];
        for &(_, link) in &ways {
            if self.try_add(link.ends) {
                has_grown[self.parts.find(link.ends[0]) as usize] = true;
            }
        }
        // Many parts may have turned to one vertex. Those that found it full look again now, so that
        // each round halves the parts and does not just join a few.
        for &(from, _) in &ways {
            if !has_grown[self.parts.find(from) as usize]
                && let Some(link) = self.way_out(graph, from, &open)
            {
                self.try_add(link.ends);
                has_grown[self.parts.find(from) as usize] = true;
            }
        }
        !ways.is_empty()
    }
}

/// Takes the links in turn where the limits allow, and joins what is left apart. It can fail on a sparse graph.
pub(crate) fn build(model: &CappedModel, links: impl Iterator<Item = Link>) -> Option<Vec<Edge>> {
    let spare = model.max_degrees().to_vec();
    let part_spare = spare.iter().map(|&limit| limit.into()).collect();
    let mut forest = Forest { parts: UnionFind::new(spare.len()), spare, part_spare, edges: Vec::new() };
    for link in links {
        forest.try_add(link.ends);
    }
    while !forest.is_tree() {
        if !forest.join_parts(model.graph()) {
            return None;
        }
    }
    Some(forest.edges)
}
