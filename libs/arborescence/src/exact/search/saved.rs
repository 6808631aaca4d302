//! A branch-and-cut in a checkpoint.

use std::sync::Arc;

use ateam::Item;
use ateam_search::sparse::flags;
use ateam_search::{Decision, Frontier, Node, OpenNodes};
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use super::{ORDER, Path, Search, Subproblem};
use crate::pseudo_costs::PseudoCosts;
use crate::{Cut, TreeModel, Variable};

#[derive(Serialize, Deserialize)]
pub(in crate::exact) struct SavedSearch {
    /// The model's variables that elimination left for the root.
    variables: Vec<Variable>,
    cuts: Vec<Cut>,
    ceiling: Option<f64>,
    pseudo_costs: PseudoCosts,
    explored: usize,
    nodes: OpenNodes,
}

impl Search {
    /// For a search with no rows of its own, on what is left of the model with these variables.
    pub fn save(&self, variables: &[Variable]) -> SavedSearch {
        let pseudo_costs = self.pseudo_costs.lock().clone();
        SavedSearch {
            variables: variables.to_vec(),
            cuts: self.cuts(),
            ceiling: Some(self.ceiling).filter(|ceiling| ceiling.is_finite()),
            pseudo_costs,
            explored: self.nodes(),
            nodes: self.frontier.save(),
        }
    }

    /// The search that was saved, and its variables.
    pub fn resume<M: TreeModel>(model: &M, saved: SavedSearch) -> Option<(Self, Vec<Variable>)> {
        let SavedSearch { variables, cuts, ceiling, pseudo_costs, explored, nodes } = saved;
        let program = model.program().restricted(&flags(&variables, model.program().costs.len())?).0;
        let count = program.costs.len();
        if pseudo_costs.subjects() != count || cuts.iter().any(|cut| Item::<M>::check(cut, model).is_err()) {
            return None;
        }
        let node = |decisions: &[Decision]| {
            let fixing = |&(subject, value): &Decision| (subject < count).then_some((subject as Variable, value));
            let path = Path { fixings: decisions.iter().map(fixing).collect::<Option<_>>()?, parent: None };
            Some(Node::new(f64::NEG_INFINITY, Subproblem { path: Arc::new(path), branching: None }))
        };
        let search = Self {
            frontier: Frontier::resume(&nodes, ORDER, node)?,
            pseudo_costs: Mutex::new(pseudo_costs),
            nodes: explored.into(),
            ..Self::new(program, cuts, Vec::new(), ceiling.unwrap_or(f64::INFINITY))
        };
        Some((search, variables))
    }
}
