//! Other good solutions, for users who want a choice.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use super::Shared;
use super::outcome::{Alternative, Occurrence, checked_objective};
use crate::api::erased::Role;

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
        let mut answers = self.instance.variations(best, wanted);
        answers.extend(self.remembered_answers());
        let mut seen = HashSet::from([best.to_string()]);
        let checked = |solution: Value| {
            Some(Alternative { objective: checked_objective(&*self.instance, &solution).ok()?, solution })
        };
        let distinct = answers.into_iter().filter(|answer| seen.insert(answer.to_string()));
        let mut alternatives: Vec<Alternative> = distinct.filter_map(checked).collect();
        alternatives.sort_by(|a, b| self.score.flip(a.objective).total_cmp(&self.score.flip(b.objective)));
        alternatives.truncate(wanted);
        alternatives
    }

    /// In how many of these solutions each choice occurs, commonest first.
    pub(super) fn occurrences<'a>(&self, solutions: impl Iterator<Item = &'a Value>) -> Vec<Occurrence> {
        let mut places = HashMap::new();
        let mut occurrences: Vec<Occurrence> = Vec::new();
        for name in solutions.flat_map(|solution| self.instance.choices(solution)) {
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
