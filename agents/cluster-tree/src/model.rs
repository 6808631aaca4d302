//! What agents see: one model for all four variants.

use std::sync::{Arc, OnceLock};

use ateam::Model;
use ateam_arborescence::{Program, TreeModel};
use ateam_graph::{Costs, Graph, Neighbours, Tree};
use ateam_search::SafeSum;

use crate::ClusterInstance;

/// An instance with the vertices and edges that presolve has left.
pub struct ClusterModel {
    pub(crate) instance: Arc<ClusterInstance>,
    pub(crate) costs: Costs,
    /// Each cluster's vertices that are still wanted.
    pub(crate) members: Vec<Vec<u32>>,
    /// The edges that are still wanted.
    pub(crate) near: Neighbours,
    pub(crate) program: OnceLock<Program>,
}

impl ClusterModel {
    /// The graph.
    pub fn graph(&self) -> &Graph {
        &self.instance.graph
    }

    /// For each cluster, the vertices that an optimal tree may need.
    pub fn clusters(&self) -> &[Vec<u32>] {
        &self.members
    }

    /// A vertex's cluster.
    #[inline]
    pub fn cluster_of(&self, vertex: u32) -> usize {
        self.instance.cluster_of[vertex as usize] as usize
    }

    /// A vertex's prize, or zero.
    #[inline]
    pub fn prize(&self, vertex: u32) -> f64 {
        self.instance.prizes[vertex as usize]
    }

    /// Whether a cluster with this many chosen vertices and this much in prizes needs no more.
    #[inline]
    pub fn is_served(&self, cluster: usize, count: usize, prizes: f64) -> bool {
        count > 0 && prizes >= self.instance.least_prizes(cluster)
    }

    /// Whether the tree takes exactly one vertex from each cluster.
    pub fn takes_one(&self) -> bool {
        self.instance.variant.takes_one()
    }

    /// A valid choice of vertices that keeps what it can of these, earlier ones first.
    pub fn repaired(&self, vertices: &[u32]) -> Vec<u32> {
        let mut choice = Choice::new(self);
        for &vertex in vertices {
            if !self.takes_one() || choice.is_wanting(self, self.cluster_of(vertex)) {
                choice.take(self, vertex);
            }
        }
        choice.completed(self)
    }
}

/// A choice of vertices as it is being made.
pub(crate) struct Choice {
    vertices: Vec<u32>,
    is_chosen: Vec<bool>,
    tally: Vec<(usize, SafeSum)>,
}

impl Choice {
    pub fn new(model: &ClusterModel) -> Self {
        Self { vertices: Vec::new(), is_chosen: vec![false; model.graph().order()], tally: model.instance.tally(&[]) }
    }

    pub fn has(&self, vertex: u32) -> bool {
        self.is_chosen[vertex as usize]
    }

    pub fn is_wanting(&self, model: &ClusterModel, cluster: usize) -> bool {
        !model.is_served(cluster, self.tally[cluster].0, self.tally[cluster].1.nearest())
    }

    pub fn take(&mut self, model: &ClusterModel, vertex: u32) {
        if !self.is_chosen[vertex as usize] {
            self.is_chosen[vertex as usize] = true;
            let (count, prizes) = &mut self.tally[model.cluster_of(vertex)];
            (*count, *prizes) = (*count + 1, *prizes + model.prize(vertex));
            self.vertices.push(vertex);
        }
    }

    /// Serves each wanting cluster with its richest vertices.
    pub fn completed(mut self, model: &ClusterModel) -> Vec<u32> {
        for (cluster, members) in model.members.iter().enumerate() {
            while self.is_wanting(model, cluster) {
                let richest = members
                    .iter()
                    .copied()
                    .filter(|&vertex| !self.has(vertex))
                    .max_by(|&a, &b| model.prize(a).total_cmp(&model.prize(b)));
                let Some(vertex) = richest else { break };
                self.take(model, vertex);
            }
        }
        self.vertices
    }
}

impl Model for ClusterModel {
    type Solution = Tree;

    fn capacity(&self) -> usize {
        30
    }

    /// Every cluster but the root's is entered by an edge from another.
    fn floor(&self) -> f64 {
        let least = |values: &mut dyn Iterator<Item = f64>| values.fold(f64::INFINITY, f64::min);
        let cheapest_at = |vertex: u32| {
            let outward =
                self.near.lists[vertex as usize].iter().find(|edge| self.cluster_of(edge.0) != self.cluster_of(vertex));
            outward.map_or(f64::INFINITY, |edge| edge.1).min(self.near.beyond[vertex as usize])
        };
        let any_negative = self.near.lists.iter().any(|list| list.first().is_some_and(|edge| edge.1 < 0.0));
        if any_negative && !self.takes_one() {
            return -self.ceiling();
        }
        let edges = self.members.iter().skip(1).map(|members| least(&mut members.iter().copied().map(cheapest_at)));
        let vertex_cost = |&vertex: &u32| self.instance.vertex_cost(vertex);
        let vertices = self.members.iter().map(|members| least(&mut members.iter().map(vertex_cost)));
        edges.chain(vertices).sum::<SafeSum>().lower()
    }

    fn ceiling(&self) -> f64 {
        self.costs.missing() / 2.0
    }
}

impl TreeModel for ClusterModel {
    fn program(&self) -> &Program {
        self.program.get_or_init(|| crate::program::build(self))
    }
}
