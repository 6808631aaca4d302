//! Pop's dynamic programme: the best vertex of each cluster for a fixed tree of clusters.

use super::spanning::Spanning;
use crate::ClusterModel;

/// For the variants that take exactly one vertex. Also returns the work done.
pub(crate) fn best_vertices(model: &ClusterModel, tree: &Spanning) -> (Vec<u32>, usize) {
    let members = |position: usize| &model.clusters()[model.cluster_of(tree.nodes[position].vertex)];
    // The least cost of each vertex's subtree, if it is chosen.
    let mut below: Vec<f64> = model.graph().vertices().map(|vertex| model.instance.vertex_cost(vertex)).collect();
    let best_under = |below: &[f64], position: usize, above: Option<u32>| {
        let options = members(position).iter().map(|&vertex| {
            (below[vertex as usize] + above.map_or(0.0, |above| model.costs.get(above, vertex)), vertex)
        });
        options.fold(
            (f64::INFINITY, tree.nodes[position].vertex),
            |best, option| if option.0 < best.0 { option } else { best },
        )
    };
    let mut work = 0;
    for (position, node) in tree.nodes.iter().enumerate().skip(1).rev() {
        for &above in members(node.parent as usize) {
            below[above as usize] += best_under(&below, position, Some(above)).0;
            work += 3 * members(position).len();
        }
    }
    let mut chosen = Vec::with_capacity(tree.nodes.len());
    for (position, node) in tree.nodes.iter().enumerate() {
        chosen.push(best_under(&below, position, chosen.get(node.parent as usize).copied()).1);
    }
    (chosen, work)
}
