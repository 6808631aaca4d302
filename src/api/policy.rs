//! Policies: which item an agent reads, and which a full memory drops.

use std::sync::Arc;

use rand::Rng as _;

use super::entry::Entry;
use crate::Rng;
use crate::api::erased::ItemKind;

/// The one standard policy that makes no sense for reading.
pub(crate) const MOST_SIMILAR: &str = "most-similar";

/// Picks one of some items. Any `Fn(&Candidates, &mut Rng) -> usize` is a policy.
pub trait Policy: Send + Sync {
    /// Returns a rank below `candidates.count()`.
    fn pick(&self, candidates: &Candidates, rng: &mut Rng) -> usize;
}

impl<F: Fn(&Candidates, &mut Rng) -> usize + Send + Sync> Policy for F {
    fn pick(&self, candidates: &Candidates, rng: &mut Rng) -> usize {
        self(candidates, rng)
    }
}

/// The items that a policy picks from, ranked from 0, the best. There is at least one.
/// For destruction they include the item being written and leave out the memory's best.
pub struct Candidates<'a> {
    entries: &'a [Arc<Entry>],
    kind: &'a ItemKind,
    newcomer: Option<&'a Entry>,
}

impl<'a> Candidates<'a> {
    pub(crate) fn new(entries: &'a [Arc<Entry>], kind: &'a ItemKind, newcomer: Option<&'a Entry>) -> Self {
        Self { entries, kind, newcomer }
    }

    pub(crate) fn pick(&self, policy: &dyn Policy, rng: &mut Rng) -> usize {
        policy.pick(self, rng).min(self.count() - 1)
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.entries.len()
    }

    /// An item's cost or bound.
    pub fn value(&self, rank: usize) -> f64 {
        self.entries[rank].value
    }

    /// Higher for newer items.
    pub fn serial(&self, rank: usize) -> u64 {
        self.entries[rank].serial
    }

    /// Whether anything outside the memory holds the item, as a dual holds its cuts.
    pub fn is_in_use(&self, rank: usize) -> bool {
        Arc::strong_count(&self.entries[rank].item) > 1
    }

    /// How unlike the item being written this one is; `None` for that item, and when reading.
    pub fn distance_to_newcomer(&self, rank: usize) -> Option<f64> {
        let entry = &self.entries[rank];
        let newcomer = self.newcomer.filter(|newcomer| newcomer.serial != entry.serial)?;
        Some((self.kind.distance)(&*entry.item, &*newcomer.item).unwrap_or((entry.value - newcomer.value).abs()))
    }
}

pub(crate) fn standard() -> Vec<(&'static str, Arc<dyn Policy>)> {
    vec![
        ("uniform", Arc::new(uniform)),
        ("best", Arc::new(best)),
        ("worst", Arc::new(worst)),
        ("favor-best", Arc::new(favor_best)),
        ("favor-worst", Arc::new(favor_worst)),
        ("newest", Arc::new(newest)),
        ("oldest", Arc::new(oldest)),
        ("unused", Arc::new(unused)),
        (MOST_SIMILAR, Arc::new(most_similar)),
    ]
}

fn uniform(items: &Candidates, rng: &mut Rng) -> usize {
    rng.random_range(0..items.count())
}

pub(crate) fn best(_: &Candidates, _: &mut Rng) -> usize {
    0
}

fn worst(items: &Candidates, _: &mut Rng) -> usize {
    items.count() - 1
}

/// Rank `r` of `n` has weight `n - r`: the lower of two distinct draws from `0..=n`.
fn favor_best(items: &Candidates, rng: &mut Rng) -> usize {
    let first = rng.random_range(0..=items.count());
    let second = rng.random_range(0..items.count());
    first.min(second)
}

fn favor_worst(items: &Candidates, rng: &mut Rng) -> usize {
    items.count() - 1 - favor_best(items, rng)
}

fn newest(items: &Candidates, _: &mut Rng) -> usize {
    (0..items.count()).max_by_key(|&rank| items.serial(rank)).unwrap_or(0)
}

fn oldest(items: &Candidates, _: &mut Rng) -> usize {
    (0..items.count()).min_by_key(|&rank| items.serial(rank)).unwrap_or(0)
}

/// The oldest item that is not in use, which has had the longest to find one; or else the worst.
fn unused(items: &Candidates, rng: &mut Rng) -> usize {
    let idle = (0..items.count()).filter(|&rank| !items.is_in_use(rank));
    idle.min_by_key(|&rank| items.serial(rank)).unwrap_or_else(|| worst(items, rng))
}

/// Drops the worse of the newcomer and the item most like it.
fn most_similar(items: &Candidates, _: &mut Rng) -> usize {
    let mut newcomer = 0;
    let mut nearest = 0;
    let mut least = f64::INFINITY;
    for rank in 0..items.count() {
        match items.distance_to_newcomer(rank) {
            None => newcomer = rank,
            Some(distance) if distance <= least => (nearest, least) = (rank, distance),
            Some(_) => {}
        }
    }
    nearest.max(newcomer)
}
