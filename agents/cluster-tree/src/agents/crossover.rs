//! The crossover of a biased random-key genetic algorithm, with a memory as its population.

use ateam::{AgentKind, Context, Param, Params};
use ateam_graph::Tree;
use rand::Rng;
use rand::seq::IndexedRandom;

use super::descending::define;
use crate::ClusterModel;

const BIAS: Param<f64> = Param::real("bias", 0.7, 0.0..=1.0, "the chance that a cluster follows the better parent");
const MUTATION: Param<f64> = Param::real("mutation", 0.01, 0.0..=1.0, "the chance that it follows neither");

pub(super) fn kind() -> AgentKind {
    define("crossover", "Mixes two trees cluster by cluster, favouring the better", choose)
        .reads::<Tree>()
        .param(&BIAS)
        .param(&MUTATION)
        .into()
}

/// Reads two trees.
fn choose(model: &ClusterModel, cx: &mut Context<ClusterModel>, params: &Params) -> Option<Vec<u32>> {
    let mut parents = [cx.read::<Tree>()?, cx.read::<Tree>()?];
    parents.sort_by(|a, b| a.value().total_cmp(&b.value()));
    let rng = cx.rng();
    let mut child = Vec::new();
    for members in model.clusters() {
        let parent = &parents[usize::from(!rng.random_bool(params.get(&BIAS)))];
        match rng.random_bool(params.get(&MUTATION)) {
            true => child.extend(members.choose(rng)),
            false => child.extend(members.iter().filter(|vertex| parent.vertices().binary_search(vertex).is_ok())),
        }
    }
    Some(child)
}
