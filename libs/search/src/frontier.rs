//! What the searchers of one tree share.

use std::sync::Arc;

use parking_lot::Mutex;

use crate::queue::Queue;
use crate::trail::Trail;
use crate::{Lease, Node, Order};

/// The nodes of one tree that are not yet settled. Clones share them.
pub struct Frontier<T>(pub(crate) Arc<Mutex<State<T>>>);

/// What is known of a node without its data.
#[derive(Clone)]
pub(crate) struct Sketch {
    pub bound: f64,
    pub share: f64,
    pub trail: Trail,
}

impl Sketch {
    pub fn of<T>(node: &Node<T>) -> Self {
        Self { bound: node.bound, share: node.share, trail: node.trail.clone() }
    }
}

pub(crate) struct State<T> {
    pub open: Queue<T>,
    /// The nodes on loan, each after the number of its lease.
    pub lent: Vec<(u64, Sketch)>,
    leases: u64,
    pub given_up: Vec<Sketch>,
    /// The shares of the nodes that are done with.
    pub done: f64,
}

impl<T> State<T> {
    pub fn lend(&mut self, node: Node<T>, frontier: &Frontier<T>) -> Lease<T> {
        self.leases += 1;
        self.lent.push((self.leases, Sketch::of(&node)));
        Lease::new(frontier.clone(), self.leases, node)
    }

    /// The nodes that are neither open nor closed.
    fn set_aside(&self) -> impl Iterator<Item = &Sketch> {
        self.given_up.iter().chain(self.lent.iter().map(|(_, sketch)| sketch))
    }

    /// Every node that is not closed.
    pub fn sketches(&self) -> Vec<Sketch> {
        self.open.nodes().map(Sketch::of).chain(self.set_aside().cloned()).collect()
    }
}

impl<T> Clone for Frontier<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Frontier<T> {
    /// A tree whose root holds every solution.
    pub fn new(root: T, order: Order) -> Self {
        Self::of(vec![Node::new(f64::NEG_INFINITY, root)], order)
    }

    /// A tree in which only these nodes are open. Depth first, the last goes first.
    pub fn of(nodes: Vec<Node<T>>, order: Order) -> Self {
        let done = 1.0 - nodes.iter().map(|node| node.share).sum::<f64>().min(1.0);
        let mut open = Queue::new(order);
        for node in nodes {
            open.push(node);
        }
        Self(Arc::new(Mutex::new(State { open, lent: Vec::new(), leases: 0, given_up: Vec::new(), done })))
    }

    /// The next node that may hold a solution of cost `cutoff` or less; others are pruned.
    /// `None` does not end the search while another searcher has a node.
    pub fn take(&self, cutoff: f64) -> Option<Lease<T>> {
        let mut state = self.0.lock();
        loop {
            let node = state.open.pop()?;
            if node.bound <= cutoff {
                return Some(state.lend(node, self));
            }
            state.done += node.share;
        }
    }

    /// A node for a searcher that cannot come back for more at once: the largest, if the order is depth first.
    pub fn take_largest(&self) -> Option<Lease<T>> {
        let mut state = self.0.lock();
        let node = state.open.pop_largest()?;
        Some(state.lend(node, self))
    }

    /// Whether the next node is the one of least bound, as it is in a best-first tree that has room.
    pub fn is_best_first(&self) -> bool {
        self.0.lock().open.is_best_first()
    }

    /// No solution costs less, but for those that were found or lie above a cutoff.
    pub fn bound(&self) -> f64 {
        let state = self.0.lock();
        state.set_aside().map(|sketch| sketch.bound).fold(state.open.least_bound(), f64::min)
    }

    /// Whether no node is open or on loan.
    pub fn is_exhausted(&self) -> bool {
        let state = self.0.lock();
        state.open.len() == 0 && state.lent.is_empty()
    }

    /// How many nodes wait for a searcher.
    pub fn waiting(&self) -> usize {
        self.0.lock().open.len()
    }

    /// A guess at the fraction of the tree that is done.
    pub fn progress(&self) -> f64 {
        self.0.lock().done.min(1.0)
    }
}

/// A guess at the work that a tree still needs, if `work` has brought it to this [progress](Frontier::progress).
pub fn work_left(work: f64, progress: f64) -> f64 {
    /// Keeps the guess finite while no node is closed.
    const LEAST_PROGRESS: f64 = 1e-12;
    work * (1.0 / progress.max(LEAST_PROGRESS) - 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(order: Order) -> Frontier<char> {
        let frontier = Frontier::new('r', order);
        frontier.take(0.0).unwrap().branch([Node::new(1.0, 'a'), Node::new(3.0, 'b'), Node::new(2.0, 'c')]);
        frontier
    }

    fn visits(frontier: &Frontier<char>, cutoff: f64) -> String {
        let visit = |lease: Lease<char>| (*lease, lease.close()).0;
        std::iter::from_fn(|| frontier.take(cutoff).map(visit)).collect()
    }

    #[test]
    fn nodes_come_in_order_and_dear_ones_are_pruned() {
        assert_eq!(visits(&split(Order::DepthFirst), 9.0), "cba");
        assert_eq!(visits(&split(Order::BestFirst { room: 9 }), 2.5), "ac");
        assert_eq!(visits(&split(Order::BestFirst { room: 2 }), 9.0), "cab");
    }

    #[test]
    fn a_searcher_that_panics_gives_its_node_back() {
        let frontier = split(Order::BestFirst { room: 9 });
        let lease = frontier.take(9.0).unwrap();
        assert_eq!((visits(&frontier, 9.0), frontier.bound(), frontier.is_exhausted()), ("cb".into(), 1.0, false));
        assert!(std::thread::spawn(move || panic!("while holding {}", *lease)).join().is_err());
        assert_eq!((visits(&frontier, 9.0), frontier.bound()), ("a".into(), f64::INFINITY));
        assert!(frontier.is_exhausted() && frontier.progress() > 0.999);
    }

    #[test]
    fn a_node_that_is_given_up_keeps_its_hold_on_the_bound() {
        let frontier = split(Order::DepthFirst);
        frontier.take(9.0).unwrap().give_up();
        assert_eq!((visits(&frontier, 9.0), frontier.bound()), ("ba".into(), 2.0));
    }
}
