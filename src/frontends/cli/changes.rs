//! The options that change a team.

use clap::Args;

use crate::Changes;

#[derive(Args)]
pub(super) struct TeamChanges {
    /// Change one key of the team, such as agent.tabu.params.tenure=9; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Drop an agent from the team; may be repeated
    #[arg(long, value_name = "AGENT")]
    without: Vec<String>,
}

impl TeamChanges {
    pub fn are_given(&self) -> bool {
        !self.set.is_empty() || !self.without.is_empty()
    }

    pub fn get(&self) -> Changes {
        let changes = self.set.iter().fold(Changes::new(), |changes, assignment| changes.set(assignment));
        self.without.iter().fold(changes, |changes, agent| changes.without(agent))
    }
}
