//! The user's graph and degree rule, and the check of an answer against them.

pub(crate) mod capped;

use std::sync::Arc;

use ateam::{Annex, Error, Former, Granularity, Instance, Report, Result};
use ateam_graph::{Graph, Tree, TreeAnswer};
use serde::{Deserialize, Serialize};

use crate::kernels::completion::complete;
use crate::{DegreeModel, presolve};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Rule {
    /// Each vertex is a leaf, or has at least this degree.
    Free(u32),
    /// Each central's least degree. The other vertices are leaves.
    Fixed(Vec<Option<u32>>),
}

impl Rule {
    /// The degree that a vertex needs as a central, if it may be one.
    #[inline]
    pub fn least_degree(&self, vertex: u32) -> Option<u32> {
        match self {
            Self::Free(degree) => Some(*degree),
            Self::Fixed(degrees) => degrees[vertex as usize],
        }
    }

    pub fn may_be_leaf(&self, vertex: u32) -> bool {
        matches!(self, Self::Free(_)) || self.least_degree(vertex).is_none()
    }

    /// Checks a tree from scratch, and gives its cost.
    pub fn check(&self, graph: &Graph, tree: &Tree) -> Result<f64, String> {
        let cost = tree.check(graph)?;
        if let Some(missing) = graph.vertices().find(|&vertex| tree.vertices().get(vertex as usize) != Some(&vertex)) {
            return Err(format!("{} is not in the tree", graph.label(missing)));
        }
        for (vertex, degree) in graph.vertices().zip(tree.degrees(graph)) {
            match self.least_degree(vertex) {
                _ if degree <= 1 && self.may_be_leaf(vertex) => {}
                Some(least) if degree >= least => {}
                Some(least) => {
                    return Err(format!("{} has degree {degree}, below its minimum of {least}", graph.label(vertex)));
                }
                None => return Err(format!("{} has degree {degree}, but is not a central", graph.label(vertex))),
            }
        }
        Ok(cost)
    }
}

/// A graph with a rule for the degrees of its spanning tree.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct DegreeInstance {
    pub(crate) graph: Arc<Graph>,
    pub(crate) rule: Rule,
}

impl DegreeInstance {
    /// MD-MST: each vertex is a leaf or has at least this degree.
    pub fn with_min_degree(graph: Graph, min_degree: u32) -> Self {
        Self { graph: Arc::new(graph), rule: Rule::Free(min_degree) }
    }

    /// MDF-MST: these vertices, numbered from 0, have at least these degrees; all others are leaves.
    pub fn with_centrals(graph: Graph, centrals: impl IntoIterator<Item = (u32, u32)>) -> Result<Self> {
        let mut degrees = vec![None; graph.order()];
        for (vertex, degree) in centrals {
            let slot = degrees
                .get_mut(vertex as usize)
                .ok_or_else(|| Error::new(format!("the central {vertex} is not a vertex")))?;
            *slot = Some(degree).max(*slot);
        }
        Ok(Self { graph: Arc::new(graph), rule: Rule::Fixed(degrees) })
    }
}

impl Instance for DegreeInstance {
    type Model = DegreeModel;
    type Answer = TreeAnswer;

    fn problem(&self) -> &str {
        if matches!(self.rule, Rule::Free(_)) { "md-mst" } else { "mdf-mst" }
    }

    fn describe(&self) -> String {
        match &self.rule {
            Rule::Free(degree) => format!("{}, least degree {degree}", self.graph.describe()),
            Rule::Fixed(degrees) => format!("{}, {} centrals", self.graph.describe(), degrees.iter().flatten().count()),
        }
    }

    fn granularity(&self) -> Granularity {
        self.graph.granularity(&[])
    }

    fn check(&self, answer: &TreeAnswer) -> Result<f64, String> {
        self.rule.check(&self.graph, &answer.to_tree(&self.graph)?)
    }

    fn presolve(self: &Arc<Self>) -> Result<DegreeModel, String> {
        presolve::presolve(self)
    }

    fn former(&self) -> Option<Former> {
        Some(Former::new(&Self { graph: self.graph.undrawn()?.into(), ..self.clone() }))
    }

    fn answer(&self, _: &DegreeModel, tree: &Tree) -> TreeAnswer {
        tree.to_answer(&self.graph)
    }

    fn adopt(&self, model: &DegreeModel, answer: &TreeAnswer) -> Option<Tree> {
        let remains = answer.remains(&self.graph);
        let rebuilt = || model.tree(complete(model, model.centrals_of(&remains), None).0);
        [Some(remains.clone()), rebuilt()].into_iter().flatten().find(|tree| self.rule.check(&self.graph, tree).is_ok())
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
