//! Tests what items take on trust against the solutions of a run, whichever of the two comes first.

use std::collections::{HashMap, HashSet, VecDeque};
use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::RwLock;

use super::board::Board;
use super::score::Holder;
use crate::api::erased::{Dynamic, Role};
use crate::api::premise::AnyPremise;

/// A new best solution is tested against this many of the latest premises. More would take much memory.
const MOST_KEPT: usize = 10_000;
/// Any other is tested against this many, as a step may write hundreds.
const LATEST: usize = 64;

struct Admitted {
    premise: Box<dyn AnyPremise>,
    fingerprint: u64,
    /// The agent that first wrote an item with it.
    author: String,
}

#[derive(Default)]
struct Record {
    admitted: VecDeque<Admitted>,
    fingerprints: HashSet<u64>,
    /// Those on which bounds and searches may rest.
    sources_in_use: HashSet<String>,
    /// Each source that has been shown wrong, and how.
    refuted: HashMap<String, String>,
}

#[derive(Default)]
pub(crate) struct Premises {
    /// Most runs have none, and then take no lock.
    has_any: AtomicBool,
    record: RwLock<Record>,
}

impl Premises {
    pub fn has_refuted_any(&self) -> bool {
        !self.record.read().refuted.is_empty()
    }
}

impl Board {
    /// Takes the premises of an item, unless one rules out a solution or comes from a source that has done so.
    pub(super) fn admit(&self, premises: Vec<Box<dyn AnyPremise>>, author: &str) -> Result<(), String> {
        for premise in premises {
            let (source, fingerprint) = (premise.source(), premise.fingerprint());
            let is_known = self.premises.record.read().fingerprints.contains(&fingerprint);
            if let Some(cost) = if is_known { None } else { self.counterexample(&*premise) } {
                self.refute(source.clone(), author, cost);
            }
            let mut record = self.premises.record.write();
            if let Some(cause) = record.refuted.get(&source) {
                return Err(cause.clone());
            }
            record.sources_in_use.insert(source);
            if record.fingerprints.insert(fingerprint) {
                record.admitted.push_back(Admitted { premise, fingerprint, author: author.to_owned() });
                self.premises.has_any.store(true, Ordering::Release);
            }
            if record.admitted.len() > MOST_KEPT
                && let Some(oldest) = record.admitted.pop_front()
            {
                record.fingerprints.remove(&oldest.fingerprint);
            }
        }
        Ok(())
    }

    /// The cost of a solution that a premise rules out: one that the run holds, or one of its own challengers.
    fn counterexample(&self, premise: &dyn AnyPremise) -> Option<f64> {
        let model = &*self.model.model;
        let excluded_cost = |solution: &Dynamic| {
            self.check(&self.solution_kind, solution).ok().filter(|&cost| premise.excludes(model, solution, cost))
        };
        let in_memories = self.memories.iter().filter(|memory| memory.kind.role == Role::Solution).find_map(|memory| {
            let entries = &memory.read().entries;
            entries.iter().find(|entry| premise.excludes(model, &*entry.item, entry.value)).map(|entry| entry.value)
        });
        in_memories
            .or_else(|| match self.score.best()?.holder {
                Holder::Solution(best) => excluded_cost(&*best),
                Holder::Answer(_) => None,
            })
            .or_else(|| premise.challengers(model).iter().find_map(|solution| excluded_cost(&**solution)))
    }

    /// Tests a checked solution against the premises that came before it.
    pub(super) fn challenge(&self, solution: &Dynamic, cost: f64) {
        if !self.premises.has_any.load(Ordering::Acquire) {
            return;
        }
        let most = if cost < self.score.incumbent() { MOST_KEPT } else { LATEST };
        let excluding = |admitted: &&Admitted| admitted.premise.excludes(&*self.model.model, solution, cost);
        let culprit = |admitted: &Admitted| (admitted.premise.source(), admitted.author.clone());
        let record = self.premises.record.read();
        let culprits: Vec<_> = record.admitted.iter().rev().take(most).filter(excluding).map(culprit).collect();
        drop(record);
        for (source, author) in culprits {
            self.refute(source, &author, cost);
        }
    }

    /// One false statement shows that its source is wrong, so none of its others is believed either.
    fn refute(&self, source: String, author: &str, cost: f64) {
        let mut record = self.premises.record.write();
        if record.refuted.contains_key(&source) {
            return;
        }
        let objective = self.score.flip(cost);
        let cause = format!("{source} is wrong: `{author}` used it to rule out a solution of objective {objective}");
        record.refuted.insert(source.clone(), cause.clone());
        record.admitted.retain(|admitted| admitted.premise.source() != source);
        if !record.sources_in_use.contains(&source) {
            return;
        }
        self.score.distrust_claims();
        self.score
            .warn(format!("{cause}. The exact agents may have relied on it, so from now on only checked bounds count"));
        for memory in self.memories.iter().filter(|memory| memory.kind.role != Role::Solution) {
            let (premises, model, source) = (memory.kind.premises, self.model.model.clone(), source.clone());
            memory.purge(move |entry| premises(&*entry.item, &*model).iter().any(|premise| premise.source() == source));
        }
    }
}
