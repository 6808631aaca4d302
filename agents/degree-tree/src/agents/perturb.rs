//! Perturbation of a tree's centrals.

use ateam::{AgentKind, Context, Param, Params};
use ateam_graph::{Edge, Tree};
use rand::Rng;

use super::polished::{define, from_centrals};
use crate::DegreeModel;

const STRENGTH: Param<usize> = Param::whole("strength", 2, 1..=1_000_000, "the most centrals that it moves");

pub(super) fn kind() -> AgentKind {
    define("perturb", "Moves a few centrals at random, and rebuilds the tree", build)
        .only_for(&["md-mst"])
        .reads::<Tree>()
        .param(&STRENGTH)
        .into()
}

/// Reads a tree. Closes a few of its centrals and opens about as many anywhere, which annealing
/// alone cannot do across a distance.
fn build(model: &DegreeModel, cx: &mut Context<DegreeModel>, params: &Params) -> Option<Vec<Edge>> {
    let tree = cx.read::<Tree>()?;
    let mut merits = vec![0.0; model.graph.order()];
    let centrals = model.centrals_of(&tree);
    let rng = cx.rng();
    for &central in &centrals {
        merits[central as usize] = 1.0;
    }
    for _ in 0..rng.random_range(1..=params.get(&STRENGTH)) {
        merits[centrals[rng.random_range(0..centrals.len())] as usize] = -1.0;
    }
    let count = centrals.len() + rng.random_range(0..3) - 1;
    let centrals = model.best_centrals(count, |vertex| merits[vertex as usize] + rng.random::<f64>());
    Some(from_centrals(model, cx, centrals, None))
}
