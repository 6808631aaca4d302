//! The model and its memories: every item enters a run here.

use crate::api::chain::Chain;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rand::SeedableRng;
use serde_json::Value;

use super::Shared;
use super::certifier::Certifier;
use super::post::Post;
use super::premises::Premises;
use super::scheduler::reward::{self, UsualGain};
use super::score::{Holder, Score};
use crate::api::entry::Entry;
use crate::api::erased::{AnyInstance, AnyModel, Dynamic, ItemKind, Role};
use crate::api::lineage::Lineage;
use crate::memories::{Memory, Receipt};
use crate::{Policy, Rng, fingerprint};

/// A bound must clear the model's ceiling by this share to prove that there is no solution, as an
/// outside model's ceiling may be a plain float sum.
const CEILING_MARGIN: f64 = 1e-6;

pub(crate) struct Board {
    instance: Arc<dyn AnyInstance>,
    pub model: AnyModel,
    pub solution_kind: ItemKind,
    pub memories: Vec<Arc<Memory>>,
    pub score: Arc<Score>,
    pub certifier: Option<Arc<Certifier>>,
    pub post: Arc<Post>,
    pub premises: Premises,
    serials: AtomicU64,
    usual_gain: UsualGain,
}

/// An item on its way in.
pub(crate) struct Offer<'a> {
    pub kind: &'a ItemKind,
    pub item: Arc<Dynamic>,
    /// The agent, or whatever else it comes from.
    pub author: &'a str,
    pub lineage: Lineage,
    pub descent: Descent<'a>,
    /// The remote peer that sent it.
    pub origin: Option<u64>,
    /// A worker takes the host's word for a value, as the host checks everything again.
    pub known_value: Option<f64>,
}

pub(crate) enum Descent<'a> {
    /// It is new, and its author had read these.
    From(&'a [&'a Chain]),
    /// It is only passed on, from another memory or another machine.
    Known(Chain),
}

impl<'a> Offer<'a> {
    pub fn new(kind: &'a ItemKind, item: Arc<Dynamic>, author: &'a str) -> Self {
        Self {
            kind,
            item,
            author,
            lineage: Lineage::default(),
            descent: Descent::From(&[]),
            origin: None,
            known_value: None,
        }
    }
}

pub(crate) struct Taken<T> {
    pub stored: T,
    pub is_incumbent: bool,
}

impl Board {
    /// Starts the memories' tasks, on the current runtime.
    pub fn new(run: &Shared, model: AnyModel) -> Result<Self, String> {
        let Shared { registry, team, settings, score, certifier, post, .. } = run;
        let problem = registry.problem(&team.problem)?;
        let mut memories = Vec::new();
        for spec in &team.memories {
            let kind = registry.item_kind(problem, &spec.holds)?;
            let least = if kind.role == Role::Solution { settings.solutions } else { 1 };
            let capacity =
                spec.capacity.or_else(|| (kind.capacity)(&*model.model)).unwrap_or(model.capacity).max(least);
            let rng = Rng::seed_from_u64(fingerprint((settings.seed, &spec.name)));
            let destroy = registry.policy(&spec.destroy)?;
            memories.push(Arc::new(Memory::spawn(spec.name.clone(), kind, capacity, destroy, rng)));
        }
        Ok(Self {
            instance: run.instance.clone(),
            model,
            solution_kind: problem.solution,
            memories,
            score: score.clone(),
            certifier: certifier.clone(),
            post: post.clone(),
            premises: Premises::default(),
            serials: AtomicU64::new(1),
            usual_gain: UsualGain::default(),
        })
    }

    pub fn memory(&self, name: &str) -> Option<&Arc<Memory>> {
        self.memories.iter().find(|memory| memory.name == name)
    }

    /// The one way of an item into a run. It is checked on the caller's thread, handed to `store`, and
    /// reported to the score unless `store` gives `None`. Fails with the cause if the item is invalid.
    pub fn write<T>(
        &self,
        offer: Offer,
        store: impl FnOnce(&Arc<Entry>) -> Option<T>,
    ) -> Result<Option<Taken<T>>, String> {
        let Offer { kind, mut item, author, lineage, descent, origin, known_value } = offer;
        let mut value = known_value.map_or_else(|| self.check(kind, &*item), Ok)?;
        if kind.role == Role::Solution && value < self.score.incumbent() {
            while let Some(cheaper) = self.restated(&*item).filter(|restated| restated.1 < value) {
                (item, value) = cheaper;
            }
        }
        let premises = (kind.premises)(&*item, &*self.model.model);
        let is_checked = premises.is_empty();
        self.admit(premises, author)?;
        if kind.role == Role::Solution {
            self.challenge(&*item, value);
            if let Some(reason) = (self.model.unbounded_by)(&*self.model.model, &*item) {
                self.score.close_as_unbounded(reason);
            }
        }
        let serial = self.serials.fetch_add(1, Ordering::Relaxed);
        let chain = match descent {
            Descent::From(parents) => {
                self.chain(author, kind.name, (kind.role != Role::Other).then_some(value), parents)
            }
            Descent::Known(chain) => chain,
        };
        let entry =
            Arc::new(Entry { fingerprint: (kind.fingerprint)(&*item), item, value, serial, lineage, chain, origin });
        Ok(store(&entry).map(|stored| Taken { stored, is_incumbent: self.report(kind, &entry, is_checked) }))
    }

