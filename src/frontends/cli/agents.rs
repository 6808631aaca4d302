//! `ateam teams` and `ateam agents`: what the registry holds.

use clap::Args;

use super::print;
use crate::{AgentKind, Error, Registry, Result, Team, unknown};

#[derive(Args)]
pub(super) struct Teams {
    /// The team to print
    name: Option<String>,
}

impl Teams {
    pub fn run(self, registry: &Registry) -> Result<()> {
        if let Some(name) = &self.name {
            let team = registry.teams.iter().find(|team| team.0 == name);
            let (_, toml) =
                team.ok_or_else(|| Error::new(unknown("team", name, registry.teams.iter().map(|team| team.0))))?;
            return print::result(&without_missing_agents(toml, &Team::load(registry, name)?));
        }
        let row = |(name, toml): &(&str, &str)| {
            let summary = toml.lines().find_map(|line| line.trim().strip_prefix('#')).unwrap_or_default();
            Ok(vec![name.to_string(), Team::load(registry, name)?.problem, summary.trim().to_owned()])
        };
        print::result(&print::table(&registry.teams.iter().map(row).collect::<Result<Vec<_>>>()?, 3))
    }
}

/// Comments out the agents that this build lacks, so that the printed team runs as a file.
fn without_missing_agents(toml: &str, team: &Team) -> String {
    let mut missing = false;
    let line = |line: &str| {
        if line.starts_with('[') {
            let name = line.strip_prefix("[agent.").and_then(|rest| rest.split([']', '.']).next());
            missing = name.is_some_and(|name| team.agents.iter().all(|agent| agent.name != name.trim_matches('"')));
        }
        format!("{}{line}\n", if missing && !line.is_empty() && !line.starts_with('#') { "# " } else { "" })
    };
    toml.lines().map(line).collect()
}

#[derive(Args)]
pub(super) struct Agents {
    /// The kind to describe
    kind: Option<String>,
}

impl Agents {
    pub fn run(self, registry: &Registry) -> Result<()> {
        let Some(name) = &self.kind else {
            let row = |kind: &AgentKind| vec![kind.name.to_owned(), problems(registry, kind), summary(kind)];
            return print::result(&print::table(&registry.agents.iter().map(row).collect::<Vec<_>>(), 3));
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
        .problems
        .iter()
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
        .map(|(verb, kinds)| vec![format!("  {verb}"), kinds.join(", ")]);
    let params = kind.params.iter().map(|param| {
        vec![format!("  {} = {}", param.name, param.default_text()), format!("{} ({})", param.help, param.domain())]
    });
    let rows: Vec<_> =
        [vec!["  problems".to_owned(), problems(registry, kind)]].into_iter().chain(wiring).chain(params).collect();
    format!("{}: {}\n{}", kind.name, summary(kind), print::table(&rows, 2))
}
