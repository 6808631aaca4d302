//! `ateam teams` and `ateam agents`: what the registry holds.

use clap::Args;

use super::changes::TeamChanges;
use super::print;
use crate::{AgentKind, Error, Registry, Result, Team, unknown};

#[derive(Args)]
pub(super) struct Teams {
    /// The team to print: a built-in one, or a file, which is merged with what it extends
    name: Option<String>,
    /// Write out what a built-in team extends, and its islands
    #[arg(long, requires = "name")]
    merged: bool,
    #[command(flatten)]
    changes: TeamChanges,
}

impl Teams {
    pub fn run(self, registry: &Registry) -> Result<()> {
        if let Some(name) = &self.name {
            let changes = self.changes.get();
            let team = Team::load_with(registry, name, &changes)?;
            return print::result(&match registry.team_text(name).filter(|_| changes.is_empty() && !self.merged) {
                Some(toml) => without_missing_agents(toml, &team),
                None => team.to_toml().to_owned(),
            });
        }
        let row = |(name, toml): &(&str, &str)| {
            Ok(vec![name.to_string(), Team::load(registry, name)?.problem, first_comment(toml).to_owned()])
        };
        print::result(&print::table(&registry.teams.iter().map(row).collect::<Result<Vec<_>>>()?, |_| false))
    }
}

/// The first comment line.
pub(super) fn first_comment(toml: &str) -> &str {
    toml.lines().find_map(|line| line.trim().strip_prefix('#')).unwrap_or_default().trim()
}

/// Comments out the agents that this build lacks, so that the printed team runs as a file.
fn without_missing_agents(toml: &str, team: &Team) -> String {
    // The agents of islands have numbers.
    let has_agent =
        |name: &str| team.agents.iter().any(|agent| agent.name == name || agent.name == format!("{name}-1"));
    let mut missing = false;
    let line = |line: &str| {
        if line.starts_with('[') {
            let name = line.strip_prefix("[agent.").and_then(|rest| rest.split([']', '.']).next());
            missing = name.is_some_and(|name| !has_agent(name.trim_matches('"')));
        }
        format!("{}{line}\n", if missing && !line.is_empty() && !line.starts_with('#') { "# " } else { "" })
    };
    toml.lines().map(line).collect()
}

#[derive(Args)]
pub(super) struct Agents {
    /// The kind to describe
    kind: Option<String>,
    /// Print JSON, with the type and the range of every parameter
    #[arg(long)]
    json: bool,
}

impl Agents {
    pub fn run(self, registry: &Registry) -> Result<()> {
        let is_meant = |kind: &&AgentKind| self.kind.as_ref().is_none_or(|name| kind.name == name);
        let kinds: Vec<_> = registry.agents.iter().filter(is_meant).map(|kind| registry.kind_as_json(kind)).collect();
        if self.json && !kinds.is_empty() {
            return print::result(&format!("{}\n", serde_json::Value::from(kinds)));
        }
        let Some(name) = &self.kind else {
            let row = |kind: &AgentKind| vec![kind.name.to_owned(), problems(registry, kind), summary(kind)];
            return print::result(&print::table(&registry.agents.iter().map(row).collect::<Vec<_>>(), |_| false));
        };
        let pages: Vec<String> =
            registry.agents.iter().filter(|kind| kind.name == name).map(|kind| describe(registry, kind)).collect();
        if pages.is_empty() {
            return Err(Error::new(unknown("agent kind", name, registry.agents.iter().map(|kind| kind.name))));
        }
        print::result(&pages.join("\n"))
    }
}

fn problems(registry: &Registry, kind: &AgentKind) -> String {
    registry
        .asked_problems()
        .filter(|problem| problem.is_served_by(kind))
        .map(|problem| problem.name)
        .collect::<Vec<_>>()
        .join(" ")
}

fn summary(kind: &AgentKind) -> String {
    kind.build
        .as_ref()
        .map_or_else(|feature| format!("Not in this build: needs `--features {feature}`"), |_| kind.summary.to_owned())
}

fn describe(registry: &Registry, kind: &AgentKind) -> String {
    let wiring = [("reads", &kind.needs), ("may read", &kind.may_read), ("writes", &kind.writes)];
    let wiring = wiring
        .into_iter()
        .filter(|(_, kinds)| !kinds.is_empty())
        .map(|(verb, kinds)| vec![format!("  {verb}"), kinds.join(", ")])
        .chain(kind.takes_any_item.then(|| vec!["  reads and writes".to_owned(), "any kind".to_owned()]));
    let params = kind.params.iter().map(|param| {
        vec![format!("  {} = {}", param.name, param.default_text()), format!("{} ({})", param.help, param.domain())]
    });
    let rows: Vec<_> =
        [vec!["  problems".to_owned(), problems(registry, kind)]].into_iter().chain(wiring).chain(params).collect();
    format!("{}: {}\n{}", kind.name, summary(kind), print::table(&rows, |_| false))
}
