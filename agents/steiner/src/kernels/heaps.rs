//! Priority queues: a plain one, and a forest of those that can be melded.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::network::{Cost, NONE};

/// Compares by key alone, and least first.
#[derive(Clone, Copy)]
struct Keyed<T>(Cost, T);

impl<T> Ord for Keyed<T> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.cmp(&self.0)
    }
}

impl<T> PartialOrd for Keyed<T> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Keyed<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Keyed<T> {}

/// Gives the item of the least key first. Its users skip entries that have gone stale.
#[derive(Clone, Default)]
pub(crate) struct Queue<T = u32>(BinaryHeap<Keyed<T>>);

impl<T> Queue<T> {
    #[inline]
    pub fn push(&mut self, key: Cost, item: T) {
        self.0.push(Keyed(key, item));
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(Cost, T)> {
        self.0.pop().map(|keyed| (keyed.0, keyed.1))
    }

    #[inline]
    pub fn least(&self) -> Option<Cost> {
        self.0.peek().map(|keyed| keyed.0)
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

struct Node {
    /// Its key less its parent's, so that a whole heap is shifted at its top.
    key: Cost,
    item: u32,
    child: u32,
    sibling: u32,
}

/// Pairing heaps. Each goes by the number of its top node, and an empty one by [`NONE`].
#[derive(Default)]
pub(crate) struct Pairing(Vec<Node>);

impl Pairing {
    /// A heap of one item.
    pub fn single(&mut self, key: Cost, item: u32) -> u32 {
        self.0.push(Node { key, item, child: NONE, sibling: NONE });
        self.0.len() as u32 - 1
    }

    #[inline]
    pub fn top(&self, heap: u32) -> Option<(Cost, u32)> {
        self.0.get(heap as usize).map(|node| (node.key, node.item))
    }

    /// Adds to every key.
    pub fn shift(&mut self, heap: u32, amount: Cost) {
        if heap != NONE {
            self.0[heap as usize].key += amount;
        }
    }

    #[inline]
    pub fn meld(&mut self, a: u32, b: u32) -> u32 {
        if a == NONE || b == NONE {
            return a.min(b);
        }
        let (top, below) = if self.0[a as usize].key <= self.0[b as usize].key { (a, b) } else { (b, a) };
        self.0[below as usize].key -= self.0[top as usize].key;
        self.0[below as usize].sibling = std::mem::replace(&mut self.0[top as usize].child, below);
        top
    }

    /// What is left without the top item.
    pub fn pop(&mut self, heap: u32) -> u32 {
        let (mut next, mut pairs) = (self.0[heap as usize].child, NONE);
        while next != NONE {
            let first = next;
            let second = self.0[first as usize].sibling;
            next = if second == NONE { NONE } else { self.0[second as usize].sibling };
            let pair = self.meld(first, second);
            self.0[pair as usize].sibling = std::mem::replace(&mut pairs, pair);
        }
        let mut rest = NONE;
        while pairs != NONE {
            let pair = pairs;
            pairs = self.0[pair as usize].sibling;
            rest = self.meld(rest, pair);
        }
        self.shift(rest, self.0[heap as usize].key);
        rest
    }
}

#[test]
fn melded_heaps_give_their_shifted_keys_in_order() {
    let mut heaps = Pairing::default();
    let [even, odd] = [0, 1].map(|parity| {
        (0..50).map(|key| key * 37 % 50).fold(NONE, |heap, key| {
            let single = heaps.single(2 * key, parity);
            heaps.meld(heap, single)
        })
    });
    heaps.shift(odd, 1);
    let mut heap = heaps.meld(even, odd);
    for key in 0..100 {
        assert_eq!(heaps.top(heap), Some((key, key as u32 % 2)));
        heap = heaps.pop(heap);
    }
    assert_eq!(heaps.top(heap), None);
}
