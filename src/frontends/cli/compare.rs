//! `ateam compare`.

mod reference;
mod runs;
mod statistics;
mod tables;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use clap::Args;
use parking_lot::Mutex;
use runs::{Log, Trial};
use tables::{BY_FILE_KEY, Case, OVERALL_KEY, in_words};

use super::changes::TeamChanges;
use super::load::{self, Reading};
use super::{Invocation, outputs, print};
use crate::api::text::figure;
use crate::files::checkpoint::digest;
use crate::files::output::file;
use crate::frontends::watch;
use crate::{Event, Improvement, Loaded, Registry, Result, Solver, Team, fingerprint};

#[derive(Args)]
pub(super) struct Compare {
    /// The instances
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// A built-in team or a TOML file; repeat it for each team [default: the problem's own]
    #[arg(long = "team", value_name = "NAME|FILE")]
    teams: Vec<String>,
    #[command(flatten)]
    changes: TeamChanges,
    /// Also run the first team without each of its agents in turn
    #[arg(long)]
    ablate: bool,
    /// Run each team with seeds 1 to N
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,
    /// The time budget of each run
    #[arg(long, short, default_value = "10s", value_parser = load::duration)]
    time: Duration,
    /// The most cores to keep busy [default: all]
    #[arg(long, value_name = "N", value_parser = load::thread_count)]
    threads: Option<usize>,
    /// Stop runs at this objective, and time them to it [default: time them to the best of all runs]
    #[arg(long, value_name = "COST", allow_negative_numbers = true, value_parser = load::finite)]
    target: Option<f64>,
    /// A target for each file, from a table `file,best_known`
    #[arg(long, value_name = "FILE", conflicts_with = "target")]
    reference: Option<PathBuf>,
    /// Stop each run after this many steps
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Keep a row for each run in this CSV file, and skip the runs that it has already
    #[arg(long, value_name = "FILE")]
    runs: Option<PathBuf>,
    /// Save a page with each team's mean gap over time
    #[arg(long, value_name = "teams.html")]
    report: Option<PathBuf>,
    /// Print CSV
    #[arg(long)]
    csv: bool,
    /// Save the table as CSV
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

impl Compare {
    pub fn run(self, invocation: &Invocation) -> Result<()> {
        let registry = invocation.registry;
        let outputs = self.output.iter().chain(&self.runs).chain(&self.report);
        invocation.declare(self.files.iter().chain(&self.reference), outputs)?;
        let targets = match &self.reference {
            Some(path) => reference::targets(path, &self.files)?.into_iter().map(Some).collect(),
            None => vec![self.target; self.files.len()],
        };
        let named =
            self.teams.iter().map(|team| invocation.team(team, &self.changes.get())).collect::<Result<Vec<_>>>()?;
        let mut log = Log::open(self.runs.as_deref())?;

        // Only reading a file shows which others it leads to, and a clash must not wait for its turn.
        if invocation.ledger.borrow().has_old_outputs() {
            for path in self.files.iter().skip(1).filter(|path| path.is_file()) {
                let input =
                    self.reading.input(invocation, path, named.first().map(|team| (&*team.name, &*team.problem)));
                if let Ok(loaded) = input.and_then(|input| registry.read(&input)) {
                    invocation.ledger.borrow_mut().read(&loaded.files)?;
                }
            }
        }

        let mut cases = Vec::new();
        for (path, target) in self.files.iter().zip(targets) {
            let instance = self.reading.instance_for(invocation, path, named.first())?;
            let horizon = self.max_steps.is_none().then_some(self.time.as_secs_f64());
            let mut case = Case::new(path.display().to_string(), instance.maximises(), target, horizon);
            let teams = self.rivals(registry, &named, &instance)?;
            let question = digest(&*instance.instance)?;
            // Seed by seed, so that a change in the machine's load falls on all teams alike.
            for (seed, team) in (1..=self.seeds).flat_map(|seed| teams.iter().map(move |team| (seed, team))) {
                let limits = (self.time, self.threads, self.max_steps, target.map(f64::to_bits));
                let setting =
                    format!("s{:016x}", fingerprint((&case.file, &question, &team.name, team.to_toml(), limits, seed)));
                let trial = match log.trial(&setting) {
                    Some(done) => done,
                    None => self.trial(registry, &instance, team, seed, target)?,
                };
                case.trials.push(Trial { team: team.name.clone(), seed, setting, ..trial });
                outputs::conclude(vec![log.save(&case)], || (".csv", log.to_csv()))?;
            }
            cases.push(case);
        }
        self.show(&cases)
    }

