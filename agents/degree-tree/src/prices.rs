//! The Lagrangian relaxation of MDF-MST's degree rows (Dias, Campêlo, Souza and Andrade).

use ateam::Item;
use ateam_graph::{Edge, prim};
use serde::{Deserialize, Serialize};

use crate::DegreeModel;

/// What each central pays for an edge at it, by vertex. With degrees priced and not required,
/// the best tree is a spanning tree of the centrals with each leaf on its cheapest.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct DegreePrices(pub Vec<f64>);

/// The bound of some prices, the tree that attains it, and the work done.
pub(crate) fn relax(model: &DegreeModel, prices: &[f64]) -> (f64, Vec<Edge>, usize) {
    let (leaves, centrals): (Vec<u32>, Vec<u32>) =
        model.graph.vertices().partition(|&vertex| model.may_be_leaf(vertex));
    let priced = |from: u32, to: u32| model.costs.get(from, to) - prices[from as usize] - prices[to as usize];
    let mut edges = prim(&centrals, priced);
    let highest = prices.iter().copied().fold(0.0, f64::max);
    for &leaf in &leaves {
        let cheaper = |best: (f64, u32), central: u32| {
            if priced(leaf, central) < best.0 { (priced(leaf, central), central) } else { best }
        };
        let mut best = model.near.lists[leaf as usize].iter().map(|edge| edge.0).fold((f64::INFINITY, leaf), cheaper);
        if best.0 > model.near.beyond[leaf as usize] - highest {
            best = centrals.iter().copied().fold(best, cheaper);
        }
        edges.push([best.1, leaf]);
    }
    let income: f64 = centrals
        .iter()
        .map(|&central| prices[central as usize] * f64::from(model.least_degree(central).unwrap_or(0)))
        .sum();
    let float_error = 4.0 * f64::EPSILON * (edges.len() as f64).powi(2) * highest;
    let bound = income + edges.iter().map(|&[from, to]| priced(from, to)).sum::<f64>() - float_error;
    (bound, edges, 2 * centrals.len().pow(2) + 80 * model.graph.order())
}

impl Item<DegreeModel> for DegreePrices {
    const KIND: &'static str = "degree-prices";
    const PROVES_BOUND: bool = true;

    fn check(&self, model: &DegreeModel) -> Result<f64, String> {
        let sound =
            |(vertex, &price): (u32, &f64)| price == 0.0 || !model.may_be_leaf(vertex) && (0.0..1e100).contains(&price);
        let has_centrals = model.graph.vertices().any(|vertex| !model.may_be_leaf(vertex));
        match has_centrals && self.0.len() == model.graph.order() && (0..).zip(&self.0).all(sound) {
            true => Ok(relax(model, &self.0).0),
            false => Err("each given central needs a price of zero or more, and other vertices none".to_owned()),
        }
    }

    fn fingerprint(&self) -> u64 {
        self.0.iter().fold(0, |hash, price| ateam::fingerprint((hash, price.to_bits())))
    }
}
