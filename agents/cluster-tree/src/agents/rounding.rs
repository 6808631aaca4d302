//! Rounding of the relaxation's solution: the Lagrangian heuristic.

use ateam::{AgentKind, Context, Params};
use ateam_arborescence::Fractional;
use rand::Rng;

use super::descending::define;
use crate::ClusterModel;
use crate::model::Choice;

pub(super) fn kind() -> AgentKind {
    define("rounding", "Chooses the vertices that the relaxation favours", choose).reads::<Fractional>().into()
}

/// Reads a fractional point, and takes vertices by their shaken values while their clusters want them.
fn choose(model: &ClusterModel, cx: &mut Context<ClusterModel>, _: &Params) -> Option<Vec<u32>> {
    let point = cx.read::<Fractional>()?;
    let noise = cx.rng().random_range(0.0..0.5);
    let mut ranked: Vec<(f64, u32)> = point
        .vertices
        .iter()
        .map(|&(vertex, value)| (value + noise * (cx.rng().random::<f64>() - 0.5), vertex))
        .collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut choice = Choice::new(model);
    for (value, vertex) in ranked {
        if choice.is_wanting(model, model.cluster_of(vertex)) || !model.takes_one() && value > 0.5 {
            choice.take(model, vertex);
        }
    }
    Some(choice.completed(model))
}
