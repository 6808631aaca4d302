//! What every problem must do, whatever its family.

mod interruptions;
mod outputs;
mod results;
#[cfg(feature = "nats")]
mod worker;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde::Serialize;
use serde_json::Value;
use tempfile::TempDir;

use crate::input::Input;
use crate::{Loaded, Outcome, Registry, Solver};

/// No run here ends by its time, so one that ignores a stop outlasts the patience.
const BUDGET: Duration = Duration::from_secs(3600);
/// For anything that must happen, on a busy machine too.
const PATIENCE: Duration = Duration::from_secs(60);

type Checked<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// Tries a problem on samples, and says what it gets wrong.
///
/// | On | It checks that |
/// |---|---|
/// | A [small](Self::small) sample | The default team finds the best of all answers, and proves it if the team has an exact agent, also when it is interrupted and resumed. No bound passes that optimum |
/// | | `verify` accepts the saved result, and refuses it with another objective |
/// | | Each form of the solution can be saved. `--start` goes on from it, or refuses it by name |
/// | A [large](Self::large) sample | A checkpoint from the midst of a run, as a kill leaves it, resumes with nothing lost |
/// | | A worker gets the same instance. With a [broker](Self::broker), a real one finds solutions that the host accepts |
/// | Either | A stop ends reading, presolve, the search, and the searches for alternatives and for a conflict, and leaves no thread at work |
///
/// `examples/max-cut` in the repository calls it.
#[must_use]
pub struct Conformance<'a> {
    registry: &'a Registry,
    samples: Vec<Sample>,
    #[cfg(feature = "nats")]
    broker: Option<String>,
}

struct Sample {
    input: Input,
    /// All that a small sample could have, valid or not.
    answers: Option<Vec<Value>>,
}

/// Every subset of the numbers from 1 to `count`, each in rising order, from which to list a small sample's answers.
pub fn subsets(count: usize) -> impl Iterator<Item = Vec<usize>> + Clone {
    (0..1_u64 << count).map(move |bits| (1..=count).filter(|number| bits >> (number - 1) & 1 == 1).collect())
}

impl<'a> Conformance<'a> {
    /// A suite with no samples yet.
    pub fn new(registry: &'a Registry) -> Self {
        Self {
            registry,
            samples: Vec::new(),
            #[cfg(feature = "nats")]
            broker: None,
        }
    }

    /// Adds an input whose answers can all be listed. Invalid ones may be among them, and none need be valid.
    pub fn small<A: Serialize>(mut self, input: Input, answers: impl IntoIterator<Item = A>) -> Self {
        let answers = answers.into_iter().map(|answer| serde_json::to_value(answer).unwrap_or_default());
        self.samples.push(Sample { input, answers: Some(answers.collect()) });
        self
    }

    /// Adds an input for which the team soon has a solution, and no proof for some seconds.
    pub fn large(mut self, input: Input) -> Self {
        self.samples.push(Sample { input, answers: None });
        self
    }

    /// Also tries a real worker, through the NATS server at this URL.
    #[cfg(feature = "nats")]
    pub fn broker(self, url: impl Into<String>) -> Self {
        Self { broker: Some(url.into()), ..self }
    }

    /// The registered problems that lack a small sample or a large one.
    pub fn untried(&self) -> Vec<&'static str> {
        let names_of = |sample: &Sample| {
            let loaded = self.registry.read(&sample.input).ok()?;
            Some((sample.answers.is_some(), [loaded.problem(), loaded.solved_as()].map(str::to_owned)))
        };
        let tried: Vec<_> = self.samples.iter().filter_map(names_of).collect();
        let has = |name: &str, is_small: bool| {
            tried.iter().any(|(own, names)| *own == is_small && names.iter().any(|tried| tried == name))
        };
        let names = self.registry.problems.iter().map(|problem| problem.name);
        names.filter(|name| !(has(name, true) && has(name, false))).collect()
    }

    /// Runs every check on every sample. The error has a line for each sample that fails one.
    pub fn check(&self) -> Result<(), String> {
        let mut faults = Vec::new();
        for sample in &self.samples {
            if let Err(fault) = self.check_sample(sample) {
                faults.push(format!("{} with {:?}: {fault}", sample.input.source().name(), sample.input.options));
            }
        }
        if faults.is_empty() { Ok(()) } else { Err(faults.join("\n")) }
    }

    fn check_sample(&self, Sample { input, answers }: &Sample) -> Checked {
        let trial =
            Trial { registry: self.registry, input, loaded: self.registry.read(input)?, folder: TempDir::new()? };
        let named = |check: &str, result: Checked| result.map_err(|fault| format!("{check}: {fault}"));
        if let Some(answers) = answers {
            named("enumeration", trial.check_against(answers))?;
            named("saved results", trial.check_saved_results())?;
            named("the outputs", trial.check_outputs())?;
        } else {
            named("a kill and a resume", trial.check_resume())?;
            #[cfg(feature = "nats")]
            if let Some(url) = &self.broker {
                named("a worker", trial.check_worker(url))?;
            }
        }
        Ok(named("a stop", trial.check_stops())?)
    }
}

/// One sample under test.
struct Trial<'a> {
    registry: &'a Registry,
    input: &'a Input,
    loaded: Loaded,
    folder: TempDir,
}

impl Trial<'_> {
    fn solver(&self) -> Solver {
        self.solver_of(self.loaded.clone())
    }

    fn solver_of(&self, loaded: Loaded) -> Solver {
        Solver::for_loaded(self.registry, loaded).threads(1).time(BUDGET)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// An objective as a minimisation, in which none is the worst.
    fn cost(&self, objective: Option<f64>) -> f64 {
        objective.map_or(f64::INFINITY, |objective| if self.loaded.maximises() { -objective } else { objective })
    }

    /// A run survives its agents' faults, so they show only in its record.
    fn without_faults(&self, outcome: Outcome) -> Checked<Outcome> {
        if let Some(agent) = outcome.agents.iter().find(|agent| agent.failure.is_some() || agent.rejected > 0) {
            return Err(format!("an agent panicked or wrote what is invalid: {agent:?}").into());
        }
        match outcome.warnings.iter().find(|warning| !self.loaded.warnings.contains(warning)) {
            Some(warning) => Err(format!("the run warns that {warning}").into()),
            None => Ok(outcome),
        }
    }
}

fn ensure(holds: bool, fault: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(fault().into()) }
}

fn wait_until(patience: Duration, what: &str, mut holds: impl FnMut() -> bool) -> Checked {
    let began = Instant::now();
    while !holds() {
        ensure(began.elapsed() < patience, || format!("waited {patience:?} in vain for {what}"))?;
        std::thread::sleep(Duration::from_millis(2));
    }
    Ok(())
}
