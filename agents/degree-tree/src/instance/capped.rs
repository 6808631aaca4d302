//! The user's graph and greatest degrees, and the check of an answer against them.

use std::sync::Arc;

use ateam::{Annex, Error, Former, Granularity, Instance, Report, Result};
use ateam_graph::{Graph, Tree, TreeAnswer};
use serde::{Deserialize, Serialize};

use crate::CappedModel;
use crate::kernels::penalised::Link;

/// A graph with a greatest degree for each vertex of its spanning tree.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct CappedInstance {
    pub(crate) graph: Arc<Graph>,
    pub(crate) limits: Vec<u32>,
    /// Whether the plain spanning tree was asked for.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) is_plain: bool,
}

impl CappedInstance {
    /// DC-MST, with one greatest degree for each vertex.
    pub fn new(graph: Graph, max_degrees: Vec<u32>) -> Result<Self> {
        if max_degrees.len() != graph.order() {
            return Err(Error::new(format!("{} degrees are given for {} vertices", max_degrees.len(), graph.order())));
        }
        // A limit that no tree can reach might as well be one that sums cannot overflow on.
        let limits = max_degrees.into_iter().map(|limit| limit.min(graph.order() as u32)).collect();
        Ok(Self { graph: Arc::new(graph), limits, is_plain: false })
    }

    /// The plain minimum spanning tree.
    pub fn unlimited(graph: Graph) -> Self {
        Self { limits: vec![graph.order() as u32; graph.order()], graph: Arc::new(graph), is_plain: true }
    }

    pub(crate) fn check_tree(&self, tree: &Tree) -> Result<f64, String> {
        let graph = &self.graph;
        let cost = tree.check(graph)?;
        if let Some(missing) = graph.vertices().find(|&vertex| tree.vertices().get(vertex as usize) != Some(&vertex)) {
            return Err(format!("{} is not in the tree", graph.label(missing)));
        }
        for ((vertex, degree), &limit) in graph.vertices().zip(tree.degrees(graph)).zip(&self.limits) {
            if degree > limit {
                return Err(format!("{} has degree {degree}, above its maximum of {limit}", graph.label(vertex)));
            }
        }
        Ok(cost)
    }
}

impl Instance for CappedInstance {
    type Model = CappedModel;
    type Answer = TreeAnswer;

    fn problem(&self) -> &str {
        if self.is_plain { "mst" } else { "dc-mst" }
    }

    fn solved_as(&self) -> &str {
        "dc-mst"
    }

    fn describe(&self) -> String {
        if self.is_plain {
            return self.graph.describe();
        }
        let least = self.limits.iter().min().unwrap_or(&0);
        let most = self.limits.iter().max().unwrap_or(&0);
        let range = if least == most { least.to_string() } else { format!("{least} to {most}") };
        format!("{}, greatest degree {range}", self.graph.describe())
    }

    fn granularity(&self) -> Granularity {
        self.graph.granularity(&[])
    }

    fn check(&self, answer: &TreeAnswer) -> Result<f64, String> {
        self.check_tree(&answer.to_tree(&self.graph)?)
    }

    fn presolve(self: &Arc<Self>) -> Result<CappedModel, String> {
        CappedModel::new(self)
    }

    fn former(&self) -> Option<Former> {
        Some(Former::new(&Self { graph: self.graph.undrawn()?.into(), ..self.clone() }))
    }

    fn answer(&self, _: &CappedModel, tree: &Tree) -> TreeAnswer {
        tree.to_answer(&self.graph)
    }

    fn adopt(&self, model: &CappedModel, answer: &TreeAnswer) -> Option<Tree> {
        let remains = answer.remains(&self.graph);
        let kept = remains.edges().iter().map(|&ends| Link::of(&self.graph, ends));
        crate::kernels::kruskal::build(model, kept.chain(model.candidates.iter().copied()))
            .map(|edges| model.tree(edges))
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
