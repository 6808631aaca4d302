//! One run of a team on an instance.
//!
//! Memories are tasks on a tokio runtime that the run owns, whose own threads only pass messages.
//! Agents are tasks too, but the [`Scheduler`] polls them, on the run's cores: tokio takes turns
//! evenly and cannot weigh CPU, and a step there would hold up memories and timers.

mod aftermath;
mod agent_link;
mod agent_task;
mod alternatives;
pub(crate) mod background;
pub(crate) mod board;
pub(crate) mod certifier;
pub(crate) mod clock;
pub(crate) mod control;
pub(crate) mod cores;
mod counter;
pub(crate) mod driver;
pub(crate) mod event;
pub(crate) mod handle;
mod keeper;
pub(crate) mod member;
pub(crate) mod outcome;
mod parents;
pub(crate) mod post;
mod premises;
pub(crate) mod registry;
pub(crate) mod scheduler;
pub(crate) mod score;
pub(crate) mod team;
pub(crate) mod tie_break;

use std::sync::{Arc, OnceLock};

use board::Board;
use clock::Clock;
use event::Journal;
use scheduler::Scheduler;
use score::Score;
use tokio_util::sync::CancellationToken;

use crate::api::erased::AnyInstance;
use crate::{Baseline, Loaded, Registry, Team};

/// How a run is to go.
#[derive(Clone)]
pub(crate) struct Settings {
    pub threads: usize,
    pub seed: u64,
    pub max_steps: Option<u64>,
    /// Stay when every agent is idle, as steering, a handle or a remote worker may bring more work.
    pub linger: bool,
    /// Its agents take only the steps that a caller grants.
    pub is_stepped: bool,
    /// It serves another run, so its objectives and bounds are not the user's.
    pub is_inner: bool,
    /// How many distinct solutions the result is to have.
    pub solutions: usize,
    /// The share of its choices in which each differs from each other; `None` is the instance's usual one.
    pub min_difference: Option<f64>,
    /// The part of the budget that is kept for finding those, after the team has stopped.
    pub alternatives_time: std::time::Duration,
    /// Likewise for choosing among the answers that are as good as the best.
    pub tie_break_time: std::time::Duration,
    /// Which presolve to run, and so which format to save. A resumed run keeps its checkpoint's.
    pub checkpoint_version: u32,
    /// Its number, if it is a worker for the run of a host.
    pub worker: Option<u64>,
}

impl Settings {
    /// Whether nothing may depend on the clock.
    pub fn is_repeatable(&self) -> bool {
        self.threads == 1 && self.max_steps.is_some()
    }
}

/// What the tasks of a run share.
pub(crate) struct Shared {
    pub registry: Registry,
    pub instance: Arc<dyn AnyInstance>,
    /// The same, with what its reader had to say.
    pub loaded: Loaded,
    pub baseline: Option<Baseline>,
    pub team: Team,
    pub settings: Settings,
    pub clock: Arc<Clock>,
    pub score: Arc<Score>,
    /// Cancelled when the user stops the run, also after the team has ended.
    pub interrupt: CancellationToken,
    pub certifier: Option<Arc<certifier::Certifier>>,
    pub post: Arc<post::Post>,
    /// Set when presolve ends; `None` if no team was needed or possible.
    pub board: OnceLock<Option<Arc<Board>>>,
    /// Cancelled once `board` is set, for those who would await that and not block.
    pub presolved: CancellationToken,
    pub scheduler: Arc<Scheduler>,
    pub journal: Journal,
    pub tasks: tokio::runtime::Handle,
}

impl Shared {
    /// Adds an agent to the run.
    pub fn recruit(&self, board: &Arc<Board>, spec: team::AgentSpec) -> Result<(), String> {
        self.scheduler.spawn(board, member::Member::new(&self.registry, &self.team.problem, board, spec)?)
    }

    /// Goes on from an earlier run of the same team on a smaller model: with its items, which are checked again, its
    /// agents' records, and its place in the starting order.
    pub fn succeed(&self, board: &Board, earlier: &Self) {
        for memory in earlier.ready_board().iter().flat_map(|board| &board.memories) {
            for entry in memory.read().entries.iter().rev() {
                // One that does not hold for the larger model is left behind.
                let _ = board.seed_into(Some(&memory.name), &memory.kind, entry.item.clone(), "earlier");
            }
        }
        for member in self.scheduler.members() {
            if let Some(namesake) = earlier.scheduler.member(member.name()) {
                member.succeed(&namesake);
            }
        }
        self.scheduler.succeed(&earlier.scheduler);
    }

    pub fn ready_board(&self) -> Option<&Arc<Board>> {
        self.board.get()?.as_ref()
    }
}
