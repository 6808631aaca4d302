//! What agents see.

pub(crate) mod capped;

use std::sync::{Arc, OnceLock};

use ateam::Model;
use ateam_arborescence::{Program, TreeModel};
use ateam_graph::{Costs, Edge, Graph, Neighbours, Tree};

use crate::instance::Rule;

/// A graph with its degree rule, a table of costs and lists of neighbours.
pub struct DegreeModel {
    pub(crate) graph: Arc<Graph>,
    pub(crate) rule: Rule,
    pub(crate) costs: Costs,
    /// The nearest vertices that may be centrals, and those that are near in return.
    pub(crate) near: Neighbours,
    /// The cheapest tree that ignores the least degrees.
    pub(crate) relaxed: Vec<Edge>,
    /// An optimal tree, where presolve has found one.
    pub(crate) solved: Option<Tree>,
    pub(crate) program: OnceLock<Program>,
}

impl DegreeModel {
    /// The graph.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The degree that a vertex needs as a central, or `None` if it must be a leaf.
    pub fn least_degree(&self, vertex: u32) -> Option<u32> {
        self.rule.least_degree(vertex)
    }

    /// Whether a vertex may be a leaf whatever its least degree.
    pub fn may_be_leaf(&self, vertex: u32) -> bool {
        self.rule.may_be_leaf(vertex)
    }

    /// The spanning tree of these edges, if it keeps every rule.
    pub fn tree(&self, edges: Vec<Edge>) -> Option<Tree> {
        Some(Tree::new(self.graph.vertices().collect(), edges))
            .filter(|tree| self.rule.check(&self.graph, tree).is_ok())
    }

    /// No tree has more centrals (Almeida, Martins and Souza): degrees sum to `2n - 2`, which
    /// leaves `n - 2` once each vertex has its first, and a central takes `d - 1` of those.
    pub(crate) fn most_centrals(&self) -> usize {
        match &self.rule {
            Rule::Free(degree) => {
                (self.graph.order().saturating_sub(2) / (*degree as usize).saturating_sub(1).max(1)).max(1)
            }
            Rule::Fixed(degrees) => degrees.iter().flatten().count(),
        }
    }

    /// The given centrals; or else at most the possible number of a tree's inner vertices, and at least one.
    pub(crate) fn centrals_of(&self, tree: &Tree) -> Vec<u32> {
        let degrees = tree.degrees(&self.graph);
        self.best_centrals(degrees.iter().filter(|&&degree| degree > 1).count(), |vertex| {
            degrees[vertex as usize].into()
        })
    }

    /// The given centrals; or else about `count` vertices of the highest merit.
    pub(crate) fn best_centrals(&self, count: usize, mut merit: impl FnMut(u32) -> f64) -> Vec<u32> {
        if let Rule::Fixed(_) = self.rule {
            return self.graph.vertices().filter(|&vertex| !self.may_be_leaf(vertex)).collect();
        }
        let mut merit = |vertex: u32| {
            if Some(self.graph.degree(vertex) as u32) < self.least_degree(vertex) {
                f64::NEG_INFINITY
            } else {
                merit(vertex)
            }
        };
        let mut ranked: Vec<(f64, u32)> = self.graph.vertices().map(|vertex| (merit(vertex), vertex)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked.iter().take(count.clamp(1, self.most_centrals())).map(|&(_, vertex)| vertex).collect()
    }
}

impl Model for DegreeModel {
    type Solution = Tree;

    fn capacity(&self) -> usize {
        20
    }

    /// This is a tree's cost, rounded as all are, so no dearer tree can come out below it.
    fn floor(&self) -> f64 {
        self.costs.total(self.solved.as_ref().map_or(&self.relaxed, |tree| tree.edges()))
    }

    fn ceiling(&self) -> f64 {
        self.costs.missing() / 2.0
    }

    fn known_solution(&self) -> Option<Tree> {
        self.solved.clone()
    }
}

impl TreeModel for DegreeModel {
    fn program(&self) -> &Program {
        self.program.get_or_init(|| crate::program::build(self))
    }
}
