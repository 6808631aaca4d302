//! Many short lists in one array (compressed sparse rows).

use serde::{Deserialize, Serialize};

/// Lists of indices, numbered from 0.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Lists {
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Default for Lists {
    fn default() -> Self {
        Self::with_capacity(0, 0)
    }
}

impl Lists {
    /// No lists yet, and room for this many lists and items.
    pub fn with_capacity(lists: usize, items: usize) -> Self {
        let mut starts = Vec::with_capacity(lists + 1);
        starts.push(0);
        Self { starts, items: Vec::with_capacity(items) }
    }

    /// How many lists there are.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Whether there are no lists.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Where a list lies among the items.
    #[inline]
    pub fn places(&self, list: u32) -> std::ops::Range<usize> {
        self.starts[list as usize] as usize..self.starts[list as usize + 1] as usize
    }

    /// All the lists' items, end to end.
    pub fn items(&self) -> &[u32] {
        &self.items
    }

    /// One list.
    #[inline]
    pub fn get(&self, list: u32) -> &[u32] {
        &self.items[self.places(list)]
    }

    /// Each list in turn.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        self.starts.windows(2).map(|ends| &self.items[ends[0] as usize..ends[1] as usize])
    }

    /// Adds a list.
    #[inline]
    pub fn push(&mut self, items: impl IntoIterator<Item = u32>) {
        self.items.extend(items);
        self.starts.push(self.items.len() as u32);
    }

    /// Moves `items` into a new list, sorted and without repeats, and returns whether it had any.
    pub fn push_set(&mut self, items: &mut Vec<u32>) -> bool {
        let length = items.len();
        if !items.is_sorted_by(|a, b| a < b) {
            items.sort_unstable();
            items.dedup();
        }
        let repeated = items.len() < length;
        self.push(items.drain(..));
        repeated
    }

    /// Adds a list renumbered by `map`, less the items that it sends to `u32::MAX`.
    #[inline]
    pub fn push_mapped(&mut self, items: &[u32], map: &[u32]) {
        let mut end = self.items.len();
        self.items.resize(end + items.len(), 0);
        // With no branch, as which items stay is unpredictable.
        for &item in items {
            self.items[end] = map[item as usize];
            end += usize::from(map[item as usize] != u32::MAX);
        }
        self.items.truncate(end);
        self.starts.push(end as u32);
    }

    /// For each item below `count`, the lists that hold it, in order.
    pub fn transposed(&self, count: usize) -> Self {
        Self::holders_of(|| self.iter().map(|list| list.iter().copied()), count)
    }

    /// Like [`transposed`](Self::transposed), for lists that are stored elsewhere. It goes through them twice.
    pub fn holders_of<Outer, Inner>(lists: impl Fn() -> Outer, count: usize) -> Self
    where
        Outer: Iterator<Item = Inner>,
        Inner: Iterator<Item = u32>,
    {
        // Counted two places up, so that filling moves each start into its own place.
        let mut starts = vec![0_u32; count + 2];
        for members in lists() {
            for item in members {
                starts[item as usize + 2] += 1;
            }
        }
        for index in 2..starts.len() {
            starts[index] += starts[index - 1];
        }
        let mut items = vec![0; starts[count + 1] as usize];
        for (list, members) in (0..).zip(lists()) {
            for item in members {
                let next = &mut starts[item as usize + 1];
                items[*next as usize] = list;
                *next += 1;
            }
        }
        starts.pop();
        Self { starts, items }
    }

    /// The first item below `count` that no list holds.
    pub fn first_missing(&self, count: usize) -> Option<u32> {
        let mut held = vec![false; count];
        for &item in &self.items {
            held[item as usize] = true;
        }
        held.iter().position(|held| !held).map(|item| item as u32)
    }

    /// Lists that may be unsorted and have repeats, made into sets.
    pub fn of_sets(sets: Vec<Vec<u32>>) -> Self {
        let mut lists = Self::with_capacity(sets.len(), sets.iter().map(Vec::len).sum());
        for mut set in sets {
            lists.push_set(&mut set);
        }
        lists
    }
}
