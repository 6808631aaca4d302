//! A tree, as memories hold it and as users get it.

use std::collections::HashMap;

use ateam_search::SafeSum;
use serde::{Deserialize, Serialize};

use crate::{Graph, UnionFind};

/// The two ends of an edge.
pub type Edge = [u32; 2];

/// Some vertices of a graph and the edges that join them, in a canonical order.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Tree {
    vertices: Vec<u32>,
    edges: Vec<Edge>,
}

/// A tree with its vertices numbered by their positions in the input, from 1.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TreeAnswer {
    /// The vertices.
    pub vertices: Vec<usize>,
    /// The edges.
    pub edges: Vec<[usize; 2]>,
    /// The names of `vertices`, if the input has names.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub names: Option<Vec<String>>,
}

impl Tree {
    /// These vertices and edges, in any order. A write checks whether they are a tree.
    pub fn new(mut vertices: Vec<u32>, mut edges: Vec<Edge>) -> Self {
        vertices.sort_unstable();
        for edge in &mut edges {
            edge.sort_unstable();
        }
        edges.sort_unstable();
        Self { vertices, edges }
    }

    /// The vertices, in rising order.
    pub fn vertices(&self) -> &[u32] {
        &self.vertices
    }

    /// The edges, each with its lower end first, in rising order.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The degree of every vertex of the graph.
    pub fn degrees(&self, graph: &Graph) -> Vec<u32> {
        let mut degrees = vec![0; graph.order()];
        for &end in self.edges.as_flattened() {
            degrees[end as usize] += 1;
        }
        degrees
    }

    /// The number of edges that the other tree lacks.
    pub fn distance(&self, other: &Self) -> f64 {
        self.edges.iter().filter(|edge| other.edges.binary_search(edge).is_err()).count() as f64
    }

    /// Checks that this is a tree of the graph, and gives the cost of its edges.
    pub fn check(&self, graph: &Graph) -> Result<f64, String> {
        self.exact_cost(graph).map(SafeSum::nearest)
    }

    /// Like [`check`](Self::check), for a cost to which more is to be added.
    pub fn exact_cost(&self, graph: &Graph) -> Result<SafeSum, String> {
        let mut present = vec![false; graph.order()];
        for &vertex in &self.vertices {
            let seen = present
                .get_mut(vertex as usize)
                .ok_or_else(|| format!("there is no vertex {}", vertex.wrapping_add(1)))?;
            if *seen {
                return Err(format!("{} is listed twice", graph.label(vertex)));
            }
            *seen = true;
        }
        let mut parts = UnionFind::new(graph.order());
        let mut total = SafeSum::ZERO;
        for &[from, to] in &self.edges {
            if let Some(stranger) = [from, to].into_iter().find(|&end| present.get(end as usize) != Some(&true)) {
                return Err(format!(
                    "an edge ends at vertex {}, which is not among the tree's vertices",
                    stranger.wrapping_add(1)
                ));
            }
            let fault = |what: &str| Err(format!("the edge from {} to {} {what}", graph.label(from), graph.label(to)));
            if !parts.join(from, to) {
                return fault("closes a cycle");
            }
            total += graph.cost(from, to);
            if total.nearest() == f64::INFINITY {
                return fault("is not in the graph");
            }
        }
        match self.edges.len() + 1 == self.vertices.len() {
            true => Ok(total),
            false => Err(format!("{} edges cannot join {} vertices", self.edges.len(), self.vertices.len())),
        }
    }

    /// The tree for the user.
    pub fn to_answer(&self, graph: &Graph) -> TreeAnswer {
        TreeAnswer {
            vertices: self.vertices.iter().map(|&vertex| vertex as usize + 1).collect(),
            edges: self.edges.iter().map(|edge| edge.map(|end| end as usize + 1)).collect(),
            names: graph.names.as_ref().map(|_| self.vertices.iter().map(|&vertex| graph.name(vertex)).collect()),
        }
    }
}

impl TreeAnswer {
    pub(crate) fn by_position(&self) -> Tree {
        let vertex = |number: usize| u32::try_from(number).unwrap_or(0).wrapping_sub(1);
        Tree::new(
            self.vertices.iter().copied().map(vertex).collect(),
            self.edges.iter().map(|edge| edge.map(vertex)).collect(),
        )
    }

    /// The tree that this stands for, not yet checked. Fails if its names are another graph's.
    pub fn to_tree(&self, graph: &Graph) -> Result<Tree, String> {
        if let (Some(own), Some(names)) = (&graph.names, &self.names)
            && !self.vertices.iter().map(|vertex| own.get(vertex.wrapping_sub(1))).eq(names.iter().map(Some))
        {
            return Err("the names are not those of the vertices".to_owned());
        }
        Ok(self.by_position())
    }

    /// What is left of this in a graph that may have changed: matched by name, where both have names.
    pub fn remains(&self, graph: &Graph) -> Tree {
        let positions: HashMap<usize, u32> = match (&graph.names, &self.names) {
            (Some(own), Some(names)) => {
                let by_name: HashMap<&String, u32> = own.iter().zip(0..).collect();
                self.vertices
                    .iter()
                    .zip(names)
                    .filter_map(|(&number, name)| Some((number, *by_name.get(name)?)))
                    .collect()
            }
            _ => self
                .vertices
                .iter()
                .filter(|number| (1..=graph.order()).contains(number))
                .map(|&number| (number, number as u32 - 1))
                .collect(),
        };
        let mut parts = UnionFind::new(graph.order());
        let edges = self.edges.iter().filter_map(|[from, to]| Some([*positions.get(from)?, *positions.get(to)?]));
        let edges = edges
            .filter(|&[from, to]| from != to && graph.cost(from, to).is_finite() && parts.join(from, to))
            .collect();
        let mut remains = Tree::new(positions.into_values().collect(), edges);
        remains.vertices.dedup();
        remains
    }
}
