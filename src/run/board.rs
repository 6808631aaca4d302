//! The model and its memories: the one door through which items enter a run.

use std::any::TypeId;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use parking_lot::Mutex;

use super::member::Member;
use super::score::{Holder, Score};
use crate::memory::{Entry, Lineage, Memory};
use crate::problem::erased::{AnyModel, Dynamic, ItemKind, Role};
use crate::{Registry, Rng, Team};

pub(crate) struct Board {
    pub model: AnyModel,
    pub memories: Vec<Arc<Memory>>,
    pub score: Arc<Score>,
    /// The last serial given out. Held while inserting, so that serials appear in order.
    serial: Mutex<u64>,
}

/// An item on its way in.
pub(crate) struct Offer {
    pub item: Arc<Dynamic>,
    pub item_type: TypeId,
    pub lineage: Lineage,
    pub origin: Option<u64>,
}

impl Offer {
    /// An item that no agent of this run made.
    pub fn unsigned(kind: &ItemKind, item: Arc<Dynamic>, origin: Option<u64>) -> Self {
        Self { item, item_type: kind.item, lineage: Lineage::default(), origin }
    }
}

impl Board {
    pub fn new(registry: &Registry, team: &Team, model: AnyModel, score: Arc<Score>) -> Result<Self, String> {
        let problem = registry.problem(&team.problem)?;
        let memories = team.memories.iter().map(|spec| {
            let (kind, destroy) = (registry.item_kind(problem, &spec.holds)?, registry.policy(&spec.destroy)?);
            Ok(Arc::new(Memory::new(spec.name.clone(), kind, spec.capacity.unwrap_or(model.capacity), destroy)))
        });
        Ok(Self { memories: memories.collect::<Result<_, String>>()?, model, score, serial: Mutex::new(0) })
    }

    pub fn memory(&self, name: &str) -> Option<&Arc<Memory>> {
        self.memories.iter().find(|memory| memory.name == name)
    }

    /// Every entry up to this serial is already in its memories, or gone.
    pub fn last_serial(&self) -> u64 {
        *self.serial.lock()
    }

    pub fn check(&self, kind: &ItemKind, item: &Dynamic) -> Result<f64, String> {
        let checked = catch_unwind(AssertUnwindSafe(|| (kind.check)(item, &*self.model.model)));
        match checked.unwrap_or_else(|_| Err("its check panicked".to_owned()))? {
            value if value.is_finite() && kind.role == Role::Solution => Ok(self.score.granularity.tidy(value)),
            value if value.is_finite() => Ok(value),
            value => Err(format!("its value is {value}")),
        }
    }

    /// Checks and stores an agent's item. If a memory took it, returns by how much that raised
    /// the agent's own [`Member::news`].
    pub fn write(&self, member: &Member, offer: Offer, rng: &mut Rng) -> Option<u64> {
        let targets = || member.writes.iter().filter(|writing| writing.memory.kind.item == offer.item_type);
        let kind = targets().next().filter(|_| !self.score.is_closed())?.memory.kind;
        let value = self.check(&kind, &*offer.item).map_err(|cause| self.reject(member, &cause)).ok()?;
        let (mut stored, mut news) = (false, 0);
        let entry = self.enter(&kind, &offer, value, |entry| {
            for writing in targets().filter(|writing| writing.memory.insert(entry, writing.destroy.as_deref(), rng)) {
                stored = true;
                writing.count.add(1);
                news +=
                    member.reads.iter().filter(|reading| Arc::ptr_eq(&reading.memory, &writing.memory)).count() as u64;
            }
        });
        if !stored {
            member.tally.duplicates.add(1);
            return None;
        }
        member.tally.writes.add(1);
        Some(news + u64::from(self.report(&kind, &entry, member.name())))
    }

    /// Stores an item of known value from outside the team.
    pub fn place(&self, memories: &[&Memory], offer: &Offer, value: f64, source: &str, rng: &mut Rng) {
        let Some(kind) = memories.first().map(|memory| memory.kind) else { return };
        let entry = self.enter(&kind, offer, value, |entry| {
            for memory in memories {
                memory.insert(entry, None, rng);
            }
        });
        self.report(&kind, &entry, source);
    }

    /// Checks an item from outside the team, and stores it in every memory of its kind.
    pub fn seed(&self, kind: &ItemKind, item: Arc<Dynamic>, source: &str, rng: &mut Rng) -> Result<(), String> {
        let value = self.check(kind, &*item)?;
        let memories: Vec<_> =
            self.memories.iter().map(|memory| &**memory).filter(|memory| memory.kind.item == kind.item).collect();
        let offer = Offer::unsigned(kind, item, None);
        if memories.is_empty() {
            // A team with no dual memory still keeps a resumed bound.
            self.report(kind, &self.enter(kind, &offer, value, |_| ()), source);
        }
        self.place(&memories, &offer, value, source, rng);
        Ok(())
    }

    pub fn claim(&self, member: &Member, bound: f64, lineage: &Lineage) {
        if !member.kind.exact {
            self.reject(member, "only an exact agent may claim a bound");
        } else if bound.is_nan() {
            self.reject(member, "it claimed a bound of NaN");
        } else {
            self.raise_bound(bound, false, member.name(), lineage);
        }
    }

    pub fn reject(&self, member: &Member, cause: &str) {
        member.tally.rejected.add(1);
        tracing::debug!(agent = member.name(), cause, "rejected");
        let mut account = member.account.lock();
        if account.first_rejection.is_none() {
            account.first_rejection = Some(cause.to_owned());
            self.score.notice(format!("a write by `{}` was rejected: {cause}", member.name()));
        }
    }

    fn enter(&self, kind: &ItemKind, offer: &Offer, value: f64, insert: impl FnOnce(&Arc<Entry>)) -> Arc<Entry> {
        let fingerprint = (kind.fingerprint)(&*offer.item);
        let mut serial = self.serial.lock();
        *serial += 1;
        let (item, lineage) = (offer.item.clone(), offer.lineage.clone());
        let entry = Arc::new(Entry { item, value, fingerprint, serial: *serial, lineage, origin: offer.origin });
        insert(&entry);
        entry
    }

    /// Tells the score, and returns whether the entry is the new incumbent.
    fn report(&self, kind: &ItemKind, entry: &Entry, author: &str) -> bool {
        if kind.role == Role::Bound {
            self.raise_bound(entry.value, true, author, &entry.lineage);
        }
        let holder = Holder::Solution(entry.item.clone());
        kind.role == Role::Solution
            && self.score.offer_solution(entry.value, holder, author, || credit(&entry.lineage, 1.0))
    }

    fn raise_bound(&self, bound: f64, certified: bool, author: &str, lineage: &Lineage) {
        let ceiling = self.model.ceiling;
        let bound = if bound > ceiling + 1e-6 * (1.0 + ceiling.abs()) { f64::INFINITY } else { bound };
        // Closing a tenth of the gap is worth as much as a better solution.
        self.score.offer_bound(bound, certified, author, |closed| credit(lineage, (10.0 * closed).min(1.0)));
    }
}

fn credit(lineage: &Lineage, reward: f64) {
    lineage.reward(reward);
    if let Some(author) = lineage.author() {
        author.tally.improvements.add(1);
    }
}
