//! Depth-first Lagrangian branch-and-bound on a covering, partitioning or packing matrix.

mod remainder;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use ateam::{Context, Granularity, Outlook, Step};
use ateam_search::tree::lending::{self, Serving};
use ateam_search::tree::{self, Outline, Tree};
use ateam_search::{Order, SafeSum};
use remainder::Remainder;
use serde::{Deserialize, Serialize};

use super::record::Record;
use crate::toolkit::Part;
use crate::{CoverModel, Kind};

/// How hard a tree works on each node.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Limits {
    /// Steps of the ascent at the root.
    pub root_iterations: usize,
    /// Steps at any other node.
    pub node_iterations: usize,
    /// Branch on the column nearest 1, to reach solutions soon, and not on the one that splits best.
    pub greedy: bool,
}

impl Limits {
    /// For a proof.
    pub const EXACT: Self = Self { root_iterations: 100, node_iterations: 30, greedy: false };
    /// For a good solution soon.
    pub const DIVE: Self = Self { root_iterations: 100, node_iterations: 20, greedy: true };

    /// The same, with this many steps at each node below the root.
    #[must_use]
    pub fn with_node_iterations(self, node_iterations: usize) -> Self {
        Self { node_iterations, ..self }
    }
}

/// A depth-first search with Lagrangian bounds, which any number of [searchers](Searcher) share.
pub struct LagrangianTree {
    granularity: Granularity,
    limits: Limits,
    tree: Tree<Remainder>,
    /// The best solution found, in the part's outer numbering.
    pub record: Record,
}

/// A [`LagrangianTree`] as it stood at some moment, for a checkpoint to [keep](ateam::Context::keep).
#[derive(Serialize, Deserialize)]
pub struct SavedTree {
    tree: tree::SavedTree,
    record: Option<Vec<u32>>,
}

impl LagrangianTree {
    /// A tree over a part, which starts from these multipliers of the part's rows.
    pub fn new(kind: Kind, granularity: Granularity, part: Part, multipliers: Vec<f64>, limits: Limits) -> Arc<Self> {
        let tree = Tree::new(Remainder::whole(kind, limits, part), multipliers, Order::DepthFirst);
        Arc::new(Self { granularity, limits, tree, record: Record::new(granularity) })
    }

    /// What is left of a tree over a part of the model's own matrix.
    pub fn save(&self) -> SavedTree {
        // The nodes first: a searcher records a solution before it closes the node.
        let tree = self.tree.save();
        SavedTree { tree, record: self.record.columns() }
    }

    /// The tree that was saved, unless it does not fit the model.
    pub fn resume(model: &CoverModel, saved: SavedTree, limits: Limits) -> Option<Arc<Self>> {
        let rebuild = |outline: &Outline| Remainder::outlined(model, limits, outline);
        let tree = Tree::resume(saved.tree, Order::DepthFirst, &rebuild)?;
        Some(Arc::new(Self {
            granularity: model.granularity(),
            limits,
            tree,
            record: Record::resume(model, saved.record)?,
        }))
    }

    /// A new worker on this tree. Each copy of an agent can have one.
    pub fn searcher(self: &Arc<Self>) -> Searcher {
        let worker = tree::Searcher::new(self.tree.frontier.clone(), self.granularity);
        Searcher { tree: self.clone(), worker, solution: None }
    }

    /// Whether every node is settled.
    pub fn is_exhausted(&self) -> bool {
        self.tree.frontier.is_exhausted()
    }

    /// Whether a node waits for a searcher.
    pub fn has_spare_nodes(&self) -> bool {
        self.tree.frontier.waiting() > 0
    }

    /// No solution within the cutoffs used so far costs less.
    pub fn bound(&self) -> f64 {
        // The frontier first: a searcher records a solution before it closes the node.
        let open = self.tree.frontier.bound();
        open.min(self.record.cost().lower())
    }

    /// A guess at the fraction of the tree that is done.
    pub fn progress(&self) -> f64 {
        self.tree.frontier.progress()
    }
}

/// One worker on a tree.
pub struct Searcher {
    /// The tree that it works on.
    pub tree: Arc<LagrangianTree>,
    worker: tree::Searcher<Remainder>,
    solution: Option<Vec<u32>>,
}

impl Searcher {
    /// Whether it has gone too deep for its memory, and has stopped.
    pub fn has_overflowed(&self) -> bool {
        self.worker.overflowed
    }

    /// How many nodes it has bounded.
    pub fn nodes(&self) -> usize {
        self.worker.nodes
    }

    /// Whether it will find nothing more.
    pub fn is_over(&self) -> bool {
        self.has_overflowed() || self.tree.is_exhausted()
    }

    /// The best solution that this searcher has found since the last call.
    pub fn take_solution(&mut self) -> Option<Vec<u32>> {
        self.solution.take()
    }

    /// For a tree over a part of the model's own matrix, and an agent that
    /// [leases work](ateam::AgentDefinition::leases_work): checks what its [borrowers](Borrower) have
    /// done, and lends them more. `outlook` is the host's. Returns the work done.
    pub fn serve_workers(
        &mut self,
        model: &CoverModel,
        cx: &mut Context<CoverModel>,
        cutoff: SafeSum,
        outlook: Outlook,
    ) -> usize {
        let LagrangianTree { tree, record, limits, .. } = &*self.tree;
        let found = &mut |_: &mut Context<CoverModel>, cost, columns: Vec<u32>| {
            if record.offer(cost, &columns) {
                self.solution = Some(columns);
            }
        };
        let rebuild = &|outline: &Outline| Remainder::outlined(model, *limits, outline);
        tree.lender
            .serve(cx, Serving { frontier: &tree.frontier, cutoff: record.tighten(cutoff), outlook, rebuild, found })
    }

    /// Searches for solutions that cost at most `cutoff`, for about `budget` work. Returns the work
    /// done, which is less if no node is to be had.
    pub fn run(&mut self, cutoff: impl Into<SafeSum>, budget: usize) -> usize {
        let cutoff = cutoff.into();
        let record = &self.tree.record;
        let mut work = 0;
        while work < budget && !self.worker.overflowed {
            let keep = |cost, columns: Vec<u32>| {
                if record.offer(cost, &columns) {
                    self.solution = Some(columns);
                }
            };
            match self.worker.advance(record.tighten(cutoff), budget - work, keep) {
                Some(done) => work += done,
                None if self.tree.tree.lender.take_back() => {}
                None => break,
            }
        }
        work
    }
}

/// What an agent's copy on a worker is: it searches the nodes that the host lends it.
#[derive(Default)]
pub struct Borrower(lending::Borrower<Remainder>);

impl Borrower {
    /// The whole of the agent's step.
    pub fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>, limits: Limits) -> Step {
        self.0.step(cx, model.granularity(), &|outline| Remainder::outlined(model, limits, outline))
    }
}
