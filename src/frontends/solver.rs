//! The library's way in: set up a run, start it, and wait for it.

use std::path::PathBuf;
use std::pin::Pin;
use std::sync::{Arc, OnceLock, mpsc};
use std::task::Poll;
use std::time::{Duration, Instant};

use futures::channel::oneshot;
use serde_json::Value;

use crate::files::certificate;
use crate::files::checkpoint::{self, Checkpoint, Saver};
use crate::files::ledger::Ledger;
use crate::runtime::clock::Clock;
use crate::runtime::driver::{self, Hooks, Observer};
use crate::runtime::post::Post;
use crate::runtime::scheduler::Scheduler;
use crate::runtime::score::{Goal, Score};
use crate::runtime::tie_break::TIME_PER_TIE_BREAK;
use crate::runtime::{Settings, Shared, cores};
use crate::{
    Allowance, Baseline, CancellationToken, Control, Error, ErrorKind, Event, Instance, Loaded, Outcome, Registry,
    Result, Team,
};

/// The settings of a run. The [crate documentation](crate) has examples.
#[must_use]
pub struct Solver {
    registry: Registry,
    loaded: Loaded,
    stop: CancellationToken,
    team: Option<Team>,
    pub(crate) settings: Settings,
    pub(crate) started: Option<Instant>,
    time: Duration,
    goal: Goal,
    start: Option<Value>,
    baseline: Option<Baseline>,
    checkpoint: Option<PathBuf>,
    /// A checkpoint's path, and the checkpoint if it has been read already.
    pub(crate) resume: Option<(PathBuf, Option<Checkpoint>)>,
    /// The run that it goes on from, as a grown inner team does.
    pub(crate) predecessor: Option<Control>,
    certificate: Option<PathBuf>,
    observers: Vec<Observer>,
}

impl Solver {
    /// A run of the problem's default team, for ten seconds, on all cores, with seed 1.
    pub fn new(registry: &Registry, instance: impl Instance) -> Self {
        Self::for_loaded(registry, Loaded::new(instance, "memory"))
    }

