//! A node while one searcher works on it.

use std::ops::Deref;

use crate::frontier::{Sketch, State};
use crate::{Frontier, Node};

/// A node on loan. It dereferences to the node's data. Dropping it reopens the node.
pub struct Lease<T> {
    frontier: Frontier<T>,
    number: u64,
    /// `None` only once the lease is settled.
    node: Option<Node<T>>,
}

impl<T> Lease<T> {
    pub(crate) fn new(frontier: Frontier<T>, number: u64, node: Node<T>) -> Self {
        Self { frontier, number, node: Some(node) }
    }

    fn node(&self) -> &Node<T> {
        self.node.as_ref().expect("settling consumes the lease")
    }

    /// No solution in the node costs less.
    pub fn bound(&self) -> f64 {
        self.node().bound
    }

    /// Records a bound, if it is better.
    pub fn raise(&mut self, bound: f64) {
        let Some(node) = self.node.as_mut().filter(|node| bound > node.bound) else { return };
        node.bound = bound;
        if let Some(loan) = self.frontier.0.lock().lent.iter_mut().find(|loan| loan.0 == self.number) {
            loan.1.bound = bound;
        }
    }

    /// The node holds nothing within the cutoff that has not been reported.
    pub fn close(self) {
        self.branch([]);
    }

    /// The node cannot be searched, so the tree will never prove more than its bound.
    pub fn give_up(mut self) {
        self.settle(|state, node, _| {
            state.given_up.push(Sketch::of(&node));
            state.done += node.share;
        });
    }

    /// Replaces the node by children that hold all its solutions within the cutoff.
    /// Depth first, the last goes first.
    pub fn branch(mut self, children: impl IntoIterator<Item = Node<T>>) {
        let children = self.adopt(children);
        self.settle(|state, node, _| {
            if children.is_empty() {
                state.done += node.share;
            }
            for child in children {
                state.open.push(child);
            }
        });
    }

    /// Branches, and keeps the last child, whose LP or multipliers the searcher has at hand.
    pub fn plunge(mut self, children: impl IntoIterator<Item = Node<T>>) -> Option<Self> {
        let mut children = self.adopt(children);
        let Some(next) = children.pop() else {
            self.close();
            return None;
        };
        self.settle(|state, _, frontier| {
            for child in children {
                state.open.push(child);
            }
            state.lend(next, frontier)
        })
    }

    /// Branches, and keeps all the children.
    pub fn divide(mut self, children: impl IntoIterator<Item = Node<T>>) -> Vec<Self> {
        let children = self.adopt(children);
        if children.is_empty() {
            self.close();
            return Vec::new();
        }
        let lend_all = |state: &mut State<T>, _, frontier: &Frontier<T>| {
            children.into_iter().map(|child| state.lend(child, frontier)).collect()
        };
        self.settle(lend_all).unwrap_or_default()
    }

    /// Children inherit the bound and the trail, and divide the share.
    fn adopt(&self, children: impl IntoIterator<Item = Node<T>>) -> Vec<Node<T>> {
        let mut children: Vec<Node<T>> = children.into_iter().collect();
        let total: f64 = children.iter().map(|child| child.share).sum();
        for child in &mut children {
            child.bound = child.bound.max(self.bound());
            child.share *= self.node().share / total;
            child.trail = self.node().trail.then(std::mem::take(&mut child.decisions));
        }
        children
    }

    /// Ends the loan and applies `change` under one lock, so that the bound never jumps between.
    fn settle<R>(&mut self, change: impl FnOnce(&mut State<T>, Node<T>, &Frontier<T>) -> R) -> Option<R> {
        let node = self.node.take()?;
        let mut state = self.frontier.0.lock();
        state.lent.retain(|loan| loan.0 != self.number);
        Some(change(&mut state, node, &self.frontier))
    }
}

impl<T> Deref for Lease<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.node().data
    }
}

impl<T> Drop for Lease<T> {
    fn drop(&mut self) {
        self.settle(|state, node, _| state.open.push(node));
    }
}
