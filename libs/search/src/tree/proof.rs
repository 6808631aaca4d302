//! The tree of a proof, which a checkpoint can hold and workers can help with.

use serde::{Deserialize, Serialize};

use super::lending::Lender;
use super::{Branch, Outline, Rebuild, Subproblem, plant};
use crate::{Decision, Fixing, Frontier, Node, OpenNodes, Order};

/// About the entries that a node holds when it shares the root's subproblem, beside its fixings.
const BARE_NODE_SIZE: usize = 20;

/// The open nodes of a proof, with the root that they are parts of.
pub struct Tree<S> {
    /// The open nodes.
    pub frontier: Frontier<Branch<S>>,
    /// Its nodes that workers have.
    pub lender: Lender<S>,
    root: Outline,
}

/// A tree as it stood at some moment.
#[derive(Serialize, Deserialize)]
pub struct SavedTree {
    root: Outline,
    nodes: OpenNodes,
}

impl SavedTree {
    /// These nodes, as parts of a subproblem.
    pub(super) fn below(root: &impl Subproblem, multipliers: &[f64], nodes: OpenNodes) -> Self {
        Self { root: Outline::of(root, multipliers), nodes }
    }

    /// Every resumed node starts from the root's multipliers, and the team's may be far better by now. Any are valid.
    pub(super) fn starting_from(mut self, rows: &[u32], multipliers: &[f64]) -> Self {
        if self.root.rows == rows {
            self.root.multipliers = multipliers.to_vec();
        }
        self
    }
}

impl<S: Subproblem> Tree<S> {
    /// A tree whose root is all of a subproblem.
    pub fn new(subproblem: S, multipliers: Vec<f64>, order: Order) -> Self {
        let root = Outline::of(&subproblem, &multipliers);
        Self { frontier: plant(subproblem, multipliers, order), lender: Lender::default(), root }
    }

    /// How many variables its root has.
    pub fn root_variables(&self) -> usize {
        self.root.variables.len()
    }

    /// What is left of it now.
    pub fn save(&self) -> SavedTree {
        SavedTree { root: self.root.clone(), nodes: self.frontier.save() }
    }

    /// The tree that was saved, unless it does not fit the model.
    pub fn resume(SavedTree { root, nodes }: SavedTree, order: Order, rebuild: Rebuild<S>) -> Option<Self> {
        let parent = root.root(rebuild)?;
        // Rebuilding may have fixed a variable. To forget a decision on that only makes a node larger.
        let fixing = |&(subject, value): &Decision| {
            let place = parent.subproblem.variables().binary_search(&subject.try_into().ok()?).ok()?;
            Some(Fixing { variable: place as u32, value })
        };
        let node = |decisions: &[Decision]| {
            let branch = Branch::of_root(parent.clone(), decisions.iter().filter_map(fixing).collect());
            Some(Node::new(f64::NEG_INFINITY, branch).holding(BARE_NODE_SIZE + decisions.len()))
        };
        Some(Self { frontier: Frontier::resume(&nodes, order, node)?, lender: Lender::default(), root })
    }
}
