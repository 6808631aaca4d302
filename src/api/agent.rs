//! What a crate implements to add an agent.

use std::any::TypeId;
use std::marker::PhantomData;
use std::sync::Arc;

use futures::future::BoxFuture;

use super::context::{Context, Link};
use super::erased::{Dynamic, cast};
use super::param::{Param, ParamSpec, ParamValue, Params};
use crate::{Item, Model, Rng, Role};

/// One method at work on a model. It keeps its state between steps.
///
/// The [crate documentation](crate) has a whole example.
pub trait Agent<M: Model>: Send + 'static {
    /// Works for a few milliseconds: until [`Context::spend`] says to stop, or sooner.
    fn step(&mut self, model: &M, cx: &mut Context<M>) -> Step;
}

/// An agent that awaits something outside the team: a service, a database, a timer.
///
/// It holds no core while it waits. It runs within the run's own tokio runtime, so tokio's sockets
/// and timers work whether or not the caller has a runtime. The end of the run cancels its step.
pub trait AsyncAgent<M: Model>: Send + 'static {
    /// Like [`Agent::step`]. Write it as an `async fn`.
    fn step(&mut self, model: &M, cx: &mut Context<'_, '_, M>) -> impl Future<Output = Step> + Send;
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

/// An agent of either sort, with its model type erased.
pub(crate) trait AnyAgent: Send {
    fn step<'s>(&'s mut self, model: &'s Dynamic, link: &'s mut dyn Link, rng: &'s mut Rng) -> BoxFuture<'s, Step>;
}

struct Erased<A, M>(A, PhantomData<M>);

impl<M: Model, A: AsyncAgent<M>> AnyAgent for Erased<A, M> {
    fn step<'s>(&'s mut self, model: &'s Dynamic, link: &'s mut dyn Link, rng: &'s mut Rng) -> BoxFuture<'s, Step> {
        Box::pin(async move { self.0.step(cast(model), &mut Context::new(link, rng)).await })
    }
}

/// A plain agent is an async one that never waits.
struct NeverWaits<A>(A);

impl<M: Model, A: Agent<M>> AsyncAgent<M> for NeverWaits<A> {
    async fn step(&mut self, model: &M, cx: &mut Context<'_, '_, M>) -> Step {
        self.0.step(model, cx)
    }
}

type Build = dyn Fn(&Dynamic, &Params) -> Box<dyn AnyAgent> + Send + Sync;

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
    pub(crate) needs_some_memory: bool,
    pub(crate) exact: bool,
    pub(crate) logs: bool,
    pub(crate) leases: bool,
    pub(crate) may_wait: bool,
    pub(crate) keeps_turn: bool,
    pub(crate) takes_any_item: bool,
    pub(crate) role: Option<Role>,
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
        let mut definition = Self::define_async(name, summary, move |model, params| NeverWaits(build(model, params)));
        definition.kind.may_wait = false;
        definition
    }

    /// Like [`define`](Self::define), for agents that await.
    pub fn define_async<M: Model, A: AsyncAgent<M>>(
        name: &'static str,
        summary: &'static str,
        build: impl Fn(&M, &Params) -> A + Send + Sync + 'static,
    ) -> AgentDefinition<M> {
        let build = move |model: &Dynamic, params: &Params| -> Box<dyn AnyAgent> {
            Box::new(Erased(build(cast(model), params), PhantomData))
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
            needs_some_memory: false,
            exact: false,
            logs: false,
            leases: false,
            may_wait: true,
            keeps_turn: false,
            takes_any_item: false,
            role: None,
            params: Vec::new(),
            build,
        }
    }

    pub(crate) fn readable(&self) -> Vec<&'static str> {
        [&self.needs[..], &self.may_read].concat()
    }

    /// `solution` is what the problem calls its solutions.
    pub(crate) fn role(&self, solution: &str) -> Role {
        match self.role {
            Some(role) => role,
            None if self.exact || self.logs => Role::Proof,
            None if self.takes_any_item || self.writes.contains(&solution) => Role::Improver,
            None => Role::Bound,
        }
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

    /// It writes nothing unless it has a memory of one of the kinds that it [may read](Self::may_read).
    /// `ateam check` warns of a team that gives it none.
    pub fn needs_some_memory(mut self) -> Self {
        self.kind.needs_some_memory = true;
        self
    }

    /// It reads and writes memories of any kind, as with [`Context::pass_on`]. It needs one to read.
    pub fn takes_any_item(mut self) -> Self {
        self.kind.takes_any_item = true;
        self
    }

    /// In a run that must repeat, no other agent takes a step while this one awaits. Say so if what
    /// it awaits always comes, and is the same each time.
    pub fn keeps_turn(mut self) -> Self {
        self.kind.keeps_turn = true;
        self
    }

    /// It may call [`Context::claim_bound`]. Nothing can check a claim, so this is a promise.
    pub fn exact(mut self) -> Self {
        self.kind.exact = true;
        self
    }

    /// It logs its reasoning to [`Context::proof`], so it takes part in a certified run, which other exact
    /// agents stay out of. Such a run adds each registered kind that logs, needs no memory and is not exact.
    pub fn logs_proof(mut self) -> Self {
        self.kind.logs = true;
        self
    }

    /// It runs on workers even if it is exact. Its copies there claim nothing: they [send](Context::send)
    /// their reasoning to those on the host, which must check it.
    pub fn leases_work(mut self) -> Self {
        self.kind.leases = true;
        self
    }

    /// Its part in a team, where its other declarations imply another.
    pub fn role(mut self, role: Role) -> Self {
        self.kind.role = Some(role);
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
