//! Martinez's probabilistic multi-start construction (CMP).

use ateam::{AgentKind, Context, Params};
use ateam_graph::{Edge, Tree};
use rand::Rng;

use super::polished::{define, from_centrals};
use crate::DegreeModel;

pub(super) fn kind() -> AgentKind {
    define("cmp", "Chooses centrals, joins them by Kruskal, and hangs leaves by transportation", build).into()
}

/// Reads nothing. A vertex is likelier to be a central the higher its degree in the plain minimum
/// spanning tree, and there are nearly as many centrals as there can be, as in most optima.
fn build(model: &DegreeModel, cx: &mut Context<DegreeModel>, _: &Params) -> Option<Vec<Edge>> {
    let (degrees, rng) = (Tree::new(Vec::new(), model.relaxed.clone()).degrees(&model.graph), cx.rng());
    // In a large graph a few centrals less cost little, and keep the transportation local.
    let count = (model.most_centrals() - model.most_centrals() / 25)
        .saturating_sub(rng.random_range(0..3) * rng.random_range(0..2));
    let centrals =
        model.best_centrals(count, |vertex| f64::from(degrees[vertex as usize]) + rng.random_range(0.0..2.5));
    Some(from_centrals(model, cx, centrals, None))
}
