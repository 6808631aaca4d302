//! `ateam compare`.

use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Duration;

use clap::Args;

use super::changes::TeamChanges;
use super::load::{self, Reading};
use super::{Invocation, outputs, print};
use crate::api::text::figure;
use crate::experiment::{self, Design, Experiment, Rival, Seeds, Shard};
use crate::{Event, Improvement, Loaded, Outcome, Registry, Result, Solver, Team};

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
    /// Run each team with seeds 1 to N, or with a range such as 3..5
    #[arg(long, value_name = "N|FROM..TO", default_value = "3")]
    seeds: Seeds,
    /// Make only one part of the runs, such as 2/10, as a job of an array does. All parts may share one file of runs
    #[arg(long, value_name = "PART/PARTS", default_value = "1/1", hide_default_value = true)]
    shard: Shard,
    /// The time budget of each run
    #[arg(long, short, default_value = "10s", value_parser = crate::input::duration)]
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
            Some(path) => experiment::targets(path, &self.files)?.into_iter().map(Some).collect(),
            None => vec![self.target; self.files.len()],
        };
        let named =
            self.teams.iter().map(|team| invocation.team(team, &self.changes.get())).collect::<Result<Vec<_>>>()?;
        let Self { seeds, time, threads, max_steps, shard, .. } = self;
        let mut experiment = Experiment::new(Design { seeds, time, threads, max_steps, shard }, self.runs.as_deref())?;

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

        for (path, target) in self.files.iter().zip(targets) {
            let instance = self.reading.instance_for(invocation, path, named.first())?;
            let rivals = self.rivals(registry, &named, &instance)?;
            for job in experiment.add(&path.display().to_string(), &instance, &rivals, target)? {
                let (outcome, history) = self.solve(registry, &instance, &rivals[job.rival].team, job.seed, target)?;
                let recorded = experiment.record(&job, &outcome, &history);
                outputs::conclude(vec![recorded], || (".csv", experiment.runs().to_csv()))?;
            }
        }
        self.show(&experiment)
    }

    /// The teams that meet on an instance.
    fn rivals(&self, registry: &Registry, named: &[Team], instance: &Loaded) -> Result<Vec<Rival>> {
        let mut rivals: Vec<Rival> = named.iter().cloned().map(Rival::from).collect();
        if rivals.is_empty() {
            rivals.push(Team::load_with(registry, instance.solved_as(), &self.changes.get())?.into());
        }
        for lesser in if self.ablate { rivals[0].ablations(registry) } else { Vec::new() } {
            match lesser {
                Ok(rival) => rivals.push(rival),
                Err(cause) if !self.reading.quiet => print::aside(format_args!("note: {cause}")),
                Err(_) => {}
            }
        }
        Ok(rivals)
    }

    fn solve(
        &self,
        registry: &Registry,
        instance: &Loaded,
        team: &Team,
        seed: u64,
        target: Option<f64>,
    ) -> Result<(Outcome, Vec<Improvement>)> {
        let (sender, history) = mpsc::channel();
        let record = move |event: &Event| {
            if let Event::Improvement(improvement) = event {
                let _ = sender.send(improvement.clone());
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
        Ok((outcome, history.try_iter().collect()))
    }

    fn show(&self, experiment: &Experiment) -> Result<()> {
        let mut written = Vec::from_iter(self.output.iter().map(|path| experiment.save_table(path)));
        written.extend(self.report.iter().map(|path| experiment.save_page(path)));
        let tables = [experiment.by_instance(), experiment.overall()];
        let csv = tables[0].to_csv();
        let shown = tables.map(|table| print::sheet(&table.in_words(), usize::MAX)).join("\n");
        written.push(print::result(if self.csv { &csv } else { &shown }));
        outputs::conclude(written, || (".csv", csv))
    }
}
