//! The tree that the copies share, and that checkpoints keep.

use std::sync::Arc;

use ateam::Item;
use ateam_search::sparse::{flags, positions};
use ateam_search::{Decision, Frontier, Node, OpenNodes, Order};
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use super::branching::Restriction;
use crate::pseudo_costs::{Branching, PseudoCosts};
use crate::{Dual, Program, TreeModel, Variable};

/// While the open nodes hold more variables than this, about 300 MB, the search goes depth first.
const ORDER: Order = Order::BestFirst { room: 5_000_000 };
/// A resumed node has only a flag for each of the root's variables, which is this many times less.
const FLAGS_PER_VARIABLE: usize = 60;

/// A node: its parent's program and multipliers, and how it differs.
pub(super) struct Branch {
    pub parent: Arc<Parent>,
    pub restriction: Restriction,
    /// Present if its gain says something about a hub.
    pub branching: Option<Branching>,
}

pub(super) struct Parent {
    pub program: Program,
    /// Each variable's number at the root, which is the subject of a decision on it.
    pub subjects: Vec<Variable>,
    pub dual: Dual,
}

pub(super) struct Proof {
    pub frontier: Frontier<Branch>,
    pub work: std::sync::atomic::AtomicUsize,
    /// The model's variables that elimination left for the root.
    pub variables: Vec<Variable>,
    pub history: Mutex<PseudoCosts>,
    root: Arc<Parent>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct SavedProof {
    variables: Vec<Variable>,
    dual: Dual,
    history: PseudoCosts,
    nodes: OpenNodes,
}

impl Parent {
    fn root(whole: &Program, keep: &[bool], dual: Dual) -> Arc<Self> {
        let program = whole.restricted(keep).0;
        Arc::new(Self { subjects: (0..program.costs.len() as Variable).collect(), program, dual })
    }

    fn decided(self: &Arc<Self>, decisions: impl Iterator<Item = (Variable, bool)>) -> Branch {
        let restriction = Restriction::new(&vec![true; self.subjects.len()], decisions);
        Branch { parent: self.clone(), restriction, branching: None }
    }
}

impl Proof {
    pub fn new(whole: &Program, keep: &[bool], dual: Dual) -> Self {
        let root = Parent::root(whole, keep, dual);
        Self {
            work: 0.into(),
            frontier: Frontier::new(root.decided(std::iter::empty()), ORDER),
            variables: positions(keep, |&is_kept| is_kept),
            history: Mutex::new(PseudoCosts::new(whole.entering.len())),
            root,
        }
    }

    pub fn save(&self) -> SavedProof {
        let history = self.history.lock().clone();
        SavedProof {
            variables: self.variables.clone(),
            dual: self.root.dual.clone(),
            history,
            nodes: self.frontier.save(),
        }
    }

    pub fn resume<M: TreeModel>(model: &M, SavedProof { variables, dual, history, nodes }: SavedProof) -> Option<Self> {
        let whole = model.program();
        if history.subjects() != whole.entering.len() || Item::<M>::check(&dual, model).is_err() {
            return None;
        }
        let root = Parent::root(whole, &flags(&variables, whole.costs.len())?, dual);
        let count = root.subjects.len();
        let node = |decisions: &[Decision]| {
            let fits = decisions.iter().all(|&(subject, _)| subject < count);
            let branch = root.decided(decisions.iter().map(|&(subject, value)| (subject as Variable, value)));
            fits.then(|| Node::new(f64::NEG_INFINITY, branch).holding(count / FLAGS_PER_VARIABLE + decisions.len()))
        };
        Some(Self {
            work: 0.into(),
            frontier: Frontier::resume(&nodes, ORDER, node)?,
            variables,
            history: Mutex::new(history),
            root,
        })
    }
}
