//! A team: its memories, its agents and the wires between them.

mod compose;
pub(crate) mod document;
mod draw;
mod flow;
mod islands;
mod parse;

use document::{Node, Place};
pub(crate) use parse::drop_unbuilt;
use serde::{Deserialize, Serialize};

use crate::api::source::Source;
use crate::{Error, ErrorKind, Params, Registry, Result, unknown};

/// A checked team.
///
/// ```
/// let error = ateam::Team::parse(&ateam::Registry::new(), "mine.toml", "problm = 'cover'");
/// assert!(error.unwrap_err().to_string().starts_with("mine.toml: line 1: unknown key `problm`"));
/// ```
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Team {
    pub(crate) name: String,
    pub(crate) problem: String,
    pub(crate) memories: Vec<MemorySpec>,
    pub(crate) agents: Vec<AgentSpec>,
    /// What the user should hear, though the team can run.
    pub(crate) warnings: Vec<String>,
    /// Parts that can do no good. Only `ateam check` tells of them, as a program may read or fill a memory itself.
    #[serde(skip)]
    pub(crate) dead_ends: Vec<String>,
    #[serde(skip)]
    pub(crate) toml: String,
    /// Its own file and those that it extends.
    #[serde(skip)]
    pub(crate) files: Vec<std::path::PathBuf>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct MemorySpec {
    pub name: String,
    pub holds: String,
    pub capacity: Option<usize>,
    pub destroy: String,
    #[serde(skip)]
    pub place: Place,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct AgentSpec {
    pub name: String,
    pub kind: String,
    pub reads: Vec<Wire>,
    pub writes: Vec<Wire>,
    /// `None` is one copy for each thread.
    pub copies: Option<usize>,
    pub share: Option<f64>,
    /// The steps of the team that come before its first; `None` leaves that to the starting order.
    #[serde(default)]
    pub after: Option<u64>,
    pub params: Params,
    #[serde(skip)]
    pub place: Place,
}

/// An agent's link to a memory, with its selection policy or its own destruction policy.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Wire {
    pub memory: String,
    pub policy: Option<String>,
    #[serde(skip)]
    pub place: Place,
}

impl Team {
    /// Checks a team whose layers have been merged.
    pub(crate) fn of(registry: &Registry, name: &str, mut root: Node) -> Result<Self> {
        settle(&mut root).and_then(|()| parse::team(registry, name, root)).map_err(blame_team)
    }

    /// The name of the problem that it is for.
    pub fn problem(&self) -> &str {
        &self.problem
    }

    /// Its registered name, or its file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The whole team as one file, with what it extends merged in and its islands written out.
    pub fn to_toml(&self) -> &str {
        &self.toml
    }

    /// Reads `[agent.NAME]` tables against this team's memories.
    pub(crate) fn parse_agents(&self, registry: &Registry, toml: &str) -> Result<Vec<AgentSpec>> {
        let read =
            |mut root: Node| compose::drop_disabled(&mut root).and_then(|_| parse::agents(registry, &root, self));
        Node::read(&Source::from_text("new agent", toml), false).and_then(read).map_err(blame_team)
    }

    pub(crate) fn memory(&self, name: &str) -> Result<&MemorySpec, String> {
        let found = self.memories.iter().find(|memory| memory.name == name);
        found.ok_or_else(|| unknown("memory", name, self.memories.iter().map(|memory| &*memory.name)))
    }

    /// The memories of one kind among some wires.
    fn wired<'a>(&'a self, wires: &'a [Wire], kind: &'a str) -> impl Iterator<Item = &'a str> {
        let holds = move |name: &&str| self.memory(name).is_ok_and(|memory| memory.holds == kind);
        wires.iter().map(|wire| &*wire.memory).filter(holds)
    }
}

/// Takes out what is not enabled, and writes out the islands.
pub(crate) fn settle(root: &mut Node) -> Result<()> {
    let dropped = compose::drop_disabled(root)?;
    islands::expand(root, &dropped)
}

pub(crate) fn blame_team(error: Error) -> Error {
    error.of_kind(ErrorKind::Team)
}

pub(crate) fn check_share(share: f64) -> Result<f64, String> {
    match (1e-3..=1e6).contains(&share) {
        true => Ok(share),
        false => Err(format!("`share` must be a number from 0.001 to 1000000, not {share}")),
    }
}

impl Team {
    /// Adds the agents whose only use is to log a proof, unless it has them.
    pub(crate) fn add_loggers(&mut self, registry: &crate::Registry, problem: &crate::Problem) {
        let is_absent = |name: &str| self.agents.iter().all(|agent| agent.kind != name && agent.name != name);
        let is_wanted =
            |kind: &&crate::AgentKind| kind.logs && !kind.exact && kind.needs.is_empty() && is_absent(kind.name);
        let loggers: Vec<_> = registry.agent_kinds(problem).filter(is_wanted).collect();
        self.agents.extend(loggers.into_iter().map(|kind| AgentSpec {
            name: kind.name.to_owned(),
            kind: kind.name.to_owned(),
            reads: Vec::new(),
            writes: Vec::new(),
            copies: None,
            share: None,
            after: None,
            params: Params::default(),
            place: Place::default(),
        }));
    }
}
