//! Consensus of two trees.

use ateam::{AgentKind, Context, Params};
use ateam_graph::{Tree, UnionFind};

use super::descending::define;
use crate::ClusterModel;

pub(super) fn kind() -> AgentKind {
    define("consensus", "Keeps what two trees share, and takes the cheaper side of each dispute", choose)
        .reads::<Tree>()
        .into()
}

/// Reads the best tree and another. The clusters on which they disagree fall into groups, linked
/// by the edges of either; each group follows the tree that spends less on it.
fn choose(model: &ClusterModel, cx: &mut Context<ClusterModel>, _: &Params) -> Option<Vec<u32>> {
    let trees = [cx.best::<Tree>()?, cx.read::<Tree>()?];
    let mut is_disputed = vec![false; model.clusters().len()];
    for (own, other) in [(0, 1), (1, 0)] {
        let unshared =
            trees[own].vertices().iter().filter(|vertex| trees[other].vertices().binary_search(vertex).is_err());
        for &vertex in unshared {
            is_disputed[model.cluster_of(vertex)] = true;
        }
    }
    let clusters_of = |edge: &[u32; 2]| edge.map(|end| model.cluster_of(end));
    let mut groups = UnionFind::new(is_disputed.len());
    for [from, to] in trees
        .iter()
        .flat_map(|tree| tree.edges())
        .map(clusters_of)
        .filter(|ends| ends.iter().all(|&end| is_disputed[end]))
    {
        groups.join(from as u32, to as u32);
    }

    // What the second tree spends on each group beyond the first.
    let mut excess = vec![0.0; is_disputed.len()];
    for (tree, sign) in trees.iter().zip([-1.0, 1.0]) {
        for edge in tree.edges() {
            if let Some(cluster) = clusters_of(edge).into_iter().find(|&cluster| is_disputed[cluster]) {
                excess[groups.find(cluster as u32) as usize] += sign * model.costs.get(edge[0], edge[1]);
            }
        }
        for &vertex in tree.vertices() {
            excess[groups.find(model.cluster_of(vertex) as u32) as usize] += sign * model.instance.vertex_cost(vertex)
        }
    }
    let mut side_of = |vertex: u32| usize::from(excess[groups.find(model.cluster_of(vertex) as u32) as usize] <= 0.0);
    let all =
        trees.iter().enumerate().flat_map(|(side, tree)| tree.vertices().iter().map(move |&vertex| (side, vertex)));
    Some(all.filter(|&(side, vertex)| side_of(vertex) == side).map(|(_, vertex)| vertex).collect())
}
