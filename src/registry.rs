//! The list of problems, agents, policies and teams that a program knows.

use std::any::TypeId;
use std::sync::Arc;

use crate::agent::param::{Param, ParamSpec, ParamValue};
use crate::input::Input;
use crate::memory::policy;
use crate::problem::erased::{AnyInstance, ItemKind};
use crate::{AgentKind, Error, Instance, Item, Model, Params, Policy, Result, Rng, unknown};

/// Everything a team may name. Crates add to it; a later entry replaces an earlier namesake.
///
/// ```
/// let mut registry = ateam::Registry::new();
/// registry.add_policy("second-best", |items: &ateam::Candidates, _: &mut ateam::Rng| {
///     1.min(items.count() - 1)
/// });
/// ```
#[derive(Clone)]
pub struct Registry {
    pub(crate) problems: Vec<Problem>,
    pub(crate) items: Vec<ItemKind>,
    pub(crate) agents: Vec<AgentKind>,
    pub(crate) policies: Vec<(&'static str, Arc<dyn Policy>)>,
    pub(crate) teams: Vec<(&'static str, &'static str)>,
    pub(crate) generators: Vec<Generator>,
    pub(crate) template: Option<Template>,
}

impl Default for Registry {
    fn default() -> Self {
        Self::new()
    }
}

fn replace<T>(list: &mut Vec<T>, entry: T, same: impl Fn(&T, &T) -> bool) {
    match list.iter().position(|old| same(old, &entry)) {
        Some(index) => list[index] = entry,
        None => list.push(entry),
    }
}

impl Registry {
    /// A registry with the standard policies and nothing else.
    pub fn new() -> Self {
        Self {
            problems: Vec::new(),
            items: Vec::new(),
            agents: Vec::new(),
            policies: policy::standard(),
            teams: Vec::new(),
            generators: Vec::new(),
            template: None,
        }
    }

    /// Applies a crate's `register` function.
    #[must_use]
    pub fn with(mut self, register: impl FnOnce(&mut Self)) -> Self {
        register(&mut self);
        self
    }

    /// Adds a problem. The first is the default; each needs a team of its own name.
    pub fn add_problem(&mut self, problem: Problem) -> &mut Self {
        self.add_item_kind(problem.solution);
        replace(&mut self.problems, problem, |a, b| a.name == b.name);
        self
    }

    /// Lets teams for model `M` have memories of `T`.
    pub fn add_memory_kind<M: Model, T: Item<M>>(&mut self) -> &mut Self {
        self.add_item_kind(ItemKind::of::<M, T>());
        self
    }

    fn add_item_kind(&mut self, kind: ItemKind) {
        replace(&mut self.items, kind, |a, b| (a.model, a.name) == (b.model, b.name));
    }

    /// Adds a kind of agent.
    pub fn add_agent(&mut self, kind: impl Into<AgentKind>) -> &mut Self {
        replace(&mut self.agents, kind.into(), |a, b| (a.model, a.name) == (b.model, b.name));
        self
    }

    /// Adds a policy, for selection and destruction alike.
    pub fn add_policy(&mut self, name: &'static str, policy: impl Policy + 'static) -> &mut Self {
        replace(&mut self.policies, (name, Arc::new(policy)), |a, b| a.0 == b.0);
        self
    }

    /// Adds a named team, as TOML. Its first comment line is its summary.
    pub fn add_team(&mut self, name: &'static str, toml: &'static str) -> &mut Self {
        replace(&mut self.teams, (name, toml), |a, b| a.0 == b.0);
        self
    }

    /// Adds a class of instances to `ateam generate`.
    pub fn add_generator(&mut self, generator: Generator) -> &mut Self {
        replace(&mut self.generators, generator, |a, b| a.name == b.name);
        self
    }

    /// Sets the crate that `ateam new-agent` writes.
    pub fn set_template(&mut self, template: Template) -> &mut Self {
        self.template = Some(template);
        self
    }

    pub(crate) fn problem(&self, name: &str) -> Result<&Problem, String> {
        let found = self.problems.iter().find(|problem| problem.name == name);
        found.ok_or_else(|| unknown("problem", name, self.problems.iter().map(|problem| problem.name)))
    }

    pub(crate) fn item_kind(&self, problem: &Problem, name: &str) -> Result<ItemKind, String> {
        let kinds = || self.items.iter().filter(|kind| kind.model == problem.model());
        let found = kinds().find(|kind| kind.name == name).copied();
        found.ok_or_else(|| unknown("memory kind", name, kinds().map(|kind| kind.name)))
    }

