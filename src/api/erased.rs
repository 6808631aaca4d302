//! Instances, models and items with their types erased, so that one runtime serves every problem.

mod json;

use std::any::{Any, TypeId};
use std::io::Write;
use std::sync::Arc;

use json::{AsJson, parse, to_json};
use serde_json::Value;
use serde_json::value::RawValue;

use super::premise::AnyPremise;
use crate::{Alternatives, Certifiable, Description, Former, Granularity, Instance, Item, Model, Report, Wording};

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
    pub unbounded_by: fn(model: &Dynamic, solution: &Dynamic) -> Option<String>,
}

pub(crate) trait AnyInstance: Send + Sync {
    fn problem(&self) -> &str;
    fn solved_as(&self) -> &str;
    fn describe(&self) -> String;
    fn maximises(&self) -> bool;
    fn granularity(&self) -> Granularity;
    fn model_type(&self) -> TypeId;
    fn check(&self, answer: &Value) -> Result<f64, String>;
    fn first_answer(&self) -> Option<Value>;
    fn presolve(self: Arc<Self>, checkpoint_version: u32) -> Result<AnyModel, String>;
    fn former(&self) -> Option<Former>;
    fn annex(&self) -> Value;
    fn answer(&self, model: &Dynamic, solution: &Dynamic) -> Value;
    fn parses(&self, answer: &Value) -> Result<(), String>;
    fn adopt(&self, model: &Dynamic, answer: &Value) -> Option<Arc<Dynamic>>;
    /// The solution as its own answer gives it, where the instance has helpers.
    fn restate(&self, model: &Dynamic, solution: &Dynamic) -> Option<Arc<Dynamic>>;
    /// A checked answer without any helpers that it lists.
    fn without_helpers(&self, answer: Value) -> Value;
    fn report(&self) -> Box<dyn Report<Value> + '_>;
    fn wording(&self) -> Wording;

    fn description(&self, answer: &Value, alternatives: &[&Value]) -> Option<Description<'_>>;
    fn alternatives(&self) -> Box<dyn Alternatives<Value> + '_>;
    fn certifiable(&self) -> Result<Box<dyn Certifiable<Value> + '_>, String>;
    fn encode(&self, out: &mut dyn Write) -> serde_json::Result<()>;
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
        Instance::check(self, &parse::<I::Answer>(answer)?)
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
            unbounded_by: |model, solution| cast::<I::Model>(model).unbounded_by(cast(solution)),
            model: Arc::new(model),
        })
    }

    fn former(&self) -> Option<Former> {
        Instance::former(self)
    }

    fn annex(&self) -> Value {
        Instance::annex(self)
    }

    fn answer(&self, model: &Dynamic, solution: &Dynamic) -> Value {
        to_json(Instance::answer(self, cast(model), cast::<Solution<I>>(solution)))
    }

    fn parses(&self, answer: &Value) -> Result<(), String> {
        parse::<I::Answer>(answer).map(drop)
    }

    fn adopt(&self, model: &Dynamic, answer: &Value) -> Option<Arc<Dynamic>> {
        Some(Arc::new(Instance::adopt(self, cast(model), &parse::<I::Answer>(answer).ok()?)?))
    }

    fn restate(&self, model: &Dynamic, solution: &Dynamic) -> Option<Arc<Dynamic>> {
        let answer = self.has_helpers().then(|| Instance::answer(self, cast(model), cast::<Solution<I>>(solution)))?;
        Some(Arc::new(Instance::adopt(self, cast(model), &answer)?))
    }

    fn without_helpers(&self, answer: Value) -> Value {
        match AnyInstance::certifiable(self) {
            Ok(formula) if self.has_helpers() => formula.answer_of_ones(formula.to_ones(&answer)),
            _ => answer,
        }
    }

    fn report(&self) -> Box<dyn Report<Value> + '_> {
        Box::new(AsJson(Instance::report(self)))
    }

    fn wording(&self) -> Wording {
        Instance::report(self).wording().unwrap_or_else(|| {
            let question = format!("{}, {}", Instance::problem(self), Instance::describe(self));
            Wording::new(question, if Instance::maximises(self) { "value" } else { "cost" }, ["choice", "choices"])
        })
    }

    fn description(&self, answer: &Value, alternatives: &[&Value]) -> Option<Description<'_>> {
        let alternatives = alternatives.iter().map(|other| parse(other).ok()).collect::<Option<_>>()?;
        Instance::report(self).description(parse(answer).ok()?, alternatives)
    }

    fn alternatives(&self) -> Box<dyn Alternatives<Value> + '_> {
        Box::new(AsJson(Instance::alternatives(self)))
    }

    fn certifiable(&self) -> Result<Box<dyn Certifiable<Value> + '_>, String> {
        let own =
            Instance::certifiable(self).ok_or_else(|| format!("{} has no certificate", Instance::problem(self)))?;
        Ok(Box::new(AsJson(own)))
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
    pub destroy: &'static str,
    pub capacity: fn(model: &Dynamic) -> Option<usize>,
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
            destroy: T::DESTROY,
            capacity: |model| T::capacity(cast(model)),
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
