//! A bounded, ranked population of checked items.

mod lineage;
pub(crate) mod policy;

use std::sync::Arc;

use parking_lot::Mutex;

use crate::problem::erased::{Dynamic, ItemKind, Role};
use crate::run::counter::Counter;
use crate::{Candidates, Policy, Rng};
pub(crate) use lineage::Lineage;

/// An item that has passed its check.
pub(crate) struct Entry {
    pub item: Arc<Dynamic>,
    pub value: f64,
    pub fingerprint: u64,
    pub serial: u64,
    pub lineage: Lineage,
    /// The remote peer that sent it, which need not get it back.
    pub origin: Option<u64>,
}

pub(crate) struct Memory {
    pub name: String,
    pub kind: ItemKind,
    pub capacity: usize,
    destroy: Arc<dyn Policy>,
    /// Best first. Checks run before the lock is taken, so it is held for microseconds.
    population: Mutex<Vec<Arc<Entry>>>,
    /// Items taken so far.
    pub version: Counter,
}

impl Memory {
    pub fn new(name: String, kind: ItemKind, capacity: usize, destroy: Arc<dyn Policy>) -> Self {
        Self {
            name,
            kind,
            capacity: capacity.max(1),
            destroy,
            population: Mutex::default(),
            version: Counter::default(),
        }
    }

    /// Lower is better.
    fn rank_key(&self, entry: &Entry) -> f64 {
        if self.kind.role == Role::Solution { entry.value } else { -entry.value }
    }

    /// Takes an entry unless it is a duplicate. A full memory then drops one, but never its best.
    pub fn insert(&self, entry: &Arc<Entry>, destroy: Option<&dyn Policy>, rng: &mut Rng) -> bool {
        let mut population = self.population.lock();
        let key = self.rank_key(entry);
        let first_tie = population.partition_point(|other| self.rank_key(other) < key);
        let mut ties = population[first_tie..].iter().take_while(|other| self.rank_key(other) == key);
        if ties.any(|other| other.fingerprint == entry.fingerprint) {
            return false;
        }
        // Ahead of its ties, so that the team drifts across plateaus.
        population.insert(first_tie, entry.clone());
        if population.len() > self.capacity {
            let candidates = Candidates::new(&population[1..], &self.kind, Some(entry));
            let victim = candidates.pick(destroy.unwrap_or(&*self.destroy), rng);
            population.remove(1 + victim);
        }
        self.version.add(1);
        true
    }

    pub fn entries(&self) -> Vec<Arc<Entry>> {
        self.population.lock().clone()
    }

    pub fn len(&self) -> usize {
        self.population.lock().len()
    }
}

/// Picks an entry from memories of one kind, seen as one.
pub(crate) fn select(memories: &[&Memory], policy: &dyn Policy, rng: &mut Rng) -> Option<Arc<Entry>> {
    let first = memories.first()?;
    let mut pick = |entries: &[Arc<Entry>]| {
        let candidates = Candidates::new(entries, &first.kind, None);
        (!entries.is_empty()).then(|| entries[candidates.pick(policy, rng)].clone())
    };
    if memories.len() == 1 {
        return pick(&first.population.lock());
    }
    let mut merged: Vec<_> = memories.iter().flat_map(|memory| memory.entries()).collect();
    merged.sort_by(|a, b| first.rank_key(a).total_cmp(&first.rank_key(b)).then(b.serial.cmp(&a.serial)));
    merged.dedup_by_key(|entry| entry.serial);
    pick(&merged)
}

#[cfg(test)]
mod tests;
