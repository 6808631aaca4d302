//! Finds plain infeasibility, and removes vertices and edges that some optimum does without.

mod dominance;
mod elimination;

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use ateam_graph::{Costs, UnionFind};

use crate::{ClusterInstance, ClusterModel};

pub(crate) fn presolve(instance: &Arc<ClusterInstance>) -> Result<ClusterModel, String> {
    let graph = &instance.graph;
    let all = instance.graph.vertices().collect::<Vec<_>>();
    if let Some((cluster, prizes)) = unserved(instance, &all) {
        let label = instance.cluster_label(cluster);
        let quota = instance.quotas[cluster];
        return Err(format!("{label} has a quota of {quota}, but its prizes sum to only {prizes}"));
    }
    let mut members = vec![Vec::new(); instance.quotas.len()];
    for vertex in reachable(instance, all)? {
        members[instance.cluster_of[vertex as usize] as usize].push(vertex);
    }

    let costs = Costs::new(graph.clone(), graph.vertices().map(|vertex| instance.vertex_cost(vertex).abs()).sum());
    if instance.variant.takes_one() {
        dominance::remove_dominated(instance, &costs, &mut members);
    }
    let near = elimination::wanted_edges(instance, &costs, &members);
    Ok(ClusterModel { instance: instance.clone(), costs, members, near, program: OnceLock::new() })
}

/// A cluster that even all these vertices do not serve, with the prizes it would have.
fn unserved(instance: &ClusterInstance, vertices: &[u32]) -> Option<(usize, f64)> {
    let mut tally = instance.tally(vertices).into_iter().map(|(count, prizes)| (count, prizes.nearest())).enumerate();
    tally
        .find(|&(cluster, (count, prizes))| count == 0 || prizes < instance.least_prizes(cluster))
        .map(|(cluster, (_, prizes))| (cluster, prizes))
}

/// The vertices of those connected parts of the graph that can serve every cluster.
fn reachable(instance: &ClusterInstance, all: Vec<u32>) -> Result<Vec<u32>, String> {
    let graph = &instance.graph;
    if graph.vertices().all(|vertex| graph.degree(vertex) + 1 == graph.order()) {
        return Ok(all);
    }
    let usable = |from: u32, to: u32| {
        !instance.variant.takes_one() || instance.cluster_of[from as usize] != instance.cluster_of[to as usize]
    };
    let (mut joined, mut parts) = (UnionFind::new(graph.order()), BTreeMap::<u32, Vec<u32>>::new());
    for from in graph.vertices() {
        for (to, _) in graph.edges_at(from).filter(|edge| usable(from, edge.0)) {
            joined.join(from, to);
        }
    }
    for &vertex in &all {
        parts.entry(joined.find(vertex)).or_default().push(vertex);
    }
    let serves_all = |part: &&Vec<u32>| part.len() >= instance.quotas.len() && unserved(instance, part).is_none();
    let reachable: Vec<u32> = parts.values().filter(serves_all).flatten().copied().collect();
    match parts.values().max_by_key(|part| part.len()).and_then(|largest| unserved(instance, largest)) {
        Some((cluster, _)) if reachable.is_empty() => Err(format!(
            "the graph is disconnected: no part of it serves every cluster, and the largest misses {}",
            instance.cluster_label(cluster)
        )),
        _ => Ok(reachable),
    }
}
