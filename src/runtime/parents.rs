//! What an agent has last read of each kind of item, and so the parents of what it writes.

use std::any::TypeId;
use std::sync::Arc;

use crate::api::chain::Chain;
use crate::api::entry::Entry;
use crate::api::lineage::{Author, Lineage};

/// Enough for a crossover or a merge. An agent that reads a whole memory has its best items for parents.
const MOST_PER_KIND: usize = 4;

/// What was read of one kind, in the last step that read any.
struct Read {
    item: TypeId,
    step: u64,
    /// By their serial numbers.
    chains: Vec<(u64, Chain)>,
    /// That of the very last, whose makers share in any reward.
    lineage: Lineage,
}

#[derive(Default)]
pub(super) struct Parents {
    step: u64,
    /// The latest comes last.
    reads: Vec<Read>,
}

impl Parents {
    pub fn begin_step(&mut self) {
        self.step += 1;
    }

    pub fn add(&mut self, item: TypeId, entries: &[Arc<Entry>]) {
        let Some(last) = entries.last() else { return };
        let earlier = self.reads.iter().position(|read| read.item == item).map(|place| self.reads.remove(place));
        let mut chains = earlier.filter(|read| read.step == self.step).map_or(Vec::new(), |read| read.chains);
        for entry in entries.iter().take(MOST_PER_KIND) {
            chains.retain(|(serial, _)| *serial != entry.serial);
            chains.push((entry.serial, entry.chain.clone()));
        }
        chains.drain(..chains.len().saturating_sub(MOST_PER_KIND));
        self.reads.push(Read { item, step: self.step, chains, lineage: last.lineage.clone() });
    }

    /// Those of the latest kind first.
    pub fn chains(&self) -> Vec<&Chain> {
        self.reads.iter().rev().flat_map(|read| &read.chains).map(|(_, chain)| chain).collect()
    }

    pub fn lineage(&self, author: &Arc<Author>) -> Lineage {
        Lineage::of(author, self.reads.iter().map(|read| &read.lineage))
    }
}
