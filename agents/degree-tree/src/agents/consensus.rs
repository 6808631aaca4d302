//! Consensus of two trees.

use ateam::{AgentKind, Context, Params};
use ateam_graph::{Edge, Tree, UnionFind};
use rand::Rng;

use super::anneal::region;
use super::polished::{define, from_centrals};
use crate::DegreeModel;
use crate::instance::Rule;

pub(super) fn kind() -> AgentKind {
    define("consensus", "Keeps what two trees share, and takes the rest from both", build).reads::<Tree>().into()
}

/// Reads two trees. With free centrals, it keeps those that both have, and takes the first's in
/// one region and the second's elsewhere. With given ones, it keeps the shared edges and adds
/// the cheapest of the others.
fn build(model: &DegreeModel, cx: &mut Context<DegreeModel>, _: &Params) -> Option<Vec<Edge>> {
    let trees = [cx.read::<Tree>()?, cx.read::<Tree>()?];
    if let Rule::Fixed(_) = model.rule {
        let mut edges = [trees[0].edges(), trees[1].edges()].concat();
        let is_disputed = |edge: &Edge| trees.iter().any(|tree| tree.edges().binary_search(edge).is_err());
        // Leaves come last, so that none joins two centrals.
        let has_leaf = |edge: &Edge| edge.iter().any(|&end| model.may_be_leaf(end));
        let cost = |edge: &Edge| model.costs.get(edge[0], edge[1]);
        edges.sort_by(|a, b| {
            (has_leaf(a), is_disputed(a)).cmp(&(has_leaf(b), is_disputed(b))).then(cost(a).total_cmp(&cost(b)))
        });
        let mut parts = UnionFind::new(model.graph.order());
        edges.retain(|&[from, to]| parts.join(from, to));
        return Some(edges);
    }
    let degrees = trees.map(|tree| tree.degrees(&model.graph));
    let rng = cx.rng();
    let mut sides = vec![1; model.graph.order()];
    let everywhere: Vec<u32> = model.graph.vertices().collect();
    for &vertex in &region(model, &everywhere, rng.random_range(1..=model.graph.order().div_ceil(2)), rng) {
        sides[vertex as usize] = 0;
    }
    let is_central = |side: usize, vertex: u32| f64::from(degrees[side][vertex as usize] > 1);
    let count = degrees[1].iter().filter(|&&degree| degree > 1).count();
    let merit = |vertex: u32| {
        2.0 * is_central(sides[vertex as usize], vertex)
            + is_central(1 - sides[vertex as usize], vertex)
            + rng.random::<f64>()
    };
    let centrals = model.best_centrals(count, merit);
    Some(from_centrals(model, cx, centrals, None))
}
