//! The open nodes, in the order in which they are to be taken.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::Node;

/// Which open node goes next.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Order {
    /// The newest, which needs little memory but leaves the bound where it is until the end.
    DepthFirst,
    /// The one of least bound, which raises the bound soonest.
    BestFirst {
        /// While the open nodes hold more than this, new ones are searched depth first.
        room: usize,
    },
}

pub(crate) struct Queue<T> {
    order: Order,
    /// These go first, from the end.
    stack: Vec<Node<T>>,
    heap: BinaryHeap<Lowest<T>>,
    held: usize,
}

/// Makes the node of least bound the greatest, as the heap wants.
struct Lowest<T>(Node<T>);

impl<T> Ord for Lowest<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.bound.total_cmp(&self.0.bound)
    }
}

impl<T> PartialOrd for Lowest<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Lowest<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Lowest<T> {}

impl<T> Queue<T> {
    pub fn new(order: Order) -> Self {
        Self { order, stack: Vec::new(), heap: BinaryHeap::new(), held: 0 }
    }

    pub fn len(&self) -> usize {
        self.stack.len() + self.heap.len()
    }

    /// Pushed in this order, they make a like queue.
    pub fn nodes(&self) -> impl Iterator<Item = &Node<T>> {
        self.heap.iter().map(|lowest| &lowest.0).chain(&self.stack)
    }

    pub fn push(&mut self, node: Node<T>) {
        self.held += node.size;
        match self.order {
            Order::BestFirst { room } if self.held <= room => self.heap.push(Lowest(node)),
            _ => self.stack.push(node),
        }
    }

    pub fn pop(&mut self) -> Option<Node<T>> {
        let node = self.stack.pop().or_else(|| self.heap.pop().map(|lowest| lowest.0))?;
        self.held -= node.size;
        Some(node)
    }

    /// The node that is likely to keep a searcher busy for longest, or else to lift the bound.
    pub fn pop_largest(&mut self) -> Option<Node<T>> {
        let largest = (0..self.stack.len()).max_by(|&a, &b| self.stack[a].share.total_cmp(&self.stack[b].share));
        let Some(place) = largest else { return self.pop() };
        let node = self.stack.remove(place);
        self.held -= node.size;
        Some(node)
    }

    pub fn is_best_first(&self) -> bool {
        matches!(self.order, Order::BestFirst { .. }) && self.stack.is_empty()
    }

    pub fn least_bound(&self) -> f64 {
        let in_heap = self.heap.peek().map_or(f64::INFINITY, |lowest| lowest.0.bound);
        self.stack.iter().map(|node| node.bound).fold(in_heap, f64::min)
    }
}
