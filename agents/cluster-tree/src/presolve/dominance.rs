//! Vertex dominance, for the variants that take exactly one vertex from each cluster.

use ateam_graph::Costs;

use crate::ClusterInstance;

/// A fraction of a second. It is work and not time, so that every machine makes the same model.
const MOST_WORK: usize = 50_000_000;

/// Removes each vertex that another of its cluster equals or beats in prize and in every edge.
pub(super) fn remove_dominated(instance: &ClusterInstance, costs: &Costs, members: &mut [Vec<u32>]) {
    let mut work = 0;
    for cluster in 0..members.len() {
        let mut place = 0;
        while let Some(&weak) = members[cluster].get(place).filter(|_| work < MOST_WORK) {
            let mut beats = |strong: u32| {
                let mut outside =
                    members[..cluster].iter().chain(&members[cluster + 1..]).flatten().inspect(|_| work += 1);
                instance.vertex_cost(strong) <= instance.vertex_cost(weak)
                    && outside.all(|&other| costs.get(strong, other) <= costs.get(weak, other))
            };
            if members[cluster].iter().any(|&strong| strong != weak && beats(strong)) {
                members[cluster].swap_remove(place);
            } else {
                place += 1;
            }
        }
    }
}
