//! What an open node keeps.

use std::sync::Arc;

use crate::kernels::simplex::Basis;
use crate::program::Change;

/// A node of a [`Tree`](super::Tree).
#[derive(Default)]
pub struct Branch {
    /// The bounds of its parent, and its own. The root has neither.
    pub(super) path: Option<Arc<Path>>,
    pub(super) decision: Option<Change>,
    /// Its parent's.
    pub(super) basis: Option<Arc<Basis>>,
    /// The cost of its parent's LP, and how far the decision moves that point.
    pub(super) origin: (f64, f64),
}

/// The changes on the way to a node, which its descendants share.
pub(super) struct Path {
    parent: Option<Arc<Path>>,
    changes: Vec<Change>,
}

impl Path {
    pub fn new(parent: Option<Arc<Self>>, changes: Vec<Change>) -> Self {
        Self { parent, changes }
    }

    /// The latest first, as those are the narrowest.
    pub fn changes(&self) -> impl Iterator<Item = Change> {
        std::iter::successors(Some(self), |path| path.parent.as_deref()).flat_map(|path| path.changes.iter().copied())
    }
}

/// In a loop, as a path may be longer than the stack is deep.
impl Drop for Path {
    fn drop(&mut self) {
        let mut parent = self.parent.take();
        while let Some(mut path) = parent.and_then(Arc::into_inner) {
            parent = path.parent.take();
        }
    }
}
