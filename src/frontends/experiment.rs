//! Several teams on several instances and seeds, as `ateam compare` runs them.
//!
//! An [`Experiment`] says which runs are still to be made, and keeps and measures their results. The caller makes
//! them, wherever and in whatever order it likes.

mod case;
mod design;
mod measure;
mod reference;
mod runs;
mod statistics;
mod tables;

use std::path::Path;

use case::Case;
pub use design::{Design, Seeds, Shard};
pub use measure::{Measure, Yardstick};
pub use reference::targets;
use runs::{Log, Trial};

use super::watch;
use crate::files::checkpoint::digest;
use crate::files::ledger::Ledger;
use crate::files::output::file;
use crate::{Changes, Improvement, Loaded, Outcome, Registry, Result, Sheet, Team, fingerprint};

/// A team that takes part.
#[derive(Clone)]
pub struct Rival {
    /// Its name tells it from the others.
    pub team: Team,
    /// Whatever else its runs depend on, such as the source of an agent in Python. Stored runs count only if it is the same.
    pub code: String,
}

impl From<Team> for Rival {
    fn from(team: Team) -> Self {
        Self { team, code: String::new() }
    }
}

impl Rival {
    /// The same without each of its agents in turn; or else why that cannot run.
    pub fn ablations(&self, registry: &Registry) -> Vec<Result<Self, String>> {
        let without = |agent: &str| {
            let name = format!("{} without {agent}", self.team.name);
            let toml = Team::merge(registry, &name, self.team.to_toml(), &Changes::new().without(agent));
            match toml.and_then(|toml| Team::parse(registry, &name, &toml)) {
                Ok(team) => Ok(Self { team, code: self.code.clone() }),
                Err(error) => Err(format!("{name} cannot run: {}", error.reason())),
            }
        };
        self.team.agents.iter().map(|agent| without(&agent.name)).collect()
    }
}

/// A run that is still to be made, within the limits of the [`Design`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Job {
    /// The place of its team among the rivals.
    pub rival: usize,
    /// Its seed.
    pub seed: u64,
    case: usize,
    setting: String,
}

/// The runs so far, and what they come to.
pub struct Experiment {
    design: Design,
    log: Log,
    cases: Vec<Case>,
    /// The shard at which the next instance's runs begin.
    next_shard: usize,
}

impl Experiment {
    /// `runs` is a CSV file in which each run is kept. Several experiments may share it at once.
    pub fn new(design: Design, runs: Option<&Path>) -> Result<Self> {
        Ok(Self { design, log: Log::open(runs)?, cases: Vec::new(), next_shard: 0 })
    }

    /// Adds an instance, and gives those of its runs that are this shard's and not yet made. They are to stop at the target.
    pub fn add(&mut self, name: &str, instance: &Loaded, rivals: &[Rival], target: Option<f64>) -> Result<Vec<Job>> {
        let Design { seeds, time, threads, max_steps, shard } = self.design;
        let teams = rivals.iter().map(|rival| rival.team.name.clone()).collect();
        let budget = max_steps.is_none().then_some(time.as_secs_f64());
        let mut case = Case::new(name, teams, instance.maximises(), target, budget);
        let question = digest(&*instance.instance)?;
        let limits = (time, threads, max_steps, target.map(f64::to_bits));
        let texts: Vec<String> = rivals.iter().map(|rival| [rival.team.to_toml(), &rival.code].concat()).collect();

        // Seed by seed, and in unbroken stretches for each shard, so that a machine's speed and load fall on all teams alike.
        let runs: Vec<(u64, usize)> =
            seeds.all().flat_map(|seed| (0..rivals.len()).map(move |rival| (seed, rival))).collect();
        let stretches = shard.count.min(runs.len());
        let mut jobs = Vec::new();
        for (place, &(seed, rival)) in runs.iter().enumerate() {
            let team = &rivals[rival].team.name;
            let setting = format!("s{:016x}", fingerprint((name, &question, team, &texts[rival], limits, seed)));
            if let Some(done) = self.log.trial(&setting) {
                case.enter(done.clone());
            } else if (self.next_shard + place * stretches / runs.len()) % shard.count == shard.index {
                jobs.push(Job { rival, seed, case: self.cases.len(), setting });
            }
        }
        self.next_shard += stretches;
        // Other shards did not know the best objective of all.
        let saved = if case.trials.is_empty() { Ok(()) } else { self.log.save(&case) };
        self.cases.push(case);
        saved.map(|()| jobs)
    }

    /// Keeps the result of a job, with the improvements that led to it. If the file fails, [`runs`](Self::runs) still has it.
    pub fn record(&mut self, job: &Job, outcome: &Outcome, history: &[Improvement]) -> Result<()> {
        let case = &mut self.cases[job.case];
        let (team, setting) = (case.teams[job.rival].clone(), job.setting.clone());
        case.enter(Trial { team, setting, max_steps: self.design.max_steps, ..Trial::of(outcome, history) });
        self.log.save(case)
    }

    /// A row for each run, those of other experiments in the same file too.
    pub fn runs(&self) -> Sheet {
        self.log.sheet()
    }

    /// A row for each team on each instance.
    pub fn by_instance(&self) -> Sheet {
        tables::by_file(&self.cases)
    }

    /// Each team beside the first, by each measure.
    pub fn overall(&self) -> Sheet {
        tables::overall(&self.cases)
    }

    /// Saves [`by_instance`](Self::by_instance) as CSV.
    pub fn save_table(&self, path: &Path) -> Result<()> {
        file::replace(path, self.by_instance().to_csv().as_bytes())
    }

    /// Saves a page with both tables, and each team's mean gap over time.
    pub fn save_page(&self, path: &Path) -> Result<()> {
        let (curves, seconds) = tables::curves(&self.cases);
        let tables = [
            ("All files", tables::OVERALL_KEY, self.overall().in_words()),
            ("Each file", tables::BY_FILE_KEY, self.by_instance().in_words()),
        ];
        file::replace(path, watch::curves(&self.sentences(), &curves, seconds, &tables).as_bytes())
    }

    /// What was compared, and on what.
    fn sentences(&self) -> [String; 2] {
        let files: Vec<&str> = self.cases.iter().map(|case| &*case.file).collect();
        let target = match self.cases.iter().any(Case::has_given_target) {
            true => "the target that was given",
            false => "the best objective of any run on that file",
        };
        [
            format!("Teams: {}. Files: {}.", tables::teams(&self.cases).join(", "), files.join(", ")),
            format!("Each ran with {}. A run's gap is its distance from {target}. Lower is better.", self.design),
        ]
    }
}

/// Fails if any of these outputs is a file that the instance or a team was read from.
pub fn check_outputs<'a>(
    outputs: impl IntoIterator<Item = &'a Path>,
    instance: &Loaded,
    rivals: &[Rival],
) -> Result<()> {
    let mut ledger = Ledger::default();
    ledger.write(outputs)?;
    ledger.read(instance.files.iter().chain(rivals.iter().flat_map(|rival| &rival.team.files)))
}
