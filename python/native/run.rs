//! A run in progress, which a Python thread follows.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use ateam::input::Source;
use ateam::{Control, Error, Event, Solver, Team};
use parking_lot::Mutex;
use pyo3::prelude::*;
use serde_json::json;

use crate::agent::{self, Port};
use crate::instance::Instance;
use crate::{LIBRARY, changes, raise};

/// A file; or what to call a text, and that text.
#[derive(FromPyObject)]
enum Plan {
    Text(String, String),
    File(PathBuf),
}

impl Plan {
    fn open(self) -> ateam::Result<Source> {
        match self {
            Self::Text(name, text) => Ok(Source::from_text(name, text)),
            Self::File(path) => Source::open(path),
        }
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Settings {
    time: f64,
    seed: u64,
    solutions: usize,
    threads: Option<usize>,
    target: Option<f64>,
    gap: Option<f64>,
    min_difference: Option<f64>,
    max_steps: Option<u64>,
    /// A built-in team's name or a path; or, with `team_text`, what to call the team in errors.
    team: Option<String>,
    team_text: Option<String>,
    /// Changes to a team that is given by name.
    set: Vec<String>,
    without: Vec<String>,
    start: Option<Plan>,
    baseline: Option<Plan>,
    checkpoint: Option<PathBuf>,
    resume: Option<PathBuf>,
    certificate: Option<PathBuf>,
}

#[pyclass(frozen, module = "ateam._native")]
pub(crate) struct Run {
    control: Control,
    run: Mutex<Option<ateam::Run>>,
    events: Mutex<Receiver<String>>,
}

fn duration(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(Duration::MAX)
}

fn apply<T>(solver: Solver, value: Option<T>, set: fn(Solver, T) -> Solver) -> Solver {
    match value {
        Some(value) => set(solver, value),
        None => solver,
    }
}

#[pymethods]
impl Run {
    #[new]
    fn new(py: Python, instance: &Instance, settings: Settings, ports: Vec<PyRef<Port>>) -> PyResult<Self> {
        let mut registry = LIBRARY.clone();
        agent::register(&mut registry, ports.iter().map(|port| port.requests.clone()).collect());
        let team = settings.team.map(|name| match settings.team_text {
            Some(text) => Team::parse(&registry, &name, &text),
            None => Team::load_with(&registry, &name, &changes(&settings.set, &settings.without)),
        });

        let (sender, events) = channel();
        let mut solver = Solver::for_loaded(&registry, instance.loaded.clone())
            .time(duration(settings.time))
            .seed(settings.seed)
            .solutions(settings.solutions)
            .on_event(move |event| match event {
                Event::Improvement(improvement) => _ = sender.send(json!(improvement).to_string()),
                Event::Notice(text) => _ = sender.send(json!(text).to_string()),
                _ => {}
            });
        solver = apply(solver, team.transpose().map_err(raise)?, Solver::team);
        solver = apply(solver, settings.threads, Solver::threads);
        solver = apply(solver, settings.target, Solver::target);
        solver = apply(solver, settings.gap, Solver::gap);
        solver = apply(solver, settings.min_difference, Solver::min_difference);
        solver = apply(solver, settings.max_steps, Solver::max_steps);
        solver = apply(solver, settings.checkpoint, Solver::checkpoint);
        solver = apply(solver, settings.resume, Solver::resume);
        solver = apply(solver, settings.certificate, Solver::certificate);
        let start = settings.start.map(|plan| instance.loaded.start(&plan.open()?)).transpose().map_err(raise)?;
        let baseline =
            settings.baseline.map(|plan| instance.loaded.baseline(&plan.open()?)).transpose().map_err(raise)?;
        solver = apply(solver, start.as_ref(), Solver::start_from);
        solver = apply(solver, baseline, Solver::baseline);
        let run = py.detach(|| solver.start()).map_err(raise)?;
        Ok(Self { control: run.control(), run: Mutex::new(Some(run)), events: Mutex::new(events) })
    }

    /// The events that have come, as JSON, after waiting a while for one. `None` once the run has ended.
    fn events(&self, py: Python, patience: f64) -> Option<Vec<String>> {
        py.detach(|| {
            let events = self.events.lock();
            match events.recv_timeout(duration(patience)) {
                Ok(first) => Some([first].into_iter().chain(events.try_iter()).collect()),
                Err(RecvTimeoutError::Timeout) => Some(Vec::new()),
                Err(RecvTimeoutError::Disconnected) => None,
            }
        })
    }

    /// Waits for the result, as JSON.
    fn finish(&self, py: Python) -> PyResult<String> {
        let run = self.run.lock().take().ok_or_else(|| Error::new("the result has been taken"));
        py.detach(|| Ok(json!(run?.wait()?).to_string())).map_err(raise)
    }

    fn progress(&self) -> String {
        json!(self.control.progress()).to_string()
    }

    fn stop(&self) {
        self.control.stop();
    }

    fn pause(&self) {
        self.control.pause();
    }

    fn resume(&self) {
        self.control.resume();
    }

    fn extend(&self, seconds: f64) {
        self.control.extend(duration(seconds));
    }

    fn add_agents(&self, py: Python, toml: &str) -> PyResult<()> {
        py.detach(|| self.control.add_agents(toml)).map_err(raise)
    }

    fn remove_agent(&self, py: Python, name: &str) -> PyResult<()> {
        py.detach(|| self.control.remove_agent(name)).map_err(raise)
    }

    fn set_share(&self, py: Python, name: &str, share: Option<f64>) -> PyResult<()> {
        py.detach(|| self.control.set_share(name, share)).map_err(raise)
    }
}