    pub(crate) fn agent_kinds<'a>(&'a self, problem: &'a Problem) -> impl Iterator<Item = &'a AgentKind> {
        self.agents.iter().filter(|kind| kind.serves(problem))
    }

    pub(crate) fn agent_kind<'a>(&'a self, problem: &'a Problem, name: &str) -> Result<&'a AgentKind, String> {
        self.agent_kinds(problem).find(|kind| kind.name == name).ok_or_else(|| {
            let message = unknown("agent kind", name, self.agent_kinds(problem).map(|kind| kind.name));
            match self.agents.iter().any(|kind| kind.name == name) {
                true => format!("`{name}` does not work on {}: {message}", problem.name),
                false => message,
            }
        })
    }

    pub(crate) fn policy(&self, name: &str) -> Result<Arc<dyn Policy>, String> {
        let found = self.policies.iter().find(|(known, _)| *known == name);
        let found = found.map(|(_, policy)| policy.clone());
        found.ok_or_else(|| unknown("policy", name, self.policies.iter().map(|(name, _)| *name)))
    }
}

type Read = dyn Fn(&Input) -> Result<(Arc<dyn AnyInstance>, &'static str)> + Send + Sync;

/// A problem's name, options and reader.
#[derive(Clone)]
pub struct Problem {
    pub(crate) name: &'static str,
    pub(crate) options: Vec<ProblemOption>,
    pub(crate) solution: ItemKind,
    pub(crate) read: Arc<Read>,
    pub(crate) decode: fn(&[u8]) -> Result<Arc<dyn AnyInstance>>,
}

#[derive(Clone, Copy)]
pub(crate) struct ProblemOption {
    pub name: &'static str,
    pub value_name: Option<&'static str>,
    pub help: &'static str,
}

impl Problem {
    /// A problem whose files `read` turns into an instance, and the name of the format it found.
    pub fn new<I: Instance>(
        name: &'static str,
        read: impl Fn(&Input) -> Result<(I, &'static str)> + Send + Sync + 'static,
    ) -> Self {
        Self {
            name,
            options: Vec::new(),
            solution: ItemKind::of::<I::Model, <I::Model as Model>::Solution>(),
            read: Arc::new(move |input| read(input).map(|(instance, format)| (Arc::new(instance) as _, format))),
            decode: |json| Ok(Arc::new(serde_json::from_slice::<I>(json).map_err(Error::new)?)),
        }
    }

    /// Adds `--name VALUE` to the command line; the reader finds it in its [`Input`].
    #[must_use]
    pub fn option(mut self, name: &'static str, value_name: &'static str, help: &'static str) -> Self {
        self.options.push(ProblemOption { name, value_name: Some(value_name), help });
        self
    }

    /// Adds `--name`, with no value.
    #[must_use]
    pub fn flag(mut self, name: &'static str, help: &'static str) -> Self {
        self.options.push(ProblemOption { name, value_name: None, help });
        self
    }

    pub(crate) fn model(&self) -> TypeId {
        self.solution.model
    }
}

/// The text of a generated instance, and of its side files by the option that takes each.
pub type Generated = (String, Vec<(&'static str, String)>);

type Generate = dyn Fn(&Params, &mut Rng) -> Result<Generated, String> + Send + Sync;

/// A class of random instances.
#[derive(Clone)]
pub struct Generator {
    pub(crate) name: &'static str,
    pub(crate) summary: &'static str,
    pub(crate) params: Vec<ParamSpec>,
    pub(crate) generate: Arc<Generate>,
}

impl Generator {
    /// A class that `generate` draws from.
    pub fn new(
        name: &'static str,
        summary: &'static str,
        generate: impl Fn(&Params, &mut Rng) -> Result<Generated, String> + Send + Sync + 'static,
    ) -> Self {
        Self { name, summary, params: Vec::new(), generate: Arc::new(generate) }
    }

    /// Adds a parameter, which becomes a command-line option.
    #[must_use]
    pub fn param<T: ParamValue>(mut self, param: &Param<T>) -> Self {
        self.params.push(param.spec.clone());
        self
    }
}

/// The crate that `ateam new-agent` writes for a family of problems.
#[derive(Clone)]
pub struct Template {
    pub(crate) family: &'static str,
    pub(crate) family_folder: &'static str,
    pub(crate) files: &'static [(&'static str, &'static str)],
}

impl Template {
    /// A crate that depends on the crate `family`, whose source was in `family_folder` when it
    /// was built. In `files`, as path and text, the agent is `my-agent`, `my_agent` or `MyAgent`.
    pub fn new(
        family: &'static str,
        family_folder: &'static str,
        files: &'static [(&'static str, &'static str)],
    ) -> Self {
        Self { family, family_folder, files }
    }
}
