//! Ranked items: the task's own, and the copies that it publishes.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use crate::api::entry::Entry;
use crate::api::erased::ItemKind;
use crate::{Candidates, Policy, Rng};

/// A memory's items at one moment.
#[derive(Clone, Default)]
pub(crate) struct Snapshot {
    /// Best first.
    pub entries: Vec<Arc<Entry>>,
    /// For each entry, the version that it made.
    arrivals: Vec<u64>,
    /// How often the memory had changed.
    pub version: u64,
}

impl Snapshot {
    /// The entries that came after some version, best first.
    pub fn since(&self, version: u64) -> impl DoubleEndedIterator<Item = &Arc<Entry>> {
        self.entries.iter().zip(&self.arrivals).filter(move |(_, arrival)| **arrival > version).map(|(entry, _)| entry)
    }
}

/// Where an entry belongs among ranked ones, or `None` if it is there already. It goes ahead of
/// its ties, so that the team drifts across plateaus.
pub(super) fn place(kind: &ItemKind, entries: &[Arc<Entry>], entry: &Entry) -> Option<usize> {
    let key = kind.rank_key(entry.value);
    let first_tie = entries.partition_point(|other| kind.rank_key(other.value) < key);
    let mut ties = entries[first_tie..].iter().take_while(|other| other.value == entry.value);
    ties.all(|other| other.fingerprint != entry.fingerprint).then_some(first_tie)
}

pub(super) struct Population {
    kind: ItemKind,
    capacity: usize,
    destroy: Arc<dyn Policy>,
    rng: Rng,
    held: Snapshot,
}

impl Population {
    pub fn new(kind: ItemKind, capacity: usize, destroy: Arc<dyn Policy>, rng: Rng) -> Self {
        Self { kind, capacity, destroy, rng, held: Snapshot::default() }
    }

    /// Takes an entry unless it is a duplicate. A full memory then drops one, but never its best.
    pub fn insert(&mut self, entry: &Arc<Entry>, destroy: Option<&dyn Policy>) -> bool {
        let Snapshot { entries, arrivals, version } = &mut self.held;
        let Some(rank) = place(&self.kind, entries, entry) else {
            trace(entry, "refuses a duplicate");
            return false;
        };
        trace(entry, "takes");
        *version += 1;
        entries.insert(rank, entry.clone());
        arrivals.insert(rank, *version);
        if entries.len() > self.capacity {
            let candidates = Candidates::new(&entries[1..], &self.kind, Some(entry));
            let pick = AssertUnwindSafe(|| candidates.pick(destroy.unwrap_or(&*self.destroy), &mut self.rng));
            // A policy that panics must not take the memory down with it, so the worst goes.
            let victim = 1 + catch_unwind(pick).unwrap_or(self.capacity - 1);
            trace(&entries.remove(victim), "drops");
            arrivals.remove(victim);
        }
        true
    }

    pub fn purge(&mut self, is_unsound: impl Fn(&Entry) -> bool) {
        let Snapshot { entries, arrivals, version } = &mut self.held;
        *version += 1;
        (*entries, *arrivals) =
            entries.drain(..).zip(arrivals.drain(..)).filter(|(entry, _)| !is_unsound(entry)).unzip();
    }

    pub fn snapshot(&self) -> Snapshot {
        self.held.clone()
    }
}

fn trace(entry: &Entry, deed: &str) {
    tracing::trace!(
        item = entry.serial,
        value = entry.value,
        author = entry.lineage.author().map(|author| &author.name),
        "{deed}"
    );
}

/// Picks an entry from the populations of some memories of one kind, seen as one.
pub(crate) fn select(
    kind: &ItemKind,
    populations: &[&[Arc<Entry>]],
    policy: &dyn Policy,
    rng: &mut Rng,
) -> Option<Arc<Entry>> {
    let mut pick = |entries: &[Arc<Entry>]| {
        let candidates = Candidates::new(entries, kind, None);
        (!entries.is_empty()).then(|| entries[candidates.pick(policy, rng)].clone())
    };
    if let [only] = populations {
        return pick(only);
    }
    let mut merged = populations.concat();
    merged.sort_by(|a, b| kind.rank_key(a.value).total_cmp(&kind.rank_key(b.value)).then(b.serial.cmp(&a.serial)));
    merged.dedup_by_key(|entry| entry.serial);
    pick(&merged)
}
