//! `ateam check` and `ateam graph`.

use clap::{Args, ValueEnum};

use super::changes::TeamChanges;
use super::print;
use crate::api::text::printable;
use crate::{Registry, Result, Team};

#[derive(Args)]
pub(super) struct Check {
    /// A built-in team, built-in rules, or a TOML file of either
    team: String,
    #[command(flatten)]
    changes: TeamChanges,
}

impl Check {
    pub fn run(self, registry: &Registry) -> Result<()> {
        if let Some(explanation) = super::rules::explained(registry, &self.team) {
            return print::result(&explanation?);
        }
        let team = Team::load_with(registry, &self.team, &self.changes.get())?;
        for warning in team.warnings.iter().chain(&team.dead_ends) {
            print::aside(format_args!("note: {warning}"));
        }
        let agents = team.agents.len();
        let memories = team.memories.len();
        print::result(&format!(
            "{} is a valid team for {} (agents: {agents}, memories: {memories})\n",
            printable(&team.name),
            team.problem
        ))
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Language {
    Dot,
    Mermaid,
}

#[derive(Args)]
pub(super) struct Graph {
    /// A built-in team or a TOML file
    team: String,
    #[command(flatten)]
    changes: TeamChanges,
    /// The language of the drawing
    #[arg(long, value_enum, default_value = "dot")]
    format: Language,
}

impl Graph {
    pub fn run(self, registry: &Registry) -> Result<()> {
        let team = Team::load_with(registry, &self.team, &self.changes.get())?;
        print::result(&match self.format {
            Language::Dot => team.to_dot(),
            Language::Mermaid => team.to_mermaid(),
        })
    }
}
