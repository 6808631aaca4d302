//! The list of problems, agents, policies and teams that a program knows.

pub(crate) mod generator;
mod migrate;
pub(crate) mod problem;

use std::any::TypeId;
use std::sync::Arc;

use crate::api::erased::{Dynamic, ItemKind, cast};
use crate::api::policy;
use crate::{
    AgentKind, Generator, Item, Loaded, Model, Policy, Problem, Result, Rulebook, StartingOrder, Template, unknown,
};

/// More names than this would not fit a heading.
const MOST_NAMED_TAKERS: usize = 4;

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
    pub(crate) templates: Vec<Template>,
    pub(crate) rulebooks: Vec<Rulebook>,
    orders: Vec<(TypeId, Arc<ChooseOrder>)>,
}

type ChooseOrder = dyn Fn(&Dynamic) -> StartingOrder + Send + Sync;

/// The problems that take an option: by their names, or where those would be too many, by their families.
pub(crate) enum Takers {
    Problems(Vec<&'static str>),
    Families(Vec<&'static str>),
}

impl std::fmt::Display for Takers {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (Self::Problems(names) | Self::Families(names)) = self;
        out.write_str(&listed(names, "and"))
    }
}

pub(crate) fn listed(names: &[&str], conjunction: &str) -> String {
    match names {
        [others @ .., last] if !others.is_empty() => format!("{} {conjunction} {last}", others.join(", ")),
        _ => names.concat(),
    }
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
            templates: Vec::new(),
            rulebooks: Vec::new(),
            orders: Vec::new(),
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
        self.add_agent((problem.migrate)());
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

    /// Says when kinds of agent join a team on a model, by that model's features. A kind whose start is dear comes
    /// late, so that easy instances and short runs never pay for it. It starts sooner if no other agent has work.
    ///
    /// The last order that names a kind counts, and a team's `after` overrides it.
    pub fn add_order<M: Model>(&mut self, choose: fn(&M) -> StartingOrder) -> &mut Self {
        self.orders.push((TypeId::of::<M>(), Arc::new(move |model| choose(cast(model)))));
        self
    }

    /// The step at which an order has a kind join.
    pub(crate) fn place_in_order(&self, kind: &AgentKind, model: &Dynamic) -> Option<u64> {
        let orders = self.orders.iter().rev().filter(|order| order.0 == kind.model);
        Some(orders.flat_map(|order| order.1(model)).find(|place| place.0 == kind.name)?.1)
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

    /// Adds rules to `ateam rules`, and their files to `ateam check`.
    pub fn add_rulebook(&mut self, rulebook: Rulebook) -> &mut Self {
        replace(&mut self.rulebooks, rulebook, |a, b| a.keys == b.keys);
        self
    }

    /// Sets the crate that `ateam new-agent` writes.
    pub fn set_template(&mut self, template: Template) -> &mut Self {
        replace(&mut self.templates, template, |a, b| a.model == b.model);
        self
    }

    /// The names of the options that take no value.
    pub fn flags(&self) -> Vec<&'static str> {
        let options = self.problems.iter().flat_map(|problem| &problem.options);
        options.filter(|option| option.value_name.is_none()).map(|option| option.name).chain(["strict"]).collect()
    }

    /// What [`Loaded::to_bytes`] gave, in this process or in another.
    pub fn unpack(&self, bytes: &[u8]) -> Result<Loaded> {
        Loaded::from_bytes(self, bytes)
    }

    /// Whether it has a problem of this name.
    pub fn has_problem(&self, name: &str) -> bool {
        self.problem(name).is_ok()
    }

    pub(crate) fn takers_of(&self, option: &str) -> Takers {
        let takers: Vec<&Problem> = self.asked_problems().filter(|problem| problem.takes(option)).collect();
        if takers.len() <= MOST_NAMED_TAKERS {
            return Takers::Problems(takers.iter().map(|problem| problem.name).collect());
        }
        let mut families: Vec<&str> = takers.iter().map(|problem| problem.family).collect();
        families.dedup();
        Takers::Families(families)
    }

    /// The TOML of the registered team of this name.
    pub fn team_text(&self, name: &str) -> Option<&'static str> {
        let derived = self.problems.iter().find(|problem| problem.is_only_derived && problem.name == name);
        let name = derived.map_or(name, |problem| problem.base);
        self.teams.iter().find(|team| team.0 == name).map(|team| team.1)
    }

    /// What `ateam agents --json` prints: each kind of agent, with its memories and its parameters.
    pub fn agents_as_json(&self) -> serde_json::Value {
        self.agents.iter().map(|kind| self.kind_as_json(kind)).collect()
    }

    pub(crate) fn kind_as_json(&self, kind: &AgentKind) -> serde_json::Value {
        let problems = self.asked_problems().filter(|problem| problem.is_served_by(kind));
        serde_json::json!({
            "kind": kind.name,
            "summary": kind.summary,
            "problems": problems.map(|problem| problem.name).collect::<Vec<_>>(),
            "available": kind.build.is_ok(),
            "exact": kind.exact,
            "reads": kind.needs,
            "may_read": kind.may_read,
            "writes": kind.writes,
            "params": kind.params.iter().map(|param| param.to_json()).collect::<Vec<_>>(),
        })
    }

    /// Whether a team for the first problem can solve the second.
    pub(crate) fn are_alike(&self, first: &str, second: &str) -> bool {
        let base = |name| self.problem(name).map(|problem| (problem.base, problem.model())).ok();
        base(first).is_some() && base(first) == base(second)
    }

    /// The problems that a user may ask for.
    pub(crate) fn asked_problems(&self) -> impl Iterator<Item = &Problem> + Clone {
        self.problems.iter().filter(|problem| !problem.is_only_derived)
    }

    pub(crate) fn problem(&self, name: &str) -> Result<&Problem, String> {
        let found = self.problems.iter().find(|problem| problem.name == name);
        found.ok_or_else(|| unknown("problem", name, self.asked_problems().map(|problem| problem.name)))
    }

    pub(crate) fn item_kind(&self, problem: &Problem, name: &str) -> Result<ItemKind, String> {
        let kinds = || self.items.iter().filter(|kind| kind.model == problem.model());
        let found = kinds().find(|kind| kind.name == name).copied();
        found.ok_or_else(|| unknown("memory kind", name, kinds().map(|kind| kind.name)))
    }

    pub(crate) fn agent_kinds<'a>(&'a self, problem: &'a Problem) -> impl Iterator<Item = &'a AgentKind> {
        self.agents.iter().filter(|kind| problem.is_served_by(kind))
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
