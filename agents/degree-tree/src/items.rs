//! What the memories hold: trees, and the prices of their degrees.

use ateam::Item;
use ateam_graph::Tree;
use ateam_search::SafeSum;
use serde::{Deserialize, Serialize};

use crate::kernels::penalised::Relaxation;
use crate::kernels::prices::relax_with;
use crate::{CappedModel, DegreeModel};

impl Item<DegreeModel> for Tree {
    const KIND: &'static str = "primal";

    fn check(&self, model: &DegreeModel) -> Result<f64, String> {
        model.rule.check(&model.graph, self)
    }

    fn fingerprint(&self) -> u64 {
        ateam::fingerprint(self)
    }

    fn distance(&self, other: &Self) -> Option<f64> {
        Some(Tree::distance(self, other))
    }
}

impl Item<CappedModel> for Tree {
    const KIND: &'static str = "primal";

    fn check(&self, model: &CappedModel) -> Result<f64, String> {
        model.instance.check_tree(self)
    }

    fn fingerprint(&self) -> u64 {
        ateam::fingerprint(self)
    }

    fn distance(&self, other: &Self) -> Option<f64> {
        Some(Tree::distance(self, other))
    }
}

/// What each central pays for an edge at it, by vertex. With degrees priced and not required,
/// the best tree is a spanning tree of the centrals with each leaf on its cheapest.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct DegreePrices(pub Vec<f64>);

impl Item<DegreeModel> for DegreePrices {
    const KIND: &'static str = "degree-prices";
    const PROVES_BOUND: bool = true;

    fn check(&self, model: &DegreeModel) -> Result<f64, String> {
        let sound =
            |(vertex, &price): (u32, &f64)| price == 0.0 || !model.may_be_leaf(vertex) && (0.0..1e100).contains(&price);
        let has_centrals = model.graph.vertices().any(|vertex| !model.may_be_leaf(vertex));
        match has_centrals && self.0.len() == model.graph.order() && (0..).zip(&self.0).all(sound) {
            true => {
                let discounted = |cost, first, second| (SafeSum::from(cost) - first - second).lower();
                Ok(relax_with(model, &self.0, discounted).0.lower())
            }
            false => Err("each given central needs a price of zero or more, and other vertices none".to_owned()),
        }
    }

    fn fingerprint(&self) -> u64 {
        self.0.iter().fold(0, |hash, price| ateam::fingerprint((hash, price.to_bits())))
    }
}

/// A dual: what each vertex charges for each of its edges.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Penalties(pub Vec<f64>);

impl Item<CappedModel> for Penalties {
    const KIND: &'static str = "dual";
    const PROVES_BOUND: bool = true;

    fn check(&self, model: &CappedModel) -> Result<f64, String> {
        if self.0.len() != model.graph().order() || !self.0.iter().all(|penalty| (0.0..1e30).contains(penalty)) {
            return Err("it needs a finite penalty from 0 up for each vertex".to_owned());
        }
        let links = model.links()?;
        let mut relaxation = Relaxation::new(links.to_vec(), 0);
        Ok(relaxation.cheapest_tree(model, &self.0).ok_or("the usable edges span no tree")?.lower())
    }

    fn fingerprint(&self) -> u64 {
        ateam::fingerprint(self.0.iter().map(|penalty| penalty.to_bits()).collect::<Vec<_>>())
    }
}
