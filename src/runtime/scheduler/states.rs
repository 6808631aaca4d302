//! What each agent is doing, and why, in the user's terms.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Activity, Scheduler};
use crate::runtime::member::Member;

/// What an agent is doing; or in a result, what it was doing at the end.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum AgentState {
    /// It takes steps.
    #[default]
    Working,
    /// It waits for something new to read.
    Asleep,
    /// It has ended, or was removed.
    Left,
    /// It has taken no step.
    NeverStarted,
    /// It panicked.
    Failed,
}

impl std::fmt::Display for AgentState {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(match self {
            Self::Working => "working",
            Self::Asleep => "asleep",
            Self::Left => "left",
            Self::NeverStarted => "never started",
            Self::Failed => "failed",
        })
    }
}

impl Scheduler {
    pub fn state_of(&self, member: &Arc<Member>) -> (AgentState, Option<String>) {
        let state = self.state.lock();
        let copies = || state.slots.iter().filter(|slot| Arc::ptr_eq(&slot.member, member));
        let account = member.account.lock();
        let first_step = member.first_step;
        let (doing, reason) = if let Some(failure) = &account.failure {
            (AgentState::Failed, failure.clone())
        } else if account.removed {
            (AgentState::Left, "it was removed".to_owned())
        } else if member.tally.steps.get() == 0 && state.steps < first_step {
            let reason = format!("it starts after {first_step} steps of the team, which has taken {}", state.steps);
            (AgentState::NeverStarted, reason)
        } else if member.tally.steps.get() == 0 {
            (AgentState::NeverStarted, "its first turn has not come".to_owned())
        } else if copies().all(|slot| slot.wish == Activity::Gone) {
            (AgentState::Left, account.farewell.clone().unwrap_or("it has nothing more to do".to_owned()))
        } else if copies().all(|slot| slot.wish != Activity::Ready) {
            (AgentState::Asleep, why_asleep(member))
        } else if let Some(cause) = account.cutback {
            (AgentState::Working, format!("it gets little CPU, as {cause}"))
        } else {
            return (AgentState::Working, None);
        };
        (doing, Some(reason))
    }
}

pub(super) fn why_asleep(member: &Member) -> String {
    let memories = || member.reads.iter().map(|reading| &reading.memory);
    match memories().find(|memory| memory.version() == 0) {
        Some(empty) => format!("`{}` is empty", empty.name),
        None if member.reads.is_empty() => "it waits for a better solution".to_owned(),
        None => {
            let names: Vec<String> = memories().map(|memory| format!("`{}`", memory.name)).collect();
            format!("it waits for a better solution, or for news in {}", names.join(" or "))
        }
    }
}
