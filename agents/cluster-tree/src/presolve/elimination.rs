//! Edge elimination through intermediate clusters (Ferreira, Ochi, Parada and Uchoa), for paths
//! through any number of them.
//!
//! Every tree has a vertex in each cluster. So if a chain of clusters joins an edge's ends by
//! cheaper edges, whichever vertices are chosen, no minimum spanning tree has that edge. This
//! holds in all four variants.

use ateam_graph::{Costs, Neighbours, prim};

use crate::ClusterInstance;

/// Beyond this many vertices the test takes too long, and plain neighbour lists are used.
const MOST_VERTICES: usize = 5000;
/// A chain may start at this many of a vertex's nearest clusters.
const STARTS: usize = 6;
const MOST_CANDIDATES: usize = 500_000;
/// Where edges inside clusters count, the near ones are nearly always enough.
const MOST_PER_VERTEX: usize = 80;

pub(super) fn wanted_edges(instance: &ClusterInstance, costs: &Costs, members: &[Vec<u32>]) -> Neighbours {
    let graph = &instance.graph;
    let takes_one = instance.variant.takes_one();
    let mut is_wanted = vec![false; graph.order()];
    for &vertex in members.iter().flatten() {
        is_wanted[vertex as usize] = true;
    }
    let cluster_of = |vertex: u32| instance.cluster_of[vertex as usize] as usize;
    let allowed = |from: u32, to: u32| {
        is_wanted[from as usize] && is_wanted[to as usize] && !(takes_one && cluster_of(from) == cluster_of(to))
    };
    let count = (MOST_CANDIDATES / graph.order()).clamp(20, if takes_one { usize::MAX } else { MOST_PER_VERTEX });
    if graph.order() > MOST_VERTICES {
        let mut near = graph.neighbours(count, |vertex| is_wanted[vertex as usize]);
        for (from, list) in (0..).zip(&mut near.lists) {
            list.retain(|edge| allowed(from, edge.0));
        }
        return near.symmetric();
    }

    let (starts, bottlenecks) = chains(instance, costs, members);
    let surviving = |from: u32| {
        // The dearest edge on the best chain from this vertex to each cluster.
        let mut reach = vec![f64::INFINITY; members.len()];
        for &(cost, cluster) in &starts[from as usize] {
            for (reach, &rest) in reach.iter_mut().zip(&bottlenecks[cluster]) {
                *reach = reach.min(cost.max(rest));
            }
        }
        let is_bypassed = |&(to, cost): &(u32, f64)| {
            starts[to as usize].iter().any(|&(last, cluster)| last.max(reach[cluster]) < cost)
        };
        graph.edges_at(from).filter(|edge| allowed(from, edge.0) && !is_bypassed(edge)).collect()
    };
    Neighbours::cheapest(graph.vertices().map(surviving), count).symmetric()
}

type Starts = Vec<Vec<(f64, usize)>>;

/// For each vertex, the clusters whose farthest vertex is nearest, with that cost; and for each
/// two clusters, the dearest edge on the best chain between them.
fn chains(instance: &ClusterInstance, costs: &Costs, members: &[Vec<u32>]) -> (Starts, Vec<Vec<f64>>) {
    let mut starts = vec![Vec::new(); instance.graph.order()];
    let mut spans = vec![vec![f64::NEG_INFINITY; members.len()]; members.len()];
    for (own, &vertex) in
        members.iter().enumerate().flat_map(|(cluster, members)| members.iter().map(move |vertex| (cluster, vertex)))
    {
        let farthest = |cluster: usize| {
            let others = members[cluster]
                .iter()
                .filter(|&&other| other != vertex && !(cluster == own && instance.variant.takes_one()));
            others.map(|&other| costs.get(vertex, other)).fold(f64::NEG_INFINITY, f64::max)
        };
        let mut all: Vec<(f64, usize)> = (0..members.len()).map(|cluster| (farthest(cluster), cluster)).collect();
        for (span, start) in spans[own].iter_mut().zip(&all) {
            *span = span.max(start.0);
        }
        if all.len() > STARTS {
            all.select_nth_unstable_by(STARTS, |a, b| a.0.total_cmp(&b.0));
        }
        starts[vertex as usize] = all[..STARTS.min(all.len())].to_vec();
    }

    // Best chains lie in a minimum spanning tree, which Prim's algorithm gives parents first.
    let tree = prim(&(0..members.len() as u32).collect::<Vec<_>>(), |from, to| spans[from as usize][to as usize]);
    let lengths: Vec<f64> = tree.iter().map(|&[from, to]| spans[from as usize][to as usize]).collect();
    let mut bottlenecks = spans;
    let mut joined = Vec::from_iter(tree.first().map(|edge| edge[0] as usize));
    for (cluster, row) in bottlenecks.iter_mut().enumerate() {
        row[cluster] = f64::NEG_INFINITY;
    }
    for ([parent, child], length) in tree.into_iter().map(|edge| edge.map(|end| end as usize)).zip(lengths) {
        for &other in &joined {
            let bottleneck = bottlenecks[parent][other].max(length);
            (bottlenecks[child][other], bottlenecks[other][child]) = (bottleneck, bottleneck);
        }
        joined.push(child);
    }
    (starts, bottlenecks)
}
