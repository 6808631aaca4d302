//! What an open node keeps.

use std::sync::Arc;

use ateam_search::{Decision, Node};

use crate::kernels::simplex::Basis;
use crate::program::{Change, LOWER, Program, UPPER};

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

/// What a checkpoint keeps of a branch: its variable, and the whole number that it is at most, or else above. One with
/// a huge number is left out, which only makes the node that comes back the larger.
pub(super) fn recorded(program: &Program, change: Change) -> Option<Decision> {
    let is_above = change.side == LOWER;
    let below = change.value - f64::from(is_above);
    let code = 2.0 * below.abs() - f64::from(below < 0.0);
    let subject = (code as usize).checked_mul(program.costs.len())?.checked_add(change.column as usize)?;
    (code < f64::from(u32::MAX) && subject < usize::MAX / 2).then_some((subject, is_above))
}

impl Branch {
    /// The node that a checkpoint's decisions leave, if they fit the program.
    pub fn decided(program: &Program, decisions: &[Decision]) -> Option<Node<Self>> {
        let change = |&(subject, is_above): &Decision| {
            let (code, column) = (subject.checked_div(program.costs.len())?, subject % program.costs.len());
            let below = code.div_ceil(2) as f64 * if code % 2 == 1 { -1.0 } else { 1.0 };
            let change = Change::new(column, if is_above { LOWER } else { UPPER }, below + f64::from(is_above));
            program.is_integer[column].then_some(change)
        };
        let mut changes: Vec<Change> = decisions.iter().map(change).collect::<Option<_>>()?;
        let decision = changes.pop();
        let path = Some(Arc::new(Path::new(None, changes)));
        Some(Node::new(f64::NEG_INFINITY, Self { path, decision, ..Self::default() }))
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decision_comes_back_as_it_was_made() {
        let mut program = Program::default();
        for is_integer in [false, true, true] {
            program.add_column(0.0, [f64::NEG_INFINITY, f64::INFINITY], is_integer);
        }
        for (value, side) in
            [-1e6, -2.0, -1.0, 0.0, 1.0, 7.0].into_iter().flat_map(|value| [(value, LOWER), (value, UPPER)])
        {
            let change = Change::new(2, side, value);
            let node = Branch::decided(&program, &[recorded(&program, change).unwrap()]).unwrap();
            let frontier = ateam_search::Frontier::of(vec![node], ateam_search::Order::DepthFirst);
            assert_eq!(frontier.take(0.0).unwrap().decision, Some(change));
        }
        assert!(Branch::decided(&program, &[(3, true)]).is_none());
        assert!(recorded(&program, Change::new(1, UPPER, 1e14)).is_none());
    }
}