    /// The teams that meet on an instance.
    fn rivals(&self, registry: &Registry, named: &[Team], instance: &Loaded) -> Result<Vec<Team>> {
        let first = self.teams.first().map_or(instance.solved_as(), String::as_str);
        let mut teams = named.to_vec();
        if teams.is_empty() {
            teams.push(Team::load_with(registry, first, &self.changes.get())?);
        }
        let whole = teams[0].clone();
        for agent in whole.agents.iter().filter(|_| self.ablate) {
            let name = format!("{} without {}", whole.name, agent.name);
            let lesser = Team::merge(registry, &name, whole.to_toml(), &crate::Changes::new().without(&agent.name));
            match lesser.and_then(|toml| Team::parse(registry, &name, &toml)) {
                Ok(team) => teams.push(team),
                Err(error) if !self.reading.quiet => {
                    print::aside(format_args!("note: {name} cannot run: {}", error.reason()))
                }
                Err(_) => {}
            }
        }
        Ok(teams)
    }

    fn trial(
        &self,
        registry: &Registry,
        instance: &Loaded,
        team: &Team,
        seed: u64,
        target: Option<f64>,
    ) -> Result<Trial> {
        let history = Arc::new(Mutex::new(Vec::new()));
        let recorded = history.clone();
        let record = move |event: &Event| {
            if let Event::Improvement(improvement) = event {
                recorded.lock().extend(improvement.objective.map(|objective| (improvement.seconds, objective)));
            }
        };
        let mut solver = Solver::for_loaded(registry, instance.clone())
            .team(team.clone())
            .seed(seed)
            .time(self.time)
            .on_event(record);
        solver.settings.threads = self.threads.unwrap_or(solver.settings.threads);
        solver.settings.max_steps = self.max_steps;
        let outcome = target.into_iter().fold(solver, Solver::target).solve()?;
        if !self.reading.quiet {
            print::aside(format_args!("{}, seed {seed}: {} {}", team.name, outcome.status, figure(outcome.objective)));
        }
        let history = std::mem::take(&mut *history.lock());
        Ok(Trial::of(&outcome, history))
    }

    /// What was compared, and on what, in sentences.
    fn setting(&self, cases: &[Case], curves: &[(String, Vec<Improvement>)]) -> [String; 2] {
        let teams: Vec<&str> = curves.iter().map(|curve| &*curve.0).collect();
        let files: Vec<&str> = cases.iter().map(|case| &*case.file).collect();
        let steps = self.max_steps.map_or(String::new(), |steps| format!(" or {steps} steps"));
        let threads = self.threads.map_or("all cores".to_owned(), |threads| format!("--threads {threads}"));
        let target = match self.target.is_some() || self.reference.is_some() {
            true => "the target that was given",
            false => "the best objective of any run on that file",
        };
        [
            format!("Teams: {}. Files: {}.", teams.join(", "), files.join(", ")),
            format!(
                "Each ran with seeds 1 to {}, for at most {} s{steps}, with {threads}. A run's gap is its distance from {target}. Lower is better.",
                self.seeds,
                self.time.as_secs_f64()
            ),
        ]
    }

    fn show(&self, cases: &[Case]) -> Result<()> {
        let (by_file, overall) = (tables::by_file(cases), tables::overall(cases));
        let mut written =
            Vec::from_iter(self.output.iter().map(|path| file::replace(path, by_file.to_csv().as_bytes())));
        if let Some(path) = &self.report {
            let (curves, seconds) = tables::curves(cases);
            let tables =
                [("All files", OVERALL_KEY, in_words(&overall)), ("Each file", BY_FILE_KEY, in_words(&by_file))];
            written.push(file::replace(
                path,
                watch::curves(&self.setting(cases, &curves), &curves, seconds, &tables).as_bytes(),
            ));
        }
        written.push(print::result(&match self.csv {
            true => by_file.to_csv(),
            false => format!(
                "{}\n{}",
                print::sheet(&in_words(&by_file), usize::MAX),
                print::sheet(&in_words(&overall), usize::MAX)
            ),
        }));
        outputs::conclude(written, || (".csv", by_file.to_csv()))
    }
}
