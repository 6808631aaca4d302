//! The record of an experiment, whose runs Python makes.

use std::path::PathBuf;

use ateam::experiment::{self, Design, Job, Measure, Rival, Yardstick};
use ateam::{Error, Improvement};
use pyo3::prelude::*;

use crate::agent::{self, Ports};
use crate::instance::{Instance, outcome};
use crate::raise;
use crate::run::{TeamSource, duration};

/// A job's number, the place of the team that it stems from, its own team's name and text, and its seed.
type Ticket = (usize, usize, String, String, u64);

#[pyclass(module = "ateam._native")]
pub(crate) struct Experiment {
    own: experiment::Experiment,
    jobs: Vec<Job>,
}

fn bad<T>(keyword: &str, parsed: Result<T, String>) -> PyResult<T> {
    parsed.map_err(|cause| raise(Error::new(format!("{keyword}: {cause}"))))
}

fn improvements(trace: &str) -> PyResult<Vec<Improvement>> {
    bad("trace", serde_json::from_str(trace).map_err(|error| error.to_string()))
}

#[pymethods]
impl Experiment {
    #[new]
    fn new(
        seeds: &str,
        shard: &str,
        seconds: f64,
        threads: Option<usize>,
        max_steps: Option<u64>,
        runs: Option<PathBuf>,
    ) -> PyResult<Self> {
        let (seeds, shard) = (bad("seeds", seeds.parse())?, bad("shard", shard.parse())?);
        let design = Design { seeds, shard, time: duration(seconds), threads, max_steps };
        Ok(Self { own: experiment::Experiment::new(design, runs.as_deref()).map_err(raise)?, jobs: Vec::new() })
    }

    /// Adds an instance with its teams, each with its code, and gives the runs that are to be made.
    fn add(
        &mut self,
        name: &str,
        instance: &Instance,
        teams: Vec<(TeamSource, String)>,
        ablate: bool,
        target: Option<f64>,
        outputs: Vec<PathBuf>,
    ) -> PyResult<Vec<Ticket>> {
        let registry = agent::registry(&Ports::new());
        let mut rivals = Vec::new();
        for (source, code) in teams {
            rivals.push(Rival { team: source.load(&registry)?, code });
        }
        let given = rivals.len();
        if ablate {
            rivals.extend(rivals[0].ablations(&registry).into_iter().flatten());
        }
        experiment::check_outputs(outputs.iter().map(PathBuf::as_path), &instance.loaded, &rivals).map_err(raise)?;
        let mut tickets = Vec::new();
        for job in self.own.add(name, &instance.loaded, &rivals, target).map_err(raise)? {
            let (team, stem) = (&rivals[job.rival].team, if job.rival < given { job.rival } else { 0 });
            tickets.push((self.jobs.len(), stem, team.name().to_owned(), team.to_toml().to_owned(), job.seed));
            self.jobs.push(job);
        }
        Ok(tickets)
    }

    fn record(&mut self, job: usize, result: &str, trace: &str) -> PyResult<()> {
        self.own.record(&self.jobs[job], &outcome(result)?, &improvements(trace)?).map_err(raise)
    }

    /// The runs, and each team beside the first, as CSV.
    fn tables(&self) -> [String; 2] {
        [self.own.runs().to_csv(), self.own.overall().to_csv()]
    }

    fn save(&self, table: Option<PathBuf>, page: Option<PathBuf>) -> PyResult<()> {
        let saved = [table.map(|path| self.own.save_table(&path)), page.map(|path| self.own.save_page(&path))];
        saved.into_iter().flatten().collect::<Result<(), _>>().map_err(raise)
    }
}

#[pyfunction]
pub(crate) fn seconds(text: &str) -> PyResult<f64> {
    Ok(bad("time", ateam::input::duration(text))?.as_secs_f64())
}

#[pyfunction]
pub(crate) fn targets(reference: PathBuf, names: Vec<PathBuf>) -> PyResult<Vec<f64>> {
    experiment::targets(&reference, &names).map_err(raise)
}

#[pyfunction]
pub(crate) fn integral(
    trace: &str,
    has_bound: bool,
    maximises: bool,
    target: Option<f64>,
    seconds: f64,
) -> PyResult<f64> {
    let measure = if has_bound { Measure::PrimalDual } else { Measure::Primal };
    Ok(Yardstick { maximises, target, seconds }.integral(measure, &improvements(trace)?))
}
