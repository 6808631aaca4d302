//! The library's way in: set up a run, start it, and wait for it.

use std::path::PathBuf;
use std::pin::Pin;
use std::sync::{Arc, OnceLock, mpsc};
use std::task::Poll;
use std::time::{Duration, Instant};

use futures::channel::oneshot;
use serde_json::Value;

use super::checkpoint::{Checkpoint, Saver};
use super::clock::Clock;
use super::driver::{self, Observer, Seeds};
use super::score::{Goal, Score};
use super::{Settings, Shared};
use crate::problem::erased::AnyInstance;
use crate::{Control, Error, Event, Instance, Outcome, Registry, Result, Team};

/// The settings of a run. The [crate documentation](crate) has examples.
#[must_use]
pub struct Solver {
    registry: Registry,
    instance: Arc<dyn AnyInstance>,
    team: Option<Team>,
    pub(crate) settings: Settings,
    pub(crate) started: Option<Instant>,
    time: Duration,
    goal: Goal,
    start: Option<Value>,
    checkpoint: Option<PathBuf>,
    resume: Option<PathBuf>,
    observers: Vec<Observer>,
}

impl Solver {
    /// A run of the problem's default team, for ten seconds, on all cores, with seed 1.
    pub fn new(registry: &Registry, instance: impl Instance) -> Self {
        Self::erased(registry, Arc::new(instance))
    }

    pub(crate) fn erased(registry: &Registry, instance: Arc<dyn AnyInstance>) -> Self {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        Self {
            registry: registry.clone(),
            instance,
            team: None,
            settings: Settings { threads, seed: 1, max_steps: None, linger: false },
            started: None,
            time: Duration::from_secs(10),
            goal: Goal::default(),
            start: None,
            checkpoint: None,
            resume: None,
            observers: Vec::new(),
        }
    }

    /// Uses this team.
    pub fn team(mut self, team: Team) -> Self {
        self.team = Some(team);
        self
    }

    /// Stops after this long.
    pub fn time(mut self, time: Duration) -> Self {
        self.time = time;
        self
    }

    /// Keeps at most this many cores busy.
    pub fn threads(mut self, threads: usize) -> Self {
        self.settings.threads = threads.max(1);
        self
    }

    /// Seeds every agent's generator.
    pub fn seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self
    }

    /// Stops at this objective or a better one.
    pub fn target(mut self, objective: f64) -> Self {
        self.goal.target = Some(objective);
        self
    }

    /// Stops once the proven gap is at most this fraction.
    pub fn gap(mut self, gap: f64) -> Self {
        self.goal.gap = Some(gap.max(0.0));
        self
    }

    /// Stops after this many steps of the whole team. With one thread, such a run repeats exactly.
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.settings.max_steps = Some(steps);
        self
    }

    /// Starts from an earlier solution, repaired if the data has changed.
    pub fn start_from(mut self, earlier: &Outcome) -> Self {
        self.start.clone_from(&earlier.solution);
        self
    }

    /// Saves the memories to this file, at intervals and at the end.
    pub fn checkpoint(mut self, path: impl Into<PathBuf>) -> Self {
        self.checkpoint = Some(path.into());
        self
    }

    /// Fills the memories from this checkpoint.
    pub fn resume(mut self, path: impl Into<PathBuf>) -> Self {
        self.resume = Some(path.into());
        self
    }

    /// Calls `observer` for each event, in order, on a thread that runs no agent.
    pub fn on_event(mut self, observer: impl FnMut(&Event) + Send + 'static) -> Self {
        self.observers.push(Box::new(observer));
        self
    }

    /// Runs to the end.
    pub fn solve(self) -> Result<Outcome> {
        self.start()?.wait()
    }

    /// Starts the run in the background.
    pub fn start(self) -> Result<Run> {
        let Self { registry, instance, .. } = self;
        let problem = registry.problem(instance.problem()).map_err(Error::new)?;
        let team = self.team.map_or_else(|| Team::load(&registry, problem.name), Ok)?;
        if team.problem != problem.name || problem.model() != instance.model_type() {
            let cause = format!("this team is for {}, but the instance is one of {}", team.problem, problem.name);
            return Err(Error::in_file(&team.name, cause));
        }
        let resumed = self.resume.map(|path| Checkpoint::open(&path, &*instance)).transpose()?;
        let saver = self.checkpoint.map(|path| Saver::new(path, &*instance)).transpose()?;

        let started = self.started.unwrap_or_else(Instant::now);
        let (signals, inbox) = mpsc::channel();
        let run = Arc::new(Shared {
            score: Arc::new(Score::new(instance.granularity(), instance.maximises(), self.goal, started, signals)),
            clock: Clock::new(started, self.time),
            board: OnceLock::new(),
            scheduler: Default::default(),
            settings: self.settings,
            registry,
            instance,
            team,
        });
        let control = Control(run);
        let outcome = driver::launch(&control, Seeds { start: self.start, resumed }, saver, inbox, self.observers)?;
        Ok(Run { control, outcome })
    }
}

/// A run in progress. Wait for it, or `.await` it on any executor. Dropping it stops it.
pub struct Run {
    control: Control,
    outcome: oneshot::Receiver<Result<Outcome>>,
}

impl Run {
    /// A handle to steer or stop the run.
    pub fn control(&self) -> Control {
        self.control.clone()
    }

    /// Blocks until the run ends.
    pub fn wait(self) -> Result<Outcome> {
        futures::executor::block_on(self)
    }
}

impl Future for Run {
    type Output = Result<Outcome>;

    fn poll(mut self: Pin<&mut Self>, task: &mut std::task::Context) -> Poll<Self::Output> {
        let lost = |_| Err(Error::new("the run ended in a panic outside any agent"));
        Pin::new(&mut self.outcome).poll(task).map(|outcome| outcome.unwrap_or_else(lost))
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        self.control.stop();
        self.control.0.scheduler.wake();
    }
}