    pub fn chain(&self, author: &str, item: &str, cost: Option<f64>, parents: &[&Chain]) -> Chain {
        let mut made = self.score.made(author, item, cost);
        // A worker's clock is not the run's.
        made.seconds.take_if(|_| self.post.worker.is_some());
        Chain::of(made, parents)
    }

    /// A solution with the model's helpers at their best, so that the run tells the user's own objective.
    fn restated(&self, solution: &Dynamic) -> Option<(Arc<Dynamic>, f64)> {
        let restated = self.instance.restate(&*self.model.model, solution)?;
        let cost = self.check(&self.solution_kind, &*restated).ok()?;
        Some((restated, cost))
    }

    pub(super) fn check(&self, kind: &ItemKind, item: &Dynamic) -> Result<f64, String> {
        let checked = catch_unwind(AssertUnwindSafe(|| (kind.check)(item, &*self.model.model)));
        match checked.unwrap_or_else(|_| Err("its check panicked".to_owned()))? {
            value if value.is_finite() && kind.role == Role::Solution => Ok(self.score.granularity.tidy(value)),
            value if value.is_finite() => Ok(value),
            value => Err(format!("its value is {value}")),
        }
    }

    /// Writes to one memory from outside the cores. The receipt says how many items it took.
    pub fn deliver(&self, offer: Offer, memory: &Memory, destroy: Option<Arc<dyn Policy>>) -> Result<Receipt, String> {
        let taken = self.write(offer, |entry| Some(memory.write(vec![entry.clone()], destroy)))?;
        Ok(taken.expect("it is always stored").stored)
    }

    /// Checks an item from outside the team, and sends it to every memory of its kind. It counts
    /// even if there is none, so a team with no dual memory still keeps a resumed bound.
    pub fn seed(&self, kind: &ItemKind, item: Arc<Dynamic>, source: &str) -> Result<(), String> {
        self.seed_into(None, kind, item, source)
    }

    /// Likewise, but only to the memory of this name if there is one of its kind.
    pub fn seed_into(
        &self,
        name: Option<&str>,
        kind: &ItemKind,
        item: Arc<Dynamic>,
        source: &str,
    ) -> Result<(), String> {
        let alike = || self.memories.iter().filter(|memory| memory.kind.item == kind.item);
        let name = name.filter(|&name| alike().any(|memory| memory.name == name));
        let store = |entry: &Arc<Entry>| {
            for memory in alike().filter(|memory| name.is_none_or(|name| memory.name == name)) {
                drop(memory.write(vec![entry.clone()], None));
            }
            Some(())
        };
        self.write(Offer::new(kind, item, source), store).map(drop)
    }

    /// A solution in the user's terms.
    pub fn answer(&self, holder: &Holder) -> Value {
        match holder {
            Holder::Answer(answer) => Value::clone(answer),
            Holder::Solution(solution) => self.instance.answer(&*self.model.model, &**solution),
        }
    }

    /// Whether any item has been made yet.
    pub fn is_seeded(&self) -> bool {
        self.serials.load(Ordering::Relaxed) > 1
    }

    /// Waits until every memory shows all that has been sent to it.
    pub async fn settle(&self) {
        let receipts: Vec<Receipt> = self.memories.iter().map(|memory| memory.write(Vec::new(), None)).collect();
        for receipt in receipts {
            let _ = receipt.await;
        }
    }

    /// Whether an entry would improve the objective or the bound.
    pub fn improves(&self, kind: &ItemKind, entry: &Entry) -> bool {
        match kind.role {
            Role::Solution => entry.value < self.score.incumbent(),
            Role::Bound => self.score.granularity.round_up(entry.value) > self.score.bound(),
            Role::Other => false,
        }
    }

    /// Tells the score, and returns whether the entry is the new incumbent.
    fn report(&self, kind: &ItemKind, entry: &Entry, is_checked: bool) -> bool {
        if kind.role == Role::Bound {
            self.raise_bound(entry.value, is_checked, &entry.chain, &entry.lineage);
        }
        let holder = Holder::Solution(entry.item.clone());
        let credit = |gain| entry.lineage.credit(self.usual_gain.reward(gain));
        kind.role == Role::Solution && self.score.offer_solution(entry.value, holder, &entry.chain, credit)
    }

    /// `is_checked` is false for a claim, which no item proves, or only one with premises.
    pub fn raise_bound(&self, bound: f64, is_checked: bool, chain: &Chain, lineage: &Lineage) {
        let ceiling = self.model.ceiling;
        let bound = if bound > ceiling + CEILING_MARGIN * (1.0 + ceiling.abs()) { f64::INFINITY } else { bound };
        self.score.offer_bound(bound, is_checked, chain, |closed| lineage.credit(reward::for_bound(closed)));
    }
}
