//! The user's graph, clusters, prizes and quotas, and the check of an answer against them.

use std::sync::Arc;

use ateam::input::{MOST_COST, excerpt};
use ateam::{Annex, Error, Former, Granularity, Instance, Report, Result};
use ateam_graph::{Graph, Tree, TreeAnswer};
use ateam_search::SafeSum;
use serde::{Deserialize, Serialize};

use crate::kernels::spanning::Spanning;
use crate::{ClusterModel, presolve};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Variant {
    ExactlyOne,
    AtLeastOne,
    Prizes,
    Quotas,
}

impl Variant {
    pub fn name(self) -> &'static str {
        match self {
            Self::ExactlyOne => "gmst",
            Self::AtLeastOne => "l-gmst",
            Self::Prizes => "pc-gmst",
            Self::Quotas => "p-gmst",
        }
    }

    pub fn takes_one(self) -> bool {
        matches!(self, Self::ExactlyOne | Self::Prizes)
    }
}

/// A graph whose vertices are split into clusters, all of which a tree must reach.
///
/// Constructors take each vertex's cluster, numbered from 0 with none left out.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ClusterInstance {
    pub(crate) graph: Arc<Graph>,
    pub(crate) variant: Variant,
    pub(crate) cluster_of: Vec<u32>,
    pub(crate) cluster_names: Vec<String>,
    /// By vertex; zeros in the variants that have none.
    pub(crate) prizes: Vec<f64>,
    /// By cluster; likewise.
    pub(crate) quotas: Vec<f64>,
}

impl ClusterInstance {
    /// GMST: exactly one vertex from each cluster.
    pub fn exactly_one(graph: Graph, clusters: Vec<u32>) -> Result<Self> {
        Self::new(graph, Variant::ExactlyOne, clusters, None, None)
    }

    /// L-GMST: at least one vertex from each cluster.
    pub fn at_least_one(graph: Graph, clusters: Vec<u32>) -> Result<Self> {
        Self::new(graph, Variant::AtLeastOne, clusters, None, None)
    }

    /// PC-GMST: exactly one vertex from each cluster, whose prize is taken off the cost.
    pub fn with_prizes(graph: Graph, clusters: Vec<u32>, prizes: Vec<f64>) -> Result<Self> {
        Self::new(graph, Variant::Prizes, clusters, Some(prizes), None)
    }

    /// P-GMST: at least one vertex from each cluster, with prizes that reach its quota.
    pub fn with_quotas(graph: Graph, clusters: Vec<u32>, prizes: Vec<f64>, quotas: Vec<f64>) -> Result<Self> {
        Self::new(graph, Variant::Quotas, clusters, Some(prizes), Some(quotas))
    }

    pub(crate) fn new(
        graph: Graph,
        variant: Variant,
        cluster_of: Vec<u32>,
        prizes: Option<Vec<f64>>,
        quotas: Option<Vec<f64>>,
    ) -> Result<Self> {
        let mut used = cluster_of.clone();
        used.sort_unstable();
        used.dedup();
        if cluster_of.len() != graph.order() || used.last().map(|&last| last as usize + 1) != Some(used.len()) {
            return Err(Error::new("each vertex needs a cluster, and clusters are numbered from 0 with none left out"));
        }
        let prizes = prizes.unwrap_or(vec![0.0; graph.order()]);
        let quotas = quotas.unwrap_or(vec![0.0; used.len()]);
        let sound = |value: &f64| value.abs() <= MOST_COST && (variant != Variant::Quotas || *value >= 0.0);
        if prizes.len() != graph.order() || quotas.len() != used.len() || !prizes.iter().chain(&quotas).all(sound) {
            return Err(Error::new(
                "each vertex needs a finite prize and each cluster a finite quota; with quotas, none may be negative",
            ));
        }
        let cluster_names = (1..=used.len()).map(|number| number.to_string()).collect();
        Ok(Self { graph: Arc::new(graph), variant, cluster_of, cluster_names, prizes, quotas })
    }

