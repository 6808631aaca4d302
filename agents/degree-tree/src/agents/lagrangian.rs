//! The Lagrangian heuristic.

use ateam::{AgentKind, Context, Params};
use ateam_arborescence::Fractional;
use ateam_graph::Edge;
use rand::Rng;

use super::polished::{define, from_centrals};
use crate::DegreeModel;
use crate::items::DegreePrices;

/// A vertex that has lost more than this share of its value to neighbours gathers none itself.
const CROWDING: f64 = 0.6;

pub(super) fn kind() -> AgentKind {
    define("lagrangian", "Builds trees as the relaxations suggest", build)
        .needs_some_memory()
        .may_read::<Fractional>()
        .may_read::<DegreePrices>()
        .into()
}

/// Reads degree prices, by which it joins given centrals; or a fractional point, from which it
/// draws free ones.
fn build(model: &DegreeModel, cx: &mut Context<DegreeModel>, _: &Params) -> Option<Vec<Edge>> {
    if let Some(prices) = cx.read::<DegreePrices>() {
        let shaken: Vec<f64> = prices.0.iter().map(|price| price * cx.rng().random_range(0.97..1.03)).collect();
        return Some(from_centrals(model, cx, model.best_centrals(0, |_| 0.0), Some(&shaken)));
    }
    let point = cx.read::<Fractional>()?;
    let centrals = draw_centrals(model, &point, cx.rng());
    Some(from_centrals(model, cx, centrals, None))
}

/// Takes vertices by their shaken values. Several near vertices often share one central between
/// them, so each one taken uses up a whole unit of value around it.
pub(super) fn draw_centrals(model: &DegreeModel, point: &Fractional, rng: &mut ateam::Rng) -> Vec<u32> {
    let mut values = vec![0.0; model.graph.order()];
    for &(vertex, value) in &point.vertices {
        values[vertex as usize] = value;
    }
    let mut order: Vec<(f64, u32)> =
        point.vertices.iter().map(|&(vertex, value)| (value * rng.random_range(0.6..1.0), vertex)).collect();
    order.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut left = values.clone();
    let mut merits = vec![0.0; values.len()];
    for (_, vertex) in order {
        let own = std::mem::take(&mut left[vertex as usize]);
        let mut gathered = own;
        if own > (1.0 - CROWDING) * values[vertex as usize] {
            for &(other, _) in
                model.near.lists[vertex as usize].iter().take(model.least_degree(vertex).unwrap_or(0) as usize)
            {
                let taken = left[other as usize].min((1.0 - gathered).max(0.0));
                left[other as usize] -= taken;
                gathered += taken;
            }
        }
        merits[vertex as usize] = gathered + 0.5 * values[vertex as usize];
    }
    let count = values.iter().sum::<f64>() + rng.random_range(-0.5..1.0);
    model.best_centrals(count as usize, |vertex| merits[vertex as usize])
}
