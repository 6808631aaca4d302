//! One run of a team on an instance.

pub(crate) mod board;
pub(crate) mod checkpoint;
mod clock;
pub(crate) mod control;
pub(crate) mod counter;
mod driver;
pub(crate) mod event;
pub(crate) mod member;
pub(crate) mod outcome;
mod scheduler;
pub(crate) mod score;
pub(crate) mod solver;

use std::sync::{Arc, OnceLock};

use crate::problem::erased::AnyInstance;
use crate::{Registry, Team};
use board::Board;
use clock::Clock;
use scheduler::Scheduler;
use score::Score;

/// How a run is to go.
#[derive(Clone)]
pub(crate) struct Settings {
    pub threads: usize,
    pub seed: u64,
    pub max_steps: Option<u64>,
    /// Stay when every agent is idle, as steering or a remote worker may bring more work.
    pub linger: bool,
}

/// What the threads of a run share.
pub(crate) struct Shared {
    pub registry: Registry,
    pub instance: Arc<dyn AnyInstance>,
    pub team: Team,
    pub settings: Settings,
    pub clock: Clock,
    pub score: Arc<Score>,
    /// Set when presolve ends; `None` if no team was needed or possible.
    pub board: OnceLock<Option<Board>>,
    pub scheduler: Scheduler,
}

impl Shared {
    pub fn ready_board(&self) -> Option<&Board> {
        self.board.get()?.as_ref()
    }
}