    pub(crate) fn cluster_label(&self, cluster: usize) -> String {
        format!("cluster `{}`", excerpt(&self.cluster_names[cluster]))
    }

    /// What choosing a vertex adds to the objective.
    #[inline]
    pub(crate) fn vertex_cost(&self, vertex: u32) -> f64 {
        if self.variant == Variant::Prizes { -self.prizes[vertex as usize] } else { 0.0 }
    }

    /// The least sum of prizes that meets a cluster's quota. Decimals such as 0.1 are not exact as
    /// floats, so prizes that meet it on paper may fall short by this much, and by no whole unit.
    #[inline]
    pub(crate) fn least_prizes(&self, cluster: usize) -> f64 {
        match self.variant {
            Variant::Quotas => self.quotas[cluster] * (1.0 - 2.0 * f64::EPSILON),
            _ => f64::NEG_INFINITY,
        }
    }

    /// For each cluster, how many of these vertices it has, and their prizes.
    pub(crate) fn tally(&self, vertices: &[u32]) -> Vec<(usize, SafeSum)> {
        let mut tally = vec![(0, SafeSum::ZERO); self.quotas.len()];
        for &vertex in vertices {
            let (count, prizes) = &mut tally[self.cluster_of[vertex as usize] as usize];
            (*count, *prizes) = (*count + 1, *prizes + self.prizes[vertex as usize]);
        }
        tally
    }

    /// Checks a tree from scratch, and gives its objective.
    pub(crate) fn check_tree(&self, tree: &Tree) -> Result<f64, String> {
        let cost = tree.exact_cost(&self.graph)?;
        for (cluster, (count, prizes)) in self.tally(tree.vertices()).into_iter().enumerate() {
            let prizes = prizes.nearest();
            if count == 0 || count > 1 && self.variant.takes_one() {
                return Err(format!("{} has {count} vertices in the tree", self.cluster_label(cluster)));
            } else if prizes < self.least_prizes(cluster) {
                return Err(format!(
                    "{} collects {prizes}, below its quota of {}",
                    self.cluster_label(cluster),
                    self.quotas[cluster]
                ));
            }
        }
        Ok(tree.vertices().iter().fold(cost, |cost, &vertex| cost + self.vertex_cost(vertex)).nearest())
    }
}

impl Instance for ClusterInstance {
    type Model = ClusterModel;
    type Answer = TreeAnswer;

    fn problem(&self) -> &str {
        self.variant.name()
    }

    fn describe(&self) -> String {
        format!("{}, {} clusters", self.graph.describe(), self.quotas.len())
    }

    fn granularity(&self) -> Granularity {
        self.graph.granularity(if self.variant == Variant::Prizes { &self.prizes } else { &[] })
    }

    fn check(&self, answer: &TreeAnswer) -> Result<f64, String> {
        self.check_tree(&answer.to_tree(&self.graph)?)
    }

    fn presolve(self: &Arc<Self>) -> Result<ClusterModel, String> {
        presolve::presolve(self)
    }

    fn former(&self) -> Option<Former> {
        Some(Former::new(&Self { graph: self.graph.undrawn()?.into(), ..self.clone() }))
    }

    fn answer(&self, _: &ClusterModel, tree: &Tree) -> TreeAnswer {
        tree.to_answer(&self.graph)
    }

    fn adopt(&self, model: &ClusterModel, answer: &TreeAnswer) -> Option<Tree> {
        Spanning::of(model, &model.repaired(answer.remains(&self.graph).vertices())).to_tree(model)
    }

    fn annex(&self) -> Annex {
        self.graph.terms.to_annex()
    }

    fn set_annex(&mut self, annex: Annex) {
        Arc::make_mut(&mut self.graph).terms.set_from(annex);
    }

    fn report(&self) -> &dyn Report<TreeAnswer> {
        self
    }
}
