//! Branch-and-reduce in one piece, for a network that is small enough.

use super::network::Network;
use super::reduce::Reduced;
use super::reducer::{Means, Progress, Reducer};

/// A whole search, depth first, of one network.
pub(crate) struct Search {
    /// Each is a reducer, and the decision that is still to be made in it.
    open: Vec<(Reducer, Option<(u32, bool)>)>,
}

impl Search {
    /// `guide` flags the vertices of a good tree.
    pub fn new(network: &Network, guide: Vec<bool>, patience: usize, work: &mut usize) -> Self {
        let root = Reducer::new(Reduced::new(network.clone()), patience, work);
        Self { open: Vec::from_iter(root.map(|root| (root.guided_by(guide), None))) }
    }

    /// Takes one step, and returns whether there is more to do.
    pub fn step(&mut self, means: &mut Means) -> bool {
        let Some((reducer, decision)) = self.open.last_mut() else { return false };
        let progress = match decision.take().map(|decision| reducer.child(&[decision], means.work)) {
            Some(None) => Progress::Closed,
            Some(Some(child)) => {
                *reducer = child;
                Progress::Going
            }
            None => reducer.step(means),
        };
        match progress {
            Progress::Going => {}
            Progress::Closed => drop(self.open.pop()),
            Progress::Stalled(vertex) => {
                *decision = Some((vertex, false));
                let inside = (reducer.clone(), Some((vertex, true)));
                self.open.push(inside);
            }
        }
        !self.open.is_empty()
    }
}
