//! Martinez's probabilistic multi-start construction (CMP).

use ateam::{AgentKind, Context, Params, Role};
use ateam_graph::{Edge, Tree};
use rand::Rng;

use super::polished::{define, from_centrals};
use crate::DegreeModel;
use crate::kernels::rooted::Rooted;

pub(super) fn kind() -> AgentKind {
    define("cmp", "Chooses centrals, joins them by Kruskal, and hangs leaves by transportation", build)
        .role(Role::Start)
        .into()
}

/// Reads nothing. A vertex is likelier to be a central the higher its degree in the plain minimum
/// spanning tree, and there are nearly as many centrals as there can be, as in most optima.
fn build(model: &DegreeModel, cx: &mut Context<DegreeModel>, _: &Params) -> Option<Vec<Edge>> {
    let degrees = Tree::new(Vec::new(), model.relaxed.clone()).degrees(&model.graph);
    let rng = cx.rng();
    // In a large graph a few centrals less cost little, and keep the transportation local.
    let count = (model.most_centrals() - model.most_centrals() / 25)
        .saturating_sub(rng.random_range(0..3) * rng.random_range(0..2));
    let mut merits: Vec<f64> = degrees.iter().map(|&degree| f64::from(degree) + rng.random_range(0.0..2.5)).collect();
    // One central to each stretch of a walk round that tree, so that no region must fetch leaves from afar.
    let walk = Rooted::new(&model.relaxed).preorder();
    let stretches = count.max(1);
    for stretch in 0..stretches {
        let members = &walk[stretch * walk.len() / stretches..(stretch + 1) * walk.len() / stretches];
        if let Some(&best) = members.iter().max_by(|&&a, &&b| merits[a as usize].total_cmp(&merits[b as usize])) {
            merits[best as usize] += walk.len() as f64;
        }
    }
    let centrals = model.best_centrals(count, |vertex| merits[vertex as usize]);
    Some(from_centrals(model, cx, centrals, None))
}
