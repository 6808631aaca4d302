//! Instances, models and items with their types erased, so that one runtime serves every problem.

use std::any::{Any, TypeId};
use std::io::Write;
use std::sync::Arc;

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::premise::AnyPremise;
use crate::{Allowance, Conflict, Drawing, Former, Formula, Granularity, Instance, Item, Model, Proof, Sheet};

pub(crate) type Dynamic = dyn Any + Send + Sync;
type Solution<I> = <<I as Instance>::Model as Model>::Solution;

/// The registry pairs values with functions by `TypeId`, so a mismatch is a bug here.
pub(crate) fn cast<T: 'static>(value: &Dynamic) -> &T {
    value.downcast_ref().expect("a value reached code for another type")
}

pub(crate) struct AnyModel {
    pub model: Arc<Dynamic>,
    pub capacity: usize,
    pub floor: f64,
    pub ceiling: f64,
    pub known_solution: Option<Arc<Dynamic>>,
}

pub(crate) trait AnyInstance: Send + Sync {
    fn problem(&self) -> &str;
    fn solved_as(&self) -> &str;
    fn describe(&self) -> String;
    fn sample(&self) -> Vec<String>;
    fn maximises(&self) -> bool;
    fn granularity(&self) -> Granularity;
    fn model_type(&self) -> TypeId;
    fn check(&self, answer: &Value) -> Result<f64, String>;
    fn first_answer(&self) -> Option<Value>;
    fn conflict(&self, allowance: &Allowance) -> Option<Conflict>;
    fn presolve(self: Arc<Self>, checkpoint_version: u32) -> Result<AnyModel, String>;
    fn former(&self) -> Option<Former>;
    fn answer(&self, model: &Dynamic, solution: &Dynamic) -> Value;
    fn parses(&self, answer: &Value) -> Result<(), String>;
    fn adopt(&self, model: &Dynamic, answer: &Value) -> Option<Arc<Dynamic>>;
    /// The solution as its own answer gives it, where the instance has helpers.
    fn restate(&self, model: &Dynamic, solution: &Dynamic) -> Option<Arc<Dynamic>>;
    /// A checked answer without any helpers that it lists.
    fn without_helpers(&self, answer: Value) -> Value;
    fn renders(&self) -> &'static [&'static str];
    fn sheet(&self, answer: &Value) -> Option<Sheet>;
    fn table_names(&self) -> &'static [&'static str];
    fn table(&self, name: &str, answers: &[&Value]) -> Option<Sheet>;
    fn drawing(&self, answer: &Value) -> Option<Drawing>;
    fn summary(&self, answer: &Value) -> (Vec<String>, Option<Sheet>);
    fn solution_text(&self, answer: &Value) -> Option<String>;
    fn parse_solution(&self, text: &str) -> Result<Value, String>;
    fn choices(&self, answer: &Value) -> Vec<String>;
    fn left_out(&self, answer: &Value, most: usize) -> Vec<(String, &'static str)>;
    fn variations(&self, answer: &Value, count: usize) -> Vec<Value>;
    fn usual_difference(&self) -> f64;
    fn distant_answer(&self, earlier: &[Value], share: f64, allowance: &Allowance) -> Option<Value>;
    fn trade_off(&self, answer: &Value) -> Option<[(&'static str, f64); 2]>;
    fn formula(&self) -> Result<Formula, String>;
    fn to_ones(&self, answer: &Value) -> Option<Vec<u32>>;
    fn answer_of_ones(&self, ones: Vec<u32>) -> Option<Value>;
    fn log_refutation(&self, proof: &Proof);
    fn export(&self, format: &str) -> Result<String, String>;
    fn encode(&self, out: &mut dyn Write) -> serde_json::Result<()>;
}

fn parse<I: Instance>(answer: &Value) -> Result<I::Answer, String> {
    I::Answer::deserialize(answer).map_err(|error| format!("the solution is malformed: {error}"))
}

fn to_json(answer: impl serde::Serialize) -> Value {
    // An answer that JSON cannot hold fails the final check, which reports it.
    serde_json::to_value(answer).unwrap_or_default()
}

impl<I: Instance> AnyInstance for I {
    fn problem(&self) -> &str {
        Instance::problem(self)
    }

    fn solved_as(&self) -> &str {
        Instance::solved_as(self)
    }

    fn describe(&self) -> String {
        Instance::describe(self)
    }

    fn sample(&self) -> Vec<String> {
        Instance::sample(self)
    }

    fn maximises(&self) -> bool {
        Instance::maximises(self)
    }

    fn granularity(&self) -> Granularity {
        Instance::granularity(self)
    }

    fn model_type(&self) -> TypeId {
        TypeId::of::<I::Model>()
    }

    fn check(&self, answer: &Value) -> Result<f64, String> {
        Instance::check(self, &parse::<I>(answer)?)
    }

    fn conflict(&self, allowance: &Allowance) -> Option<Conflict> {
        Instance::conflict(self, allowance)
    }

    fn first_answer(&self) -> Option<Value> {
        Instance::first_answer(self).map(to_json)
    }

    fn presolve(self: Arc<Self>, checkpoint_version: u32) -> Result<AnyModel, String> {
        let model = Instance::presolve_as_of(&self, checkpoint_version)?;
        Ok(AnyModel {
            capacity: model.capacity(),
            floor: model.floor(),
            ceiling: model.ceiling(),
            known_solution: model.known_solution().map(|solution| Arc::new(solution) as _),
            model: Arc::new(model),
        })
    }

    fn former(&self) -> Option<Former> {
        Instance::former(self)
    }

    fn answer(&self, model: &Dynamic, solution: &Dynamic) -> Value {
        to_json(Instance::answer(self, cast(model), cast::<Solution<I>>(solution)))
    }

    fn parses(&self, answer: &Value) -> Result<(), String> {
        parse::<I>(answer).map(drop)
    }

    fn adopt(&self, model: &Dynamic, answer: &Value) -> Option<Arc<Dynamic>> {
        Some(Arc::new(Instance::adopt(self, cast(model), &parse::<I>(answer).ok()?)?))
    }

    fn restate(&self, model: &Dynamic, solution: &Dynamic) -> Option<Arc<Dynamic>> {
        let answer = self.has_helpers().then(|| Instance::answer(self, cast(model), cast::<Solution<I>>(solution)))?;
        Some(Arc::new(Instance::adopt(self, cast(model), &answer)?))
    }

    fn without_helpers(&self, answer: Value) -> Value {
        let ones = self.has_helpers().then(|| AnyInstance::to_ones(self, &answer)).flatten();
        ones.and_then(|ones| AnyInstance::answer_of_ones(self, ones)).unwrap_or(answer)
    }

    fn renders(&self) -> &'static [&'static str] {
        Instance::renders(self)
    }

    fn sheet(&self, answer: &Value) -> Option<Sheet> {
        Instance::sheet(self, &parse::<I>(answer).ok()?)
    }

    fn table_names(&self) -> &'static [&'static str] {
        Instance::table_names(self)
    }

    fn table(&self, name: &str, answers: &[&Value]) -> Option<Sheet> {
        Instance::table(self, name, &answers.iter().map(|answer| parse::<I>(answer).ok()).collect::<Option<Vec<_>>>()?)
    }

    fn drawing(&self, answer: &Value) -> Option<Drawing> {
        Instance::drawing(self, &parse::<I>(answer).ok()?)
    }

    fn summary(&self, answer: &Value) -> (Vec<String>, Option<Sheet>) {
        parse::<I>(answer).map(|answer| Instance::summary(self, &answer)).unwrap_or_default()
    }

    fn solution_text(&self, answer: &Value) -> Option<String> {
        Instance::solution_text(self, &parse::<I>(answer).ok()?)
    }

    fn parse_solution(&self, text: &str) -> Result<Value, String> {
        Instance::parse_solution(self, text).map(to_json)
    }

    fn choices(&self, answer: &Value) -> Vec<String> {
        parse::<I>(answer).map(|answer| Instance::choices(self, &answer)).unwrap_or_default()
    }

    fn variations(&self, answer: &Value, count: usize) -> Vec<Value> {
        let variations = parse::<I>(answer).map(|answer| Instance::variations(self, &answer, count));
        variations.unwrap_or_default().into_iter().map(to_json).collect()
    }

    fn left_out(&self, answer: &Value, most: usize) -> Vec<(String, &'static str)> {
        parse::<I>(answer).map(|answer| Instance::left_out(self, &answer, most)).unwrap_or_default()
    }

    fn usual_difference(&self) -> f64 {
        Instance::usual_difference(self)
    }

    fn distant_answer(&self, earlier: &[Value], share: f64, allowance: &Allowance) -> Option<Value> {
        let earlier: Vec<I::Answer> = earlier.iter().map(|answer| parse::<I>(answer).ok()).collect::<Option<_>>()?;
        Instance::distant_answer(self, &earlier, share, allowance).map(to_json)
    }

    fn trade_off(&self, answer: &Value) -> Option<[(&'static str, f64); 2]> {
        Instance::trade_off(self, &parse::<I>(answer).ok()?)
    }

    fn formula(&self) -> Result<Formula, String> {
        Instance::formula(self)
    }

    fn to_ones(&self, answer: &Value) -> Option<Vec<u32>> {
        Some(Instance::to_ones(self, &parse::<I>(answer).ok()?))
    }

    fn answer_of_ones(&self, ones: Vec<u32>) -> Option<Value> {
        Instance::answer_of_ones(self, ones).map(to_json)
    }

    fn log_refutation(&self, proof: &Proof) {
        Instance::log_refutation(self, proof);
    }

    fn export(&self, format: &str) -> Result<String, String> {
        Instance::export(self, format)
    }

    fn encode(&self, out: &mut dyn Write) -> serde_json::Result<()> {
        serde_json::to_writer(out, self)
    }
}

/// What an item's value means to the run.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Solution,
    Bound,
    Other,
}

