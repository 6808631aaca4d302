//! What a crate implements to add a problem.

use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Alternatives, Certifiable, Former, Granularity, Premise, Report};

/// What [`Instance::annex`] gives: any JSON.
pub type Annex = serde_json::Value;

/// A problem as the user stated it. It is the judge of every final answer.
///
/// Its serde form is what remote workers receive and what ties a checkpoint to its instance.
pub trait Instance: Serialize + DeserializeOwned + Send + Sync + 'static {
    /// What the team works on, after presolve.
    type Model: Model;
    /// A solution in the user's numbering: the `solution` field of a result.
    type Answer: Serialize + DeserializeOwned;

    /// The name under which the problem is registered.
    fn problem(&self) -> &str;

    /// The registered problem whose model and default team solve it, where options or its form
    /// make that another than [`problem`](Self::problem).
    fn solved_as(&self) -> &str {
        self.problem()
    }

    /// The size in a few words, such as `1000 sets, 200 elements`.
    fn describe(&self) -> String;

    /// Checks an answer from scratch, and gives its objective or says what is wrong.
    fn check(&self, answer: &Self::Answer) -> Result<f64, String>;

    /// Builds the model, or says why there is no solution. It must give the same model each
    /// time, as workers and resumed runs repeat it.
    fn presolve(self: &Arc<Self>) -> Result<Self::Model, String>;

    /// The model as it was when checkpoints had this format version, for a run that resumes from
    /// one: its items are in that model's terms. Only a problem whose presolve has changed needs it.
    fn presolve_as_of(self: &Arc<Self>, _checkpoint_version: u32) -> Result<Self::Model, String> {
        self.presolve()
    }

    /// The serde form that an earlier release gave this instance, if that differs, so that its checkpoints open.
    fn former(&self) -> Option<Former> {
        None
    }

    /// What only its reports use, and its serde form leaves out. A packed problem, as Python pickles it, keeps this too.
    fn annex(&self) -> Annex {
        Annex::Null
    }

    /// Takes back what [`annex`](Self::annex) gave.
    fn set_annex(&mut self, _annex: Annex) {}

    /// Translates a solution of the model for the user.
    fn answer(&self, model: &Self::Model, solution: &<Self::Model as Model>::Solution) -> Self::Answer;

    /// Turns an earlier answer, perhaps to slightly different data, into a solution of the model.
    fn adopt(&self, _model: &Self::Model, _answer: &Self::Answer) -> Option<<Self::Model as Model>::Solution> {
        None
    }

    /// Whether the model has variables of its own that can make a solution cost more than its answer does. Each
    /// new best solution is then [adopted](Self::adopt) afresh from its answer, which must set those at their best.
    /// A starting answer loses any helpers that it lists by way of [`Certifiable::to_ones`] and back.
    fn has_helpers(&self) -> bool {
        false
    }

    /// A quick answer, for instances whose presolve would keep the user waiting.
    fn first_answer(&self) -> Option<Self::Answer> {
        None
    }

    /// Whether more is better. Models always minimise, so such a model negates the objective.
    fn maximises(&self) -> bool {
        false
    }

    /// The step between objective values, by which bounds round up.
    fn granularity(&self) -> Granularity {
        Granularity::NONE
    }

    /// How it and its answers are shown to people. Without one, an answer has only its JSON.
    fn report(&self) -> &dyn Report<Self::Answer> {
        &()
    }

    /// How to find other good answers. Without one, they are those that the memories hold.
    fn alternatives(&self) -> &dyn Alternatives<Self::Answer> {
        &()
    }

    /// How a certificate states it, if one can.
    fn certifiable(&self) -> Option<&dyn Certifiable<Self::Answer>> {
        None
    }
}

/// The minimisation problem that agents see. Its optimum is that of its instance.
pub trait Model: Sized + Send + Sync + 'static {
    /// What `primal` memories hold.
    type Solution: Item<Self>;

    /// How many items a memory holds when the team does not say.
    fn capacity(&self) -> usize {
        50
    }

    /// A lower bound that presolve has proved.
    fn floor(&self) -> f64 {
        f64::NEG_INFINITY
    }

    /// A cost that no solution exceeds, so that a higher bound proves there is none.
    fn ceiling(&self) -> f64 {
        f64::INFINITY
    }

    /// A solution that presolve has found.
    fn known_solution(&self) -> Option<Self::Solution> {
        None
    }

    /// If a checked solution shows that the cost falls without end: how, in the user's words. The run then ends as
    /// [`Unbounded`](crate::Status::Unbounded).
    fn unbounded_by(&self, _solution: &Self::Solution) -> Option<String> {
        None
    }
}

/// Something a memory holds: a solution, a dual vector, a cut, or a kind of your own.
pub trait Item<M>: Serialize + DeserializeOwned + Send + Sync + 'static {
    /// The word after `holds =` in a team. A model's solution uses `primal`.
    const KIND: &'static str;

    /// Whether the value that [`check`](Self::check) gives is a lower bound for the whole model.
    const PROVES_BOUND: bool = false;

    /// The policy by which a full memory of these drops one, when the team does not say.
    const DESTROY: &'static str = "favor-worst";

    /// How many of these a memory holds when the team does not say, if that is not the [model's](Model::capacity)
    /// number.
    fn capacity(_model: &M) -> Option<usize> {
        None
    }

    /// Recomputes the item's value, trusting nothing in it, or says why it is invalid.
    /// Solutions rank by lowest value, all other items by highest.
    fn check(&self, model: &M) -> Result<f64, String>;

    /// Whatever its [check](Self::check) has had to take on trust. A bound that rests on any is only a claim.
    fn premises(&self, _model: &M) -> Vec<Box<dyn Premise<M>>>
    where
        M: Model,
    {
        Vec::new()
    }

    /// Equal for equal items, so that memories can refuse duplicates.
    /// See [`fingerprint`](crate::fingerprint).
    fn fingerprint(&self) -> u64;

    /// How unlike another item this is, for `most-similar`. Without it, values are compared.
    fn distance(&self, _other: &Self) -> Option<f64> {
        None
    }
}
