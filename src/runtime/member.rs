//! One `[agent.NAME]` of a running team: its wiring and its record, shared by all its copies.

use std::any::TypeId;
use std::sync::{Arc, OnceLock};

use dashmap::DashMap;
use parking_lot::Mutex;

use super::Shared;
use super::board::Board;
use super::certifier::Draft;
use super::counter::Counter;
use super::keeper::Keeper;
use super::post::Mailbox;
use super::scheduler::tuning::FIRST_STEP_OF_PROOFS;
use super::score::Score;
use super::team::{AgentSpec, Wire};
use crate::api::erased::Dynamic;
use crate::api::lineage::{Author, Lineage};
use crate::memories::Memory;
use crate::{AgentKind, Policy, Registry, Role};

pub(crate) struct Member {
    pub spec: AgentSpec,
    pub kind: AgentKind,
    pub role: Role,
    /// The team takes this many steps before it, unless no other agent has work.
    pub first_step: u64,
    pub author: Arc<Author>,
    pub reads: Vec<Reading>,
    pub writes: Vec<Writing>,
    pub tally: Tally,
    pub account: Mutex<Account>,
    /// What its copies have in common, such as a search tree.
    pub shared: DashMap<TypeId, Arc<Dynamic>>,
    pub keeper: Keeper,
    /// Its proof in a certified run, from its first step on.
    pub draft: OnceLock<Arc<Draft>>,
    pub mailbox: Mailbox,
    /// Calls from one copy to the others.
    pub calls: Counter,
    /// How many items it has read of each author.
    pub sources: Mutex<Vec<(String, u64)>>,
    /// A team of its own, whose agents the result lists after it.
    pub inner: Mutex<Option<Arc<Shared>>>,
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
    pub rejected: Counter,
    pub duplicates: Counter,
}

#[derive(Default)]
pub(crate) struct Account {
    /// Recent CPU, which fades as rewards do.
    pub effort: f64,
    /// It has high hopes, and has yet to write anything.
    pub is_trusted: bool,
    pub share: Option<f64>,
    pub removed: bool,
    /// Why it was retired.
    pub failure: Option<String>,
    pub first_rejection: Option<String>,
    /// Why it left, in its own words.
    pub farewell: Option<String>,
    /// Why the scheduler has cut its weight.
    pub cutback: Option<&'static str>,
}

impl Member {
    pub fn new(registry: &Registry, problem: &str, board: &Board, spec: AgentSpec) -> Result<Self, String> {
        let kind = registry.agent_kind(registry.problem(problem)?, &spec.kind)?.clone();
        kind.constructor()?;
        let role = kind.role(board.solution_kind.name);
        let first_step = spec.after.or_else(|| registry.place_in_order(&kind, &*board.model.model));
        let memory = |wire: &Wire| {
            let found = board.memories.iter().find(|memory| memory.name == wire.memory);
            found.cloned().ok_or(format!("there is no memory `{}`", wire.memory))
        };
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
            role,
            first_step: first_step.unwrap_or(if role == Role::Proof { FIRST_STEP_OF_PROOFS } else { 0 }),
            author: Arc::new(Author { name: spec.name.clone(), ..Author::default() }),
            reads: spec.reads.iter().map(reading).collect::<Result<_, _>>()?,
            writes: spec.writes.iter().map(writing).collect::<Result<_, _>>()?,
            tally: Tally::default(),
            account: Mutex::new(Account { share: spec.share, ..Account::default() }),
            // The fewest shards allowed: it holds a value or two.
            shared: DashMap::with_shard_amount(2),
            keeper: Keeper::default(),
            draft: OnceLock::new(),
            mailbox: Mailbox::default(),
            calls: Counter::default(),
            sources: Mutex::default(),
            inner: Mutex::default(),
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
    pub fn news(&self, score: &Score) -> u64 {
        let items: u64 = self.reads.iter().map(|reading| reading.memory.version()).sum();
        items + score.version.get() + self.calls.get()
    }

    /// Goes on from the record of its namesake in an earlier team.
    pub fn succeed(&self, earlier: &Self) {
        let (own, old) = (&self.tally, &earlier.tally);
        own.steps.add(old.steps.get());
        own.nanoseconds.add(old.nanoseconds.get());
        own.writes.add(old.writes.get());
        own.rejected.add(old.rejected.get());
        own.duplicates.add(old.duplicates.get());
        self.sources.lock().clone_from(&earlier.sources.lock());
        self.author.credit.lock().clone_from(&earlier.author.credit.lock());
        self.account.lock().effort = earlier.account.lock().effort;
    }

    pub fn count_source(&self, lineage: &Lineage) {
        let author = lineage.author().map_or("outside", |author| &author.name);
        let mut sources = self.sources.lock();
        match sources.iter_mut().find(|source| source.0 == author) {
            Some(source) => source.1 += 1,
            None => sources.push((author.to_owned(), 1)),
        }
    }

    /// Counts an invalid item or claim, and tells the user of the first.
    pub fn reject(&self, score: &Score, cause: &str) {
        self.reject_as(score, "write", cause);
    }

    pub fn reject_as(&self, score: &Score, deed: &str, cause: &str) {
        self.tally.rejected.add(1);
        tracing::debug!(agent = self.name(), cause, "rejected");
        let mut account = self.account.lock();
        if account.first_rejection.is_none() {
            account.first_rejection = Some(cause.to_owned());
            score.warn(format!("a {deed} by `{}` was rejected: {cause}", self.name()));
        }
    }
}
