//! What an instance does with its answers, done with their JSON.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::{Allowance, Alternatives, Certifiable, Conflict, Drawing, Formula, Proof, Report, Sheet};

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

    fn sheet(&self, answer: &Value) -> Option<Sheet> {
        self.0.sheet(&parse(answer).ok()?)
    }

    fn table_names(&self) -> &'static [&'static str] {
        self.0.table_names()
    }

    fn table(&self, name: &str, answers: &[Value]) -> Option<Sheet> {
        self.0.table(name, &parse_all(answers)?)
    }

    fn drawing(&self, answer: &Value) -> Option<Drawing> {
        self.0.drawing(&parse(answer).ok()?)
    }

    fn summary(&self, answer: &Value) -> (Vec<String>, Option<Sheet>) {
        parse(answer).map(|answer| self.0.summary(&answer)).unwrap_or_default()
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

    fn left_out(&self, answer: &Value, most: usize) -> Vec<(String, &'static str)> {
        parse(answer).map(|answer| self.0.left_out(&answer, most)).unwrap_or_default()
    }

    fn trade_off(&self, answer: &Value) -> Option<[(&'static str, f64); 2]> {
        self.0.trade_off(&parse(answer).ok()?)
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
