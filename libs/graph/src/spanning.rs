//! Minimum spanning forests.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rstar::RTree;

use crate::graph::Edges;
use crate::{Edge, Graph, UnionFind};

/// Up to this many points, comparing all pairs is quicker than a spatial index.
const MOST_FOR_ALL_PAIRS: usize = 1200;

impl Graph {
    /// A cheapest forest on these vertices: a tree, if they are connected among themselves.
    pub fn spanning_forest(&self, vertices: &[u32]) -> Vec<Edge> {
        match self.edges {
            Edges::Listed(_) => self.kruskal(vertices),
            Edges::Complete(_) if vertices.len() <= MOST_FOR_ALL_PAIRS => {
                prim(vertices, |from, to| self.cost(from, to))
            }
            Edges::Complete(_) => self.spatial_prim(vertices),
        }
    }

    /// Two of these vertices that no path among them joins.
    pub fn separated_pair(&self, vertices: &[u32], forest: &[Edge]) -> Option<Edge> {
        let mut parts = UnionFind::new(self.order());
        for &[from, to] in forest {
            parts.join(from, to);
        }
        let &first = vertices.first()?;
        vertices.iter().find(|&&vertex| parts.find(vertex) != parts.find(first)).map(|&other| [first, other])
    }

    fn kruskal(&self, vertices: &[u32]) -> Vec<Edge> {
        let mut wanted = vec![false; self.order()];
        for &vertex in vertices {
            wanted[vertex as usize] = true;
        }
        let at = |&from: &u32| self.edges_at(from).map(move |(to, cost)| (cost, [from, to]));
        let mut edges: Vec<(f64, Edge)> =
            vertices.iter().flat_map(at).filter(|&(_, [from, to])| from < to && wanted[to as usize]).collect();
        edges.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut parts = UnionFind::new(self.order());
        edges.into_iter().map(|(_, edge)| edge).filter(|&[from, to]| parts.join(from, to)).collect()
    }

    /// Bentley and Friedman's form: each tree vertex remembers its nearest outsider, and looks again
    /// only when that one has been taken.
    fn spatial_prim(&self, vertices: &[u32]) -> Vec<Edge> {
        let mut outside = RTree::bulk_load(vertices[1..].iter().map(|&vertex| self.site(vertex)).collect());
        let mut edges = Vec::new();
        let mut queue = BinaryHeap::new();
        let mut stale = vec![vertices[0]];
        while outside.size() > 0 {
            for from in stale.drain(..) {
                let nearest = outside.nearest_neighbor_with_distance_2(*self.site(from).geom());
                // The newest first among equals, or coincident points would all go stale at once.
                queue.extend(
                    nearest.map(|(site, distance)| (Reverse(distance.to_bits()), edges.len(), from, site.data)),
                );
            }
            let Some((_, _, from, to)) = queue.pop() else { break };
            stale.push(from);
            if outside.remove(&self.site(to)).is_some() {
                edges.push([from, to]);
                stale.push(to);
            }
        }
        edges
    }
}

/// A cheapest tree on some vertices under any finite costs, by Prim's algorithm over all pairs.
pub fn prim(vertices: &[u32], cost: impl Fn(u32, u32) -> f64) -> Vec<Edge> {
    let mut outside: Vec<(f64, Edge)> = vertices.iter().map(|&vertex| (f64::INFINITY, [vertex, vertex])).collect();
    let Some((_, [_, mut newest])) = outside.pop() else { return Vec::new() };
    let mut edges = Vec::with_capacity(outside.len());
    while !outside.is_empty() {
        let mut nearest = 0;
        let mut least = f64::INFINITY;
        for (place, (distance, [from, to])) in outside.iter_mut().enumerate() {
            let through_newest = cost(newest, *to);
            if through_newest < *distance {
                (*distance, *from) = (through_newest, newest);
            }
            if *distance < least {
                (nearest, least) = (place, *distance);
            }
        }
        let (_, edge) = outside.swap_remove(nearest);
        newest = edge[1];
        edges.push(edge);
    }
    edges
}

impl crate::Costs {
    /// A cheapest tree on these vertices, using missing edges only where it must.
    pub fn spanning_tree(&self, vertices: &[u32]) -> Vec<Edge> {
        if vertices.len() <= MOST_FOR_ALL_PAIRS {
            return prim(vertices, |from, to| self.get(from, to));
        }
        let mut edges = self.graph.spanning_forest(vertices);
        let mut parts = UnionFind::new(self.graph.order());
        for &[from, to] in &edges {
            parts.join(from, to);
        }
        edges.extend(
            vertices.iter().filter(|&&vertex| parts.join(vertices[0], vertex)).map(|&vertex| [vertices[0], vertex]),
        );
        edges
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::graph::Distance;

    fn clumped_points(distance: Distance) -> Graph {
        let mut rng = ateam::Rng::seed_from_u64(3);
        let mut coordinate = || {
            f64::from(rng.random_range(0..3) * 25 + rng.random_range(0..9)) + f64::from(rng.random_range(0..6)) / 10.0
        };
        Graph::complete((0..2100).map(|_| [coordinate(), coordinate()]).collect(), distance)
    }

    #[test]
    fn the_spatial_index_agrees_with_all_pairs() {
        for distance in [Distance::Exact, Distance::Rounded, Distance::Att, Distance::Geo] {
            let graph = clumped_points(distance);
            let vertices: Vec<u32> = graph.vertices().collect();
            let total = |edges: Vec<Edge>| edges.iter().map(|&[from, to]| graph.cost(from, to)).sum::<f64>();
            assert!(
                (total(graph.spatial_prim(&vertices)) - total(prim(&vertices, |from, to| graph.cost(from, to)))).abs()
                    < 1e-6
            );

            let near = graph.neighbours(5, |_| true);
            for vertex in graph.vertices().step_by(50) {
                let mut left_out = graph.edges_at(vertex).filter(|edge| !near.lists[vertex as usize].contains(edge));
                assert!(left_out.all(|(_, cost)| cost >= near.beyond[vertex as usize]));
            }
        }
    }
}
