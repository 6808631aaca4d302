//! What an instance does with its answers, done with their JSON.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::api::source::Source;
use crate::{Allowance, Alternatives, Certifiable, Conflict, Formula, Proof, Report, Sheet};

pub(super) struct AsJson<'a, T: ?Sized>(pub &'a T);

pub(super) fn parse<A: DeserializeOwned>(answer: &Value) -> Result<A, String> {
    A::deserialize(answer).map_err(|error| format!("the solution is malformed: {error}"))
}

fn parse_all<A: DeserializeOwned>(answers: &[Value]) -> Option<Vec<A>> {
    answers.iter().map(|answer| parse(answer).ok()).collect()
}

pub(super) fn to_json(answer: impl Serialize) -> Value {
    // An answer that JSON cannot hold fails the final check, which reports it.
    serde_json::to_value(answer).unwrap_or_default()
}

/// The wording and the description are asked of the erased instance itself, from which they borrow.
impl<A: Serialize + DeserializeOwned> Report<Value> for AsJson<'_, dyn Report<A> + '_> {
    fn sample(&self) -> Vec<String> {
        self.0.sample()
    }

    fn conflict(&self, allowance: &Allowance) -> Option<Conflict> {
        self.0.conflict(allowance)
    }

    fn renders(&self) -> &'static [&'static str] {
        self.0.renders()
    }

    fn audit(&self, answer: &Value) -> Vec<String> {
        parse(answer).map(|answer| self.0.audit(&answer)).unwrap_or_default()
    }

    fn compare(&self, before: &Value, after: &Value) -> Option<(String, Sheet)> {
        self.0.compare(&parse(before).ok()?, &parse(after).ok()?)
    }

    fn read_answer(&self, table: &Source) -> crate::Result<Value> {
        self.0.read_answer(table).map(to_json)
    }

    fn solution_text(&self, answer: &Value) -> Option<String> {
        self.0.solution_text(&parse(answer).ok()?)
    }

    fn parse_solution(&self, text: &str) -> Result<Value, String> {
        self.0.parse_solution(text).map(to_json)
    }

    fn choices(&self, answer: &Value) -> Vec<String> {
        parse(answer).map(|answer| self.0.choices(&answer)).unwrap_or_default()
    }

    fn export(&self, format: &str) -> Result<String, String> {
        self.0.export(format)
    }
}

impl<A: Serialize + DeserializeOwned> Alternatives<Value> for AsJson<'_, dyn Alternatives<A> + '_> {
    fn variations(&self, answer: &Value, count: usize) -> Vec<Value> {
        parse(answer).iter().flat_map(|answer| self.0.variations(answer, count)).map(to_json).collect()
    }

    fn usual_difference(&self) -> f64 {
        self.0.usual_difference()
    }

    fn must_differ_in_choices(&self) -> bool {
        self.0.must_differ_in_choices()
    }

    fn has_tie_break(&self) -> bool {
        self.0.has_tie_break()
    }

    fn break_tie(&self, answer: &Value, allowance: &Allowance) -> Option<Value> {
        self.0.break_tie(&parse(answer).ok()?, allowance).map(to_json)
    }

    fn distant_answer(&self, earlier: &[Value], share: f64, allowance: &Allowance) -> Option<Value> {
        self.0.distant_answer(&parse_all(earlier)?, share, allowance).map(to_json)
    }
}

impl<A: Serialize + DeserializeOwned> Certifiable<Value> for AsJson<'_, dyn Certifiable<A> + '_> {
    fn formula(&self) -> Result<Formula, String> {
        self.0.formula()
    }

    fn to_ones(&self, answer: &Value) -> Vec<u32> {
        parse(answer).map(|answer| self.0.to_ones(&answer)).unwrap_or_default()
    }

    fn answer_of_ones(&self, ones: Vec<u32>) -> Value {
        to_json(self.0.answer_of_ones(ones))
    }

    fn log_refutation(&self, proof: &Proof) {
        self.0.log_refutation(proof);
    }
}
