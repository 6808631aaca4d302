//! A run in progress, which a Python thread follows.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use ateam::input::Source;
use ateam::remote::{Host, Service};
use ateam::{Control, Error, Event, Registry, Solver, Team};
use parking_lot::Mutex;
use pyo3::prelude::*;
use serde_json::json;

use crate::agent::{self, Ports};
use crate::instance::Instance;
use crate::remote::Address;
use crate::{changes, raise};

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
    absolute_gap: Option<f64>,
    min_difference: Option<f64>,
    max_steps: Option<u64>,
    team: TeamSource,
    start: Option<Plan>,
    baseline: Option<Plan>,
    checkpoint: Option<PathBuf>,
    resume: Option<PathBuf>,
    certificate: Option<PathBuf>,
    broker: Option<Address>,
}

#[derive(FromPyObject)]
pub(crate) struct TeamSource {
    /// A built-in team's name or a path; or, with `text`, what to call the team.
    name: String,
    text: Option<String>,
    /// Changes to a team that is given by name.
    set: Vec<String>,
    without: Vec<String>,
}

impl TeamSource {
    pub fn load(&self, registry: &Registry) -> PyResult<Team> {
        /// Parsing a team takes as long as a small problem does, so each built-in one is parsed once.
        static BUILT_IN: Mutex<BTreeMap<String, Team>> = Mutex::new(BTreeMap::new());
        let is_built_in = self.set.is_empty() && self.without.is_empty() && registry.team_text(&self.name).is_some();
        let team = match &self.text {
            None if is_built_in => match BUILT_IN.lock().entry(self.name.clone()) {
                Entry::Occupied(known) => Ok(known.get().clone()),
                Entry::Vacant(place) => Team::load(registry, &self.name).map(|team| place.insert(team).clone()),
            },
            Some(text) => Team::parse(registry, &self.name, text),
            None => Team::load_with(registry, &self.name, &changes(&self.set, &self.without)),
        };
        team.map_err(raise)
    }
}

#[pyclass(frozen, module = "ateam._native")]
pub(crate) struct Run {
    control: Control,
    run: Mutex<Option<ateam::Run>>,
    events: Mutex<Receiver<String>>,
    hosting: Mutex<Option<Service>>,
}

pub(crate) fn duration(seconds: f64) -> Duration {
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
    fn new(py: Python, instance: &Instance, settings: Settings, ports: Ports) -> PyResult<Self> {
        let registry = agent::registry(&ports);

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
        solver = solver.team(settings.team.load(&registry)?);
        solver = apply(solver, settings.threads, Solver::threads);
        solver = apply(solver, settings.target, Solver::target);
        solver = apply(solver, settings.gap, Solver::gap);
        solver = apply(solver, settings.absolute_gap, Solver::absolute_gap);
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
        let broker = settings.broker.map(Address::broker);
        let host = py.detach(|| broker.as_ref().map(Host::connect).transpose()).map_err(raise)?;
        if host.is_some() {
            solver = solver.stay_when_idle();
        }
        let run = py.detach(|| solver.start()).map_err(raise)?;
        let control = run.control();
        let hosting = host.map(|host| host.serve(&control)).transpose().map_err(raise)?.into();
        Ok(Self { control, run: Mutex::new(Some(run)), events: Mutex::new(events), hosting })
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
        let outcome = py.detach(|| {
            let outcome = run?.wait();
            self.hosting.lock().take().into_iter().for_each(Service::finish);
            outcome
        });
        Ok(json!(outcome.map_err(raise)?).to_string())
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
