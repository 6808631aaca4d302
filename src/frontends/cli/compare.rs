//! `ateam compare`.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use clap::Args;
use parking_lot::Mutex;

use super::load::{self, Reading};
use super::outputs::Taken;
use super::{Invocation, print};
use crate::api::text::figure;
use crate::files::output::file;
use crate::{Cell, Event, Improvement, Loaded, Outcome, Registry, Result, Sheet, Solver, Team};

const HEADER: &[&str] =
    &["file", "team", "runs", "best", "mean_cost", "mean_gap", "target", "reached", "mean_seconds_to_target"];

#[derive(Args)]
pub(super) struct Compare {
    /// The instances
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// A built-in team or a TOML file; repeat it for each team
    #[arg(long = "team", value_name = "NAME|FILE", required = true)]
    teams: Vec<String>,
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
    /// Print CSV
    #[arg(long)]
    csv: bool,
    /// Save the table as CSV
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

struct Trial {
    outcome: Outcome,
    history: Vec<Improvement>,
}

impl Compare {
    pub fn run(self, invocation: &Invocation) -> Result<()> {
        let inputs = self.files.iter().map(PathBuf::as_path).chain(self.teams.iter().map(Path::new));
        Taken::by(invocation, inputs).add_outputs(&self.output)?;
        let teams = self.teams.iter().map(|team| Team::load(invocation.registry, team)).collect::<Result<Vec<_>>>()?;
        let mut rows = Vec::new();
        for path in &self.files {
            let instance = self.reading.instance_for(invocation, path, teams.first())?;
            let trials =
                |team| (1..=self.seeds).map(|seed| self.trial(invocation.registry, &instance, team, seed)).collect();
            let trials: Vec<Vec<Trial>> = teams.iter().map(trials).collect::<Result<_>>()?;
            let sign = if instance.instance.maximises() { -1.0 } else { 1.0 };
            let target = self.target.or(best(trials.iter().flatten(), sign));
            for (team, trials) in teams.iter().zip(&trials) {
                let names = [path.display().to_string(), team.name.clone()].map(Cell::Text);
                let figures =
                    figures(trials, target, sign).map(|value| value.map_or(Cell::Text(String::new()), Cell::Number));
                rows.push(names.into_iter().chain(figures).collect::<Vec<_>>());
            }
        }
        let sheet = Sheet::new(HEADER, rows);
        self.output.as_deref().map_or(Ok(()), |path| file::replace(path, sheet.to_csv().as_bytes()))?;
        print::result(&if self.csv { sheet.to_csv() } else { print::aligned(&sheet, 2) })
    }

    fn trial(&self, registry: &Registry, instance: &Loaded, team: &Team, seed: u64) -> Result<Trial> {
        let history = Arc::new(Mutex::new(Vec::new()));
        let recorded = history.clone();
        let mut solver =
            Solver::for_loaded(registry, instance.clone()).team(team.clone()).seed(seed).time(self.time).on_event(
                move |event| {
                    if let Event::Improvement(improvement) = event {
                        recorded.lock().push(improvement.clone());
                    }
                },
            );
        solver.settings.threads = self.threads.unwrap_or(solver.settings.threads);
        let outcome = self.target.into_iter().fold(solver, Solver::target).solve()?;
        if !self.reading.quiet {
            print::aside(format_args!("{}, seed {seed}: {} {}", team.name, outcome.status, figure(outcome.objective)));
        }
        let history = std::mem::take(&mut *history.lock());
        Ok(Trial { outcome, history })
    }
}

fn best<'a>(trials: impl IntoIterator<Item = &'a Trial>, sign: f64) -> Option<f64> {
    trials.into_iter().filter_map(|trial| trial.outcome.objective).min_by(|a, b| (sign * a).total_cmp(&(sign * b)))
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (count, sum) = values.fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value));
    (count > 0.0).then(|| (1e6 * sum / count).round() / 1e6)
}

fn figures(trials: &[Trial], target: Option<f64>, sign: f64) -> [Option<f64>; 7] {
    let reaches = |event: &&Improvement| {
        event.objective.zip(target).is_some_and(|(objective, target)| sign * objective <= sign * target)
    };
    let times: Vec<f64> = trials.iter().filter_map(|trial| Some(trial.history.iter().find(reaches)?.seconds)).collect();
    [
        Some(trials.len() as f64),
        best(trials, sign),
        mean(trials.iter().filter_map(|trial| trial.outcome.objective)),
        mean(trials.iter().filter_map(|trial| trial.outcome.gap)),
        target,
        Some(times.len() as f64),
        mean(times.into_iter()),
    ]
}
