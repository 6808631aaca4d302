//! Edge costs as a search wants them: quick to look up, and always finite.

use std::sync::Arc;

use ateam_search::SafeSum;

use crate::Graph;

/// A table for this many vertices takes 32 MB. Beyond it, costs are computed as they are needed.
const MOST_TABULATED: usize = 2000;

/// The costs of a graph, in which a missing edge costs more than any whole tree.
pub struct Costs {
    pub(crate) graph: Arc<Graph>,
    order: usize,
    table: Vec<f64>,
    missing: f64,
}

impl Costs {
    /// Tabulates the costs if the graph is small enough. `extra` is the most that things other
    /// than edges can change an objective by.
    pub fn new(graph: Arc<Graph>, extra: f64) -> Self {
        let order = graph.order();
        let missing = 2.0 * (order as f64 * graph.largest_cost() + extra) + 1.0;
        let mut table = vec![missing; if order <= MOST_TABULATED { order * order } else { 0 }];
        for (from, row) in (0..).zip(table.chunks_mut(order)) {
            for (to, cost) in graph.edges_at(from) {
                row[to as usize] = cost;
            }
        }
        Self { graph, order, table, missing }
    }

    /// The cost between two different vertices.
    #[inline]
    pub fn get(&self, from: u32, to: u32) -> f64 {
        match self.table.get(from as usize * self.order + to as usize) {
            Some(&cost) => cost,
            None => self.graph.cost(from, to).min(self.missing),
        }
    }

    /// What a missing edge costs.
    pub fn missing(&self) -> f64 {
        self.missing
    }

    /// The total cost of some edges.
    pub fn total(&self, edges: &[crate::Edge]) -> f64 {
        edges.iter().map(|&[from, to]| self.get(from, to)).sum::<SafeSum>().nearest()
    }
}