    /// Like [`new`](Self::new), for what [`Registry::read`] gave. Its warnings go into the result.
    pub fn for_loaded(registry: &Registry, loaded: Loaded) -> Self {
        Self {
            registry: registry.clone(),
            loaded,
            stop: CancellationToken::new(),
            team: None,
            settings: Settings {
                threads: cores::available(),
                seed: 1,
                max_steps: None,
                linger: false,
                solutions: 1,
                is_stepped: false,
                is_inner: false,
                min_difference: None,
                alternatives_time: Duration::ZERO,
                tie_break_time: Duration::ZERO,
                checkpoint_version: checkpoint::FORMAT_VERSION,
                worker: None,
            },
            started: None,
            time: Duration::from_secs(10),
            goal: Goal::default(),
            start: None,
            baseline: None,
            checkpoint: None,
            resume: None,
            predecessor: None,
            certificate: None,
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

    /// Keeps at most this many cores busy. A run takes fewer if the machine's cores or memory cannot bear so many.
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

    /// Stops once the objective and the bound are at most this far apart.
    pub fn absolute_gap(mut self, gap: f64) -> Self {
        self.goal.absolute_gap = Some(gap.max(0.0));
        self
    }

    /// Stops after this many steps of the whole team. With one thread, such a run repeats exactly.
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.settings.max_steps = Some(steps);
        self
    }

    /// Also returns up to `count - 1` other distinct solutions, as [`Outcome::alternatives`].
    pub fn solutions(mut self, count: usize) -> Self {
        self.settings.solutions = count.max(1);
        self
    }

    /// Stops, keeping the best answer, when this token is cancelled.
    pub fn stop_on(mut self, token: &CancellationToken) -> Self {
        self.stop = token.child_token();
        self
    }

    /// Makes it part of another run's search for alternatives or for a conflict: it takes its time, its threads,
    /// its seed and its stop from there, and stays out of the log.
    pub fn within(mut self, allowance: &Allowance) -> Self {
        self.settings.is_inner = true;
        self.settings.max_steps = allowance.steps;
        self.time(allowance.remaining()).threads(allowance.threads).seed(allowance.seed).stop_on(&allowance.stop)
    }

    /// Stays until the time is up even if every agent is idle, for a program that will write to a
    /// memory or add agents.
    pub fn stay_when_idle(mut self) -> Self {
        self.settings.linger = true;
        self
    }

    /// Starts from an earlier solution, repaired if the data has changed.
    pub fn start_from(mut self, earlier: &Outcome) -> Self {
        self.start.clone_from(&earlier.solution);
        self
    }

    /// Starts from an answer of the problem's own type, likewise.
    pub fn start_at(mut self, answer: &impl serde::Serialize) -> Self {
        self.start = serde_json::to_value(answer).ok();
        self
    }

    /// Has the result, and every report of it, compare the solution with a plan from [`Loaded::baseline`].
    pub fn baseline(mut self, baseline: Baseline) -> Self {
        self.baseline = Some(baseline);
        self
    }

    /// Saves the memories and the exact agents' searches to this file, at intervals and at the end. The file must
    /// be new, or the one that the run [resumes](Self::resume).
    pub fn checkpoint(mut self, path: impl Into<PathBuf>) -> Self {
        self.checkpoint = Some(path.into());
        self
    }

    /// Goes on from this checkpoint.
    pub fn resume(mut self, path: impl Into<PathBuf>) -> Self {
        self.resume = Some((path.into(), None));
        self
    }

    /// Calls `observer` for each event, in order, on a thread that runs no agent.
    pub fn on_event(mut self, observer: impl FnMut(&Event) + Send + 'static) -> Self {
        self.observers.push(Box::new(observer));
        self
    }

    /// Each of the [solutions](Self::solutions) differs from each other in this share of its choices, from 0
    /// to 1. Above 0, half the time is kept for finding them.
    pub fn min_difference(mut self, share: f64) -> Self {
        self.settings.min_difference = Some(share);
        self
    }

    /// Writes `model.opb` and `proof.pbp` to this folder, for the checker VeriPB. The run then goes on until the
    /// proof is whole, and exact agents that cannot log stay out of it.
    pub fn certificate(mut self, folder: impl Into<PathBuf>) -> Self {
        self.certificate = Some(folder.into());
        self
    }

    /// Runs to the end.
    pub fn solve(self) -> Result<Outcome> {
        self.start()?.wait()
    }

    /// Takes the form of the instance that the checkpoint is of, or else that the team is for.
    fn in_fitting_form(mut self) -> Result<Self> {
        if let Some(team) = &self.team {
            self.loaded = self.loaded.in_form_for(team, &self.registry);
        }
        if let Some((path, read)) = &mut self.resume {
            let checkpoint = read.take().map_or_else(|| Checkpoint::open(path), Ok)?;
            let usual = self.loaded.solved_as().to_owned();
            self.loaded = read.insert(checkpoint).stamp().fitted(self.loaded);
            // The default team of one form stands for that of the other.
            self.team.take_if(|team| team.name == usual && usual != self.loaded.solved_as());
        }
        Ok(self)
    }

    /// Starts the run in the background.
    pub fn start(mut self) -> Result<Run> {
        self = self.in_fitting_form()?;
        let other_readings = self.loaded.other_readings();
        let Self { registry, loaded, mut settings, .. } = self;
        let instance = loaded.instance.clone();
        let problem = registry.problem(instance.solved_as()).map_err(Error::new)?;
        let mut team = self.team.map_or_else(|| Team::load(&registry, problem.name), Ok)?;
        let agents_fit = team.agents.iter().all(|agent| registry.agent_kind(problem, &agent.kind).is_ok());
        if !registry.are_alike(&team.problem, problem.name) || !agents_fit || problem.model() != instance.model_type() {
            let cause = format!("this team is for {}, but the instance is one of {}", team.problem, problem.name);
            return Err(Error::in_file(&team.name, cause).of_kind(ErrorKind::Team));
        }
        // Workers decode the instance by the team's problem.
        problem.name.clone_into(&mut team.problem);
        let mut ledger = Ledger::default();
        ledger.read(loaded.files.iter().chain(&team.files))?;
        ledger.read_to_replace(self.resume.as_ref().map(|(path, _)| &**path), &self.checkpoint)?;
        ledger.write(
            self.checkpoint
                .iter()
                .cloned()
                .chain(self.certificate.iter().flat_map(|folder| certificate::files(folder))),
        )?;
        let open = |(path, read): (PathBuf, Option<Checkpoint>)| -> Result<_> {
            let checkpoint = read.map_or_else(|| Checkpoint::open(&path), Ok)?.of_instance(&path, &*instance);
            // The same file may have been read in another way when it was saved.
            let checkpoint = checkpoint.map_err(|foreign| foreign.with_advice(other_readings))?;
            Ok((path, checkpoint))
        };
        let resumed = self.resume.map(open).transpose()?;
        if let Some((_, checkpoint)) = &resumed {
            settings.checkpoint_version = checkpoint.format_version;
        }
        let saver = self.checkpoint.map(|path| Saver::new(path, &*instance, resumed.as_ref())).transpose()?;
        let certifier =
            self.certificate.map(|folder| certificate::begin(&folder, &instance)).transpose()?.map(Arc::new);
        if certifier.is_some() {
            team.add_loggers(&registry, problem);
        }

        settings.threads = cores::usable(settings.threads);
        let started = self.started.unwrap_or_else(Instant::now);
        let (signals, inbox) = mpsc::channel();
        let granularity = instance.granularity();
        let maximises = instance.maximises();
        if settings.solutions > 1
            && *settings.min_difference.get_or_insert(instance.alternatives().usual_difference()) > 0.0
        {
            settings.alternatives_time = self.time / 2;
        }
        let is_own_run = !settings.is_inner && !settings.is_stepped && settings.worker.is_none();
        if is_own_run && settings.max_steps != Some(0) && instance.alternatives().has_tie_break() {
            settings.tie_break_time = self.time / TIME_PER_TIE_BREAK;
        }
        let clock = Arc::new(Clock::new(started, self.time - settings.alternatives_time - settings.tie_break_time));
        let stop = self.stop.child_token();
        let score = Score::new(granularity, maximises, settings.is_inner, self.goal, clock.clone(), signals, stop);
        let score = Arc::new(score);
        if certifier.is_some() {
            score.await_certificate();
        }
        let runtime = driver::runtime(settings.threads)?;
        let control = Control(Arc::new(Shared {
            scheduler: Arc::new(Scheduler::new(settings.clone(), clock.clone(), score.clone())),
            post: Arc::new(Post::new(settings.worker)),
            board: OnceLock::new(),
            presolved: CancellationToken::new(),
            journal: Default::default(),
            tasks: runtime.handle().clone(),
            score,
            interrupt: self.stop,
            certifier,
            clock,
            settings,
            registry,
            instance,
            loaded,
            baseline: self.baseline,
            team,
        }));

        let mut hooks = Hooks { observers: self.observers, ..Hooks::default() };
        hooks.answers.extend(self.start.map(|answer| ("start", answer)));
        if let Some((_, checkpoint)) = resumed {
            hooks.answers.extend(checkpoint.best_answer().map(|answer| ("resume", answer)));
            hooks.restore = Some(Box::new(move |run, board| checkpoint.restore(run, board)));
        } else if let Some(earlier) = self.predecessor {
            hooks.restore = Some(Box::new(move |run, board| run.succeed(board, &earlier.0)));
        }
        if let Some(saver) = saver.map(|saver| saver.keep_saving(&control.0)).transpose()? {
            hooks.at_close = Some(Box::new(move |run| saver.save_last(run)));
        }
        let outcome = driver::launch(runtime, &control, hooks, inbox)?;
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
        let lost = |_| Err(Error::internal("the run ended in a panic outside any agent"));
        Pin::new(&mut self.outcome).poll(task).map(|outcome| outcome.unwrap_or_else(lost))
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        self.control.stop();
    }
}