/// The functions of one [`Item`] type.
#[derive(Clone, Copy)]
pub(crate) struct ItemKind {
    pub name: &'static str,
    pub model: TypeId,
    pub item: TypeId,
    pub role: Role,
    pub check: fn(item: &Dynamic, model: &Dynamic) -> Result<f64, String>,
    pub premises: fn(item: &Dynamic, model: &Dynamic) -> Vec<Box<dyn AnyPremise>>,
    pub fingerprint: fn(&Dynamic) -> u64,
    pub distance: fn(&Dynamic, &Dynamic) -> Option<f64>,
    pub encode: fn(&Dynamic) -> serde_json::Result<Box<RawValue>>,
    pub decode: fn(&RawValue) -> serde_json::Result<Arc<Dynamic>>,
}

impl ItemKind {
    /// Lower is better.
    pub fn rank_key(&self, value: f64) -> f64 {
        if self.role == Role::Solution { value } else { -value }
    }

    pub fn of<M: Model, T: Item<M>>() -> Self {
        let role = match TypeId::of::<T>() == TypeId::of::<M::Solution>() {
            true => Role::Solution,
            false if T::PROVES_BOUND => Role::Bound,
            false => Role::Other,
        };
        Self {
            name: T::KIND,
            model: TypeId::of::<M>(),
            item: TypeId::of::<T>(),
            role,
            check: |item, model| cast::<T>(item).check(cast(model)),
            premises: |item, model| {
                cast::<T>(item).premises(cast(model)).into_iter().map(|premise| Box::new(premise) as _).collect()
            },
            fingerprint: |item| cast::<T>(item).fingerprint(),
            distance: |a, b| cast::<T>(a).distance(cast(b)),
            encode: |item| serde_json::value::to_raw_value(cast::<T>(item)),
            decode: |json| Ok(Arc::new(serde_json::from_str::<T>(json.get())?)),
        }
    }
}
