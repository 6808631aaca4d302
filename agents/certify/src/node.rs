//! The tree as the proof sees it: each closed node is a clause against the decisions that lead to it.

use std::sync::Arc;

use ateam::Proof;
use parking_lot::Mutex;

/// A node that has been split, until all its children are closed.
pub(crate) struct Fork {
    path: Path,
    /// How many children are open, and the constraints that the checker needs until none is.
    waiting: Mutex<(usize, Vec<u64>)>,
}

#[derive(Clone, Default)]
pub(crate) struct Path {
    parent: Option<Arc<Fork>>,
    /// The last decision, unless the parent only fixed variables.
    decision: Option<(u32, bool)>,
}

impl Path {
    /// The children of this node, whose own constraint has this id: both values of a variable, or just one child.
    pub fn split(&self, id: u64, variable: Option<u32>) -> Vec<Self> {
        let decisions = variable.map_or(vec![None], |variable| vec![Some((variable, false)), Some((variable, true))]);
        let fork = Arc::new(Fork { path: self.clone(), waiting: Mutex::new((decisions.len(), vec![id])) });
        decisions.into_iter().map(|decision| Self { parent: Some(fork.clone()), decision }).collect()
    }

    fn clause(&self) -> String {
        let steps = std::iter::successors(Some(self), |path| Some(&path.parent.as_ref()?.path));
        let literal = |(variable, value): (u32, bool)| format!(" 1 {}x{}", if value { "~" } else { "" }, variable + 1);
        format!("rup{} >= 1", steps.filter_map(|path| path.decision).map(literal).collect::<String>())
    }

    /// Logs that propagation from these decisions fails, by the constraints of the nodes above and by
    /// `reasons`. A parent fails likewise once all its children have.
    pub fn close(&self, proof: &Proof, mut reasons: Vec<u64>) {
        let mut path = self;
        loop {
            let id = proof.derive(path.clause());
            proof.forget(&reasons);
            let Some(fork) = &path.parent else { return proof.refute(id) };
            let mut waiting = fork.waiting.lock();
            waiting.0 -= 1;
            waiting.1.push(id);
            if waiting.0 > 0 {
                return;
            }
            (path, reasons) = (&fork.path, std::mem::take(&mut waiting.1));
        }
    }
}
