//! The decisions that lead from the root to a node. They are all that a checkpoint holds of it.

use std::sync::Arc;

/// A choice between two halves of a node: what is decided, such as a variable, and which way. Only the
/// search itself knows what the number means.
pub type Decision = (usize, bool);

/// The root's is empty. Nodes share what they have in common.
#[derive(Debug, Clone, Default)]
pub(crate) struct Trail(pub Option<Arc<Stretch>>);

/// The decisions of one branching.
#[derive(Debug, Clone)]
pub(crate) struct Stretch {
    pub before: Trail,
    pub decisions: Box<[Decision]>,
}

impl Trail {
    pub fn then(&self, decisions: Box<[Decision]>) -> Self {
        if decisions.is_empty() {
            self.clone()
        } else {
            Self(Some(Arc::new(Stretch { before: self.clone(), decisions })))
        }
    }

    /// From the node back to the root.
    pub fn stretches(&self) -> impl Iterator<Item = &Arc<Stretch>> {
        std::iter::successors(self.0.as_ref(), |stretch| stretch.before.0.as_ref())
    }

    /// From the root on.
    pub fn decisions(&self) -> Vec<Decision> {
        let mut decisions: Vec<Decision> =
            self.stretches().flat_map(|stretch| stretch.decisions.iter().rev().copied()).collect();
        decisions.reverse();
        decisions
    }
}

/// In a loop, as a trail may be longer than a thread's stack is deep.
impl Drop for Trail {
    fn drop(&mut self) {
        while let Some(mut stretch) = self.0.take().and_then(Arc::into_inner) {
            self.0 = stretch.before.0.take();
        }
    }
}
