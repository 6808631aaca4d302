//! Other good solutions, for users who want a choice.

use std::collections::{HashMap, HashSet};
use std::time::Instant;

use serde_json::Value;

use super::Shared;
use super::aftermath::GRACE;
use super::outcome::{Alternative, Occurrence, checked_objective};
use super::score::Holder;
use crate::api::erased::Role;

/// One part in this many of the time is kept for making the result.
const TIME_PER_MARGIN: u32 = 50;

impl Shared {
    /// Every solution in the memories, in the user's numbering.
    pub(super) fn remembered_answers(&self) -> Vec<Value> {
        let Some(board) = self.ready_board() else { return Vec::new() };
        let memories = board.memories.iter().filter(|memory| memory.kind.role == Role::Solution);
        let entries = memories.flat_map(|memory| memory.read().entries.clone());
        entries.map(|entry| self.instance.answer(&*board.model.model, &*entry.item)).collect()
    }

    /// The best distinct solutions other than `best`, best first, each checked against the instance.
    pub(super) fn alternatives(&self, best: &Value) -> Vec<Alternative> {
        let wanted = self.settings.solutions - 1;
        if wanted == 0 {
            return Vec::new();
        }
        let mut answers = self.instance.alternatives().variations(best, wanted);
        answers.extend(self.remembered_answers());
        let mut seen = HashSet::from([best.to_string()]);
        if matches!(self.score.best().map(|best| best.holder), Some(Holder::Answer(_))) {
            seen.extend(self.respelt(best).map(|same| same.to_string()));
        }
        let checked = |solution: Value| {
            Some(Alternative { objective: checked_objective(&*self.instance, &solution).ok()?, solution })
        };
        // Thousands of checks take long, and a user who has stopped the run is waiting.
        let began = Instant::now();
        let in_time = answers.into_iter().take_while(|_| !self.interrupt.is_cancelled() || began.elapsed() < GRACE);
        let distinct = in_time.filter(|answer| seen.insert(answer.to_string()));
        let mut alternatives: Vec<Alternative> = distinct.filter_map(checked).collect();
        alternatives.sort_by(|a, b| self.score.flip(a.objective).total_cmp(&self.score.flip(b.objective)));
        if self.instance.alternatives().must_differ_in_choices() {
            let mut seen = HashSet::from([self.instance.report().choices(best)]);
            alternatives.retain(|other| seen.insert(self.instance.report().choices(&other.solution)));
        }
        if let Some(share) = self.settings.min_difference.filter(|&share| share > 0.0) {
            alternatives = self.distant_alternatives(best, alternatives, share);
            alternatives.sort_by(|a, b| self.score.flip(a.objective).total_cmp(&self.score.flip(b.objective)));
        }
        alternatives.truncate(wanted);
        alternatives
    }

    /// An answer as the model gives it. One from a start may be spelt otherwise, as a `.sol` file has no names.
    fn respelt(&self, answer: &Value) -> Option<Value> {
        let model = &*self.ready_board()?.model.model;
        Some(self.instance.answer(model, &*self.instance.adopt(model, answer)?))
    }

    /// Asks the instance for one distant answer after another. Those from memory, best first, fill what is left.
    fn distant_alternatives(&self, best: &Value, remembered: Vec<Alternative>, share: f64) -> Vec<Alternative> {
        let wanted = self.settings.solutions - 1;
        let choices = |answer: &Value| self.instance.report().choices(answer).into_iter().collect::<HashSet<String>>();
        let lacks_enough =
            |a: &HashSet<String>, b: &HashSet<String>| a.difference(b).count() as f64 >= share * a.len() as f64 - 1e-9;
        let mut kept = vec![choices(best)];
        let mut is_new = |answer: &Value| {
            let own = choices(answer);
            let is_distant =
                kept.iter().all(|other| *other != own && lacks_enough(&own, other) && lacks_enough(other, &own));
            if is_distant {
                kept.push(own);
            }
            is_distant
        };
        let time = self.settings.alternatives_time.saturating_add(self.clock.remaining());
        let allowance = self.allowance(time - time / TIME_PER_MARGIN);
        let mut alternatives = Vec::new();
        let mut earlier = vec![best.clone()];
        while alternatives.len() < wanted && !allowance.remaining().is_zero() && earlier.len() <= 3 * wanted {
            let slice = self.allowance(allowance.remaining() / (wanted - alternatives.len()) as u32);
            let known = earlier.clone();
            let found = self.search_within(&slice, move |instance, slice| {
                instance.alternatives().distant_answer(&known, share, slice)
            });
            let Some(solution) = found else { break };
            let Ok(objective) = checked_objective(&*self.instance, &solution) else { break };
            earlier.push(solution.clone());
            if is_new(&solution) {
                alternatives.push(Alternative { objective, solution });
            }
        }
        let missing = wanted - alternatives.len();
        alternatives.extend(remembered.into_iter().filter(|other| is_new(&other.solution)).take(missing));
        alternatives
    }

    /// In how many of these solutions each choice occurs, commonest first.
    pub(super) fn occurrences<'a>(&self, solutions: impl Iterator<Item = &'a Value>) -> Vec<Occurrence> {
        let mut places = HashMap::new();
        let mut occurrences: Vec<Occurrence> = Vec::new();
        for name in solutions.flat_map(|solution| self.instance.report().choices(solution)) {
            let place = *places.entry(name.clone()).or_insert(occurrences.len());
            match occurrences.get_mut(place) {
                Some(occurrence) => occurrence.count += 1,
                None => occurrences.push(Occurrence { name, count: 1 }),
            }
        }
        occurrences.sort_by_key(|occurrence| std::cmp::Reverse(occurrence.count));
        occurrences
    }
}
