//! The Lagrangian relaxation of MDF-MST's degree rows (Dias, Campêlo, Souza and Andrade).

use ateam_graph::{Edge, prim};
use ateam_search::SafeSum;

use crate::DegreeModel;

/// An estimate of the bound of some prices, the tree that attains it, and the work done.
pub(crate) fn relax(model: &DegreeModel, prices: &[f64]) -> (f64, Vec<Edge>, usize) {
    let (bound, edges, work) = relax_with(model, prices, |cost, first, second| cost - first - second);
    (bound.nearest(), edges, work)
}

/// `discounted` takes two prices off a cost. If it never rounds up, the bound holds: the cheapest
/// tree under lower edge costs is no dearer.
pub(crate) fn relax_with(
    model: &DegreeModel,
    prices: &[f64],
    discounted: impl Fn(f64, f64, f64) -> f64,
) -> (SafeSum, Vec<Edge>, usize) {
    let (leaves, centrals): (Vec<u32>, Vec<u32>) =
        model.graph.vertices().partition(|&vertex| model.may_be_leaf(vertex));
    let priced = |from: u32, to: u32| discounted(model.costs.get(from, to), prices[from as usize], prices[to as usize]);
    let mut edges = prim(&centrals, priced);
    let highest = prices.iter().copied().fold(0.0, f64::max);
    for &leaf in &leaves {
        let cheaper = |best: (f64, u32), central: u32| {
            if priced(leaf, central) < best.0 { (priced(leaf, central), central) } else { best }
        };
        let mut best = model.near.lists[leaf as usize].iter().map(|edge| edge.0).fold((f64::INFINITY, leaf), cheaper);
        // No central outside the list can be cheaper than this.
        if best.0 > discounted(model.near.beyond[leaf as usize], highest, 0.0) {
            best = centrals.iter().copied().fold(best, cheaper);
        }
        edges.push([best.1, leaf]);
    }
    let least_degree = |central: u32| f64::from(model.least_degree(central).unwrap_or(0));
    let income: SafeSum =
        centrals.iter().map(|&central| SafeSum::product(prices[central as usize], least_degree(central))).sum();
    let bound = income + edges.iter().map(|&[from, to]| priced(from, to)).sum::<SafeSum>();
    (bound, edges, 2 * centrals.len().pow(2) + 80 * model.graph.order())
}
