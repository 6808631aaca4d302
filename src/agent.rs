//! What a crate implements to add an agent.

pub(crate) mod context;
pub(crate) mod param;

use std::any::TypeId;
use std::marker::PhantomData;
use std::sync::Arc;

use crate::problem::erased::{Dynamic, cast};
use crate::{Item, Model, Problem};
use context::{Context, Turn};
use param::{Param, ParamSpec, ParamValue, Params};

/// One method at work on a model. It keeps its state between steps.
///
/// The [crate documentation](crate) has a whole example.
pub trait Agent<M: Model>: Send + 'static {
    /// Works for a few milliseconds: until [`Context::spend`] says to stop, or sooner.
    fn step(&mut self, model: &M, cx: &mut Context<M>) -> Step;
}

/// What an agent wants after a step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// Another step.
    Continue,
    /// No step until another agent writes to a memory that this one reads, or improves the incumbent.
    Sleep,
    /// No more steps.
    Done,
}

/// An agent with its model type erased.
pub(crate) type AnyAgent = Box<dyn FnMut(&Dynamic, &mut Turn) -> Step + Send>;
type Build = dyn Fn(&Dynamic, &Params) -> AnyAgent + Send + Sync;

/// A kind of agent in a [`Registry`](crate::Registry): the word after `kind =` in a team.
#[derive(Clone)]
pub struct AgentKind {
    pub(crate) name: &'static str,
    pub(crate) summary: &'static str,
    pub(crate) model: TypeId,
    pub(crate) problems: &'static [&'static str],
    pub(crate) needs: Vec<&'static str>,
    pub(crate) may_read: Vec<&'static str>,
    pub(crate) writes: Vec<&'static str>,
    pub(crate) exact: bool,
    pub(crate) first_step: u64,
    pub(crate) params: Vec<ParamSpec>,
    /// The constructor, or the cargo feature that this build lacks.
    pub(crate) build: Result<Arc<Build>, &'static str>,
}

impl AgentKind {
    /// Starts to describe the agents that `build` makes.
    pub fn define<M: Model, A: Agent<M>>(
        name: &'static str,
        summary: &'static str,
        build: impl Fn(&M, &Params) -> A + Send + Sync + 'static,
    ) -> AgentDefinition<M> {
        let build = move |model: &Dynamic, params: &Params| -> AnyAgent {
            let mut agent = build(cast(model), params);
            Box::new(move |model, turn| agent.step(cast(model), &mut Context::new(turn)))
        };
        AgentDefinition { kind: Self::bare::<M>(name, summary, Ok(Arc::new(build))), model: PhantomData }
    }

    /// Stands in for a kind that needs a cargo feature which is off. Built-in teams leave it
    /// out; a user's team that names it is told how to get it.
    pub fn missing<M: Model>(name: &'static str, feature: &'static str) -> Self {
        Self::bare::<M>(name, "not in this build", Err(feature))
    }

    fn bare<M: Model>(name: &'static str, summary: &'static str, build: Result<Arc<Build>, &'static str>) -> Self {
        Self {
            name,
            summary,
            model: TypeId::of::<M>(),
            problems: &[],
            needs: Vec::new(),
            may_read: Vec::new(),
            writes: Vec::new(),
            exact: false,
            first_step: 0,
            params: Vec::new(),
            build,
        }
    }

    pub(crate) fn serves(&self, problem: &Problem) -> bool {
        self.model == problem.model() && (self.problems.is_empty() || self.problems.contains(&problem.name))
    }

    pub(crate) fn readable(&self) -> Vec<&'static str> {
        [&self.needs[..], &self.may_read].concat()
    }

    /// The constructor, or how to get it.
    pub(crate) fn constructor(&self) -> Result<&Arc<Build>, String> {
        self.build.as_ref().map_err(|feature| {
            format!(
                "the agent kind `{}` needs the cargo feature `{feature}`: \
                 build with `--features {feature}`, as `make install` does",
                self.name
            )
        })
    }
}

/// An [`AgentKind`] being described. Teams are checked against what it declares.
#[must_use]
pub struct AgentDefinition<M> {
    kind: AgentKind,
    model: PhantomData<M>,
}

impl<M: Model> AgentDefinition<M> {
    /// It cannot work without a memory of `T` to read.
    pub fn reads<T: Item<M>>(mut self) -> Self {
        self.kind.needs.push(T::KIND);
        self
    }

    /// It uses a memory of `T` if the team gives it one.
    pub fn may_read<T: Item<M>>(mut self) -> Self {
        self.kind.may_read.push(T::KIND);
        self
    }

    /// It writes `T`.
    pub fn writes<T: Item<M>>(mut self) -> Self {
        self.kind.writes.push(T::KIND);
        self
    }

    /// It may call [`Context::claim_bound`]. Nothing can check a claim, so this is a promise.
    pub fn exact(mut self) -> Self {
        self.kind.exact = true;
        self
    }

    /// It lets the team take this many steps first, unless no other agent has work. This is for
    /// methods whose start is dear, so that easy instances never pay for it.
    pub fn starts_after(mut self, steps: u64) -> Self {
        self.kind.first_step = steps;
        self
    }

    /// It serves only these of the problems that share its model.
    pub fn only_for(mut self, problems: &'static [&'static str]) -> Self {
        self.kind.problems = problems;
        self
    }

    /// It takes this key in `params`.
    pub fn param<T: ParamValue>(mut self, param: &Param<T>) -> Self {
        self.kind.params.push(param.spec.clone());
        self
    }
}

impl<M> From<AgentDefinition<M>> for AgentKind {
    fn from(definition: AgentDefinition<M>) -> Self {
        definition.kind
    }
}
