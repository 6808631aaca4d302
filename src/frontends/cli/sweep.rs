//! `ateam sweep`: one instance under a range of values of one option.

mod plot;
mod range;
mod steps;

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use range::Swept;
use steps::Steps;

use super::load::{self, Reading};
use super::{Exit, Invocation, outputs, print};
use crate::api::text::figure;
use crate::files::output::file;
use crate::files::output::save::check_ending;
#[cfg(feature = "xlsx")]
use crate::files::output::xlsx;
use crate::{CancellationToken, Changes, Result, Solver};

const FORMS: &[&str] = if cfg!(feature = "xlsx") { &["csv", "xlsx", "svg"] } else { &["csv", "svg"] };

const EXAMPLES: &str = "\
Give one option a range, FROM..TO or FROM..TO:STEP, or a list:
  ateam sweep places.csv --radius 400m --max-sets 10..50:10
  ateam sweep places.csv --radius 200m,400m,1km --output radii.svg";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Sweep {
    /// The instance
    file: PathBuf,
    #[command(flatten)]
    reading: Reading,
    /// A built-in team or a TOML file [default: the problem's own]
    #[arg(long, value_name = "NAME|FILE")]
    team: Option<String>,
    /// The time budget of each run
    #[arg(long, short, default_value = "10s", value_parser = crate::input::duration)]
    time: Duration,
    /// The most cores to keep busy [default: all]
    #[arg(long, value_name = "N", value_parser = load::thread_count)]
    threads: Option<usize>,
    /// The seed of every agent's random choices
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Stop each run at this proven gap, such as 0.02 or 2%
    #[arg(long, value_parser = load::fraction)]
    gap: Option<f64>,
    /// Save the table (.csv, .xlsx), the plot (.svg) or every result (.json); may be repeated
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Print every result as JSON
    #[arg(long)]
    json: bool,
}

impl Sweep {
    pub fn run(self, invocation: &Invocation) -> Result<Exit> {
        invocation.declare([&self.file], &self.output)?;
        self.output.iter().try_for_each(|path| check_ending(path, FORMS))?;
        let team = self.team.as_deref().map(|team| invocation.team(team, &Changes::new())).transpose()?;
        let input = self.reading.input(invocation, &self.file, None)?;
        let swept = Swept::of(invocation.registry, &input)?;
        let stop = CancellationToken::new();
        let on_signal = stop.clone();
        let _ = ctrlc::set_handler(move || on_signal.cancel());

        let mut steps: Option<Steps> = None;
        let solve_for = |value: &String| -> Result<()> {
            let posed = input.clone().with(swept.option, value);
            let Some(loaded) = invocation.registry.read_until(move || Ok(posed), || stop.is_cancelled()) else {
                return Ok(());
            };
            let loaded = if steps.is_none() { self.reading.accept(invocation, loaded?)? } else { loaded? };
            let steps = steps.get_or_insert_with(|| Steps::new(&swept, &loaded));
            let is_new = |warning: &&String| steps.outcomes.iter().all(|outcome| !outcome.warnings.contains(warning));
            for warning in loaded.warnings().iter().filter(is_new).filter(|_| !steps.outcomes.is_empty()) {
                print::aside(format_args!("warning: {warning}"));
            }
            let mut solver =
                Solver::for_loaded(invocation.registry, loaded.clone()).time(self.time).seed(self.seed).stop_on(&stop);
            solver = team.iter().cloned().fold(solver, Solver::team);
            solver = self.threads.into_iter().fold(solver, Solver::threads);
            solver = self.gap.into_iter().fold(solver, Solver::gap);
            let last_solved = steps.outcomes.iter().rfind(|outcome| outcome.solution.is_some());
            let outcome = last_solved.into_iter().fold(solver, Solver::start_from).solve()?;
            if !self.reading.quiet {
                print::aside(format_args!(
                    "--{} {value}: {} {}",
                    swept.option,
                    outcome.status,
                    figure(outcome.objective)
                ));
            }
            steps.push(&loaded, outcome);
            Ok(())
        };
        let ended = swept.values.iter().take_while(|_| !stop.is_cancelled()).try_for_each(solve_for);
        // A value that is refused must not cost the runs before it.
        let steps = steps.filter(|steps| !steps.outcomes.is_empty());
        steps.iter().try_for_each(|steps| self.write(steps))?;
        ended?;
        let is_solved = steps.iter().flat_map(|steps| &steps.outcomes).any(|outcome| outcome.solution.is_some());
        Ok(if is_solved { Exit::Success } else { Exit::Failure })
    }

    fn write(&self, steps: &Steps) -> Result<()> {
        let json = steps.to_json();
        let printed = print::result(&if self.json { json.clone() } else { steps.to_text() });
        let save = |path: &PathBuf| {
            let bytes = match &*file::extension(path) {
                "csv" => steps.sheet().to_csv().into_bytes(),
                #[cfg(feature = "xlsx")]
                "xlsx" => xlsx::workbook(&[("Sweep", steps.sheet())])
                    .map_err(|error| crate::Error::in_file(path.display(), error))?,
                "svg" => steps.chart().to_svg().into_bytes(),
                _ => json.clone().into_bytes(),
            };
            file::replace(path, &bytes)
        };
        outputs::conclude(self.output.iter().map(save).chain([printed]).collect(), || (".json", json.clone()))
    }
}
