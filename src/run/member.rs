//! One `[agent.NAME]` of a running team: its wiring and its record, shared by all its copies.

use std::sync::Arc;

use parking_lot::Mutex;

use super::board::Board;
use super::counter::Counter;
use crate::memory::Memory;
use crate::team::{AgentSpec, Wire};
use crate::{AgentKind, Policy, Registry};

pub(crate) struct Member {
    pub spec: AgentSpec,
    pub kind: AgentKind,
    pub reads: Vec<Reading>,
    pub writes: Vec<Writing>,
    pub tally: Tally,
    pub account: Mutex<Account>,
    pub shared: Mutex<std::collections::HashMap<std::any::TypeId, Arc<crate::problem::erased::Dynamic>>>,
    /// Calls from one copy to the others.
    pub calls: Counter,
}

pub(crate) struct Reading {
    pub memory: Arc<Memory>,
    pub policy: Arc<dyn Policy>,
    pub count: Counter,
}

pub(crate) struct Writing {
    pub memory: Arc<Memory>,
    pub destroy: Option<Arc<dyn Policy>>,
    pub count: Counter,
}

#[derive(Default)]
pub(crate) struct Tally {
    pub steps: Counter,
    pub nanoseconds: Counter,
    pub longest_step: Counter,
    pub writes: Counter,
    pub improvements: Counter,
    pub rejected: Counter,
    pub duplicates: Counter,
}

/// What the scheduler weighs.
#[derive(Default)]
pub(crate) struct Account {
    /// Recent credit for improvements, and recent CPU; both fade.
    pub reward: f64,
    pub effort: f64,
    pub share: Option<f64>,
    pub removed: bool,
    /// Why it was retired.
    pub failure: Option<String>,
    pub first_rejection: Option<String>,
}

impl Member {
    pub fn new(registry: &Registry, problem: &str, board: &Board, spec: AgentSpec) -> Result<Self, String> {
        let kind = registry.agent_kind(registry.problem(problem)?, &spec.kind)?.clone();
        kind.constructor()?;
        let memory =
            |wire: &Wire| board.memory(&wire.memory).cloned().ok_or(format!("there is no memory `{}`", wire.memory));
        let reading = |wire: &Wire| -> Result<_, String> {
            let policy = registry.policy(wire.policy.as_deref().unwrap_or("uniform"))?;
            Ok(Reading { memory: memory(wire)?, policy, count: Counter::default() })
        };
        let writing = |wire: &Wire| -> Result<_, String> {
            let destroy = wire.policy.as_deref().map(|name| registry.policy(name)).transpose()?;
            Ok(Writing { memory: memory(wire)?, destroy, count: Counter::default() })
        };
        Ok(Self {
            kind,
            reads: spec.reads.iter().map(reading).collect::<Result<_, _>>()?,
            writes: spec.writes.iter().map(writing).collect::<Result<_, _>>()?,
            tally: Tally::default(),
            shared: Mutex::default(),
            calls: Counter::default(),
            account: Mutex::new(Account { share: spec.share, ..Account::default() }),
            spec,
        })
    }

    pub fn name(&self) -> &str {
        &self.spec.name
    }

    pub fn is_removed(&self) -> bool {
        self.account.lock().removed
    }

    /// Rises whenever there is something new for this agent to see.
    pub fn news(&self, board: &Board) -> u64 {
        self.calls.get()
            + board.score.version.get()
            + self.reads.iter().map(|reading| reading.memory.version.get()).sum::<u64>()
    }
}
