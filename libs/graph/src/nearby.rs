//! Nearest neighbours, so that large graphs need no full matrix.

use ateam_tables::on_sphere;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::Graph;
use crate::graph::{Distance, Edges, geo_radians};

pub(crate) type Site = GeomWithData<[f64; 3], u32>;

/// A few cheap edges at each vertex, and a floor under the cost of all the others.
#[derive(Debug, Clone)]
pub struct Neighbours {
    /// For each vertex, neighbours and costs, cheapest first.
    pub lists: Vec<Vec<(u32, f64)>>,
    /// For each vertex, a cost that no edge left out of its list is below; infinity if none is.
    pub beyond: Vec<f64>,
}

impl Neighbours {
    /// Keeps the `count` cheapest of each list.
    pub fn cheapest(lists: impl Iterator<Item = Vec<(u32, f64)>>, count: usize) -> Self {
        let by_cost = |a: &(u32, f64), b: &(u32, f64)| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0));
        let trim = |mut list: Vec<(u32, f64)>| {
            let beyond =
                if list.len() > count { list.select_nth_unstable_by(count, by_cost).1.1 } else { f64::INFINITY };
            list.truncate(count);
            list.shrink_to_fit();
            list.sort_unstable_by(by_cost);
            (list, beyond)
        };
        let (lists, beyond) = lists.map(trim).unzip();
        Self { lists, beyond }
    }

    /// Adds each edge to the list of its other end as well.
    #[must_use]
    pub fn symmetric(mut self) -> Self {
        let own: Vec<usize> = self.lists.iter().map(Vec::len).collect();
        for (vertex, &count) in own.iter().enumerate() {
            for place in 0..count {
                let (other, cost) = self.lists[vertex][place];
                self.lists[other as usize].push((vertex as u32, cost));
            }
        }
        for list in &mut self.lists {
            list.sort_unstable_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
            list.dedup_by_key(|edge| edge.0);
        }
        self
    }
}

impl Graph {
    /// A point in space, such that costs rise with the straight-line distance between points.
    pub(crate) fn site(&self, vertex: u32) -> Site {
        let [x, y] = self.points[vertex as usize];
        let position = match self.edges {
            Edges::Complete(Distance::Geo) => on_sphere(geo_radians(y), geo_radians(x)),
            Edges::Complete(Distance::Sphere) => on_sphere(x.to_radians(), y.to_radians()),
            _ => [x, y, 0.0],
        };
        Site::new(position, vertex)
    }

    /// Each vertex's `count` nearest among the vertices that `wanted` accepts.
    pub fn neighbours(&self, count: usize, wanted: impl Fn(u32) -> bool) -> Neighbours {
        if matches!(self.edges, Edges::Listed(_))
            || self.order() <= 30 * (count + 1)
            || self.edges == Edges::Complete(Distance::Geo) && self.order() <= 2000
        {
            return Neighbours::cheapest(
                self.vertices().map(|vertex| self.edges_at(vertex).filter(|edge| wanted(edge.0)).collect()),
                count,
            );
        }
        let sites = RTree::bulk_load(
            self.vertices().filter(|&vertex| wanted(vertex)).map(|vertex| self.site(vertex)).collect(),
        );
        let nearest = |vertex: u32| {
            let others = sites
                .nearest_neighbor_iter(*self.site(vertex).geom())
                .map(|site| site.data)
                .filter(|&other| other != vertex);
            others.take(count + 1).map(|other| (other, self.cost(vertex, other))).collect()
        };
        Neighbours::cheapest(self.vertices().map(nearest), count)
    }
}
