//! `ateam sweep`: one instance under a range of values of one option.

mod plot;
mod range;

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use serde_json::json;

use super::load::{self, Reading};
use super::{Exit, Invocation, outputs, print};
use crate::api::text::{figure, safe_json};
use crate::files::output::file;
use crate::files::output::save::check_ending;
#[cfg(feature = "xlsx")]
use crate::files::output::xlsx;
use crate::input::Input;
use crate::{CancellationToken, Cell, Changes, Error, Outcome, Result, Sheet, Solver};

/// The options that take a range.
const SWEPT: [&str; 9] =
    ["blm", "budget", "max-sets", "radius", "min-spacing", "coverage", "times", "min-degree", "max-degree"];
const FORMS: &[&str] = if cfg!(feature = "xlsx") { &["csv", "xlsx", "svg"] } else { &["csv", "svg"] };
type TradeOff = [(&'static str, f64); 2];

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
    #[arg(long, short, default_value = "10s", value_parser = load::duration)]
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
        let (option, values) = swept_option(&input)?;
        let stop = CancellationToken::new();
        let on_signal = stop.clone();
        let _ = ctrlc::set_handler(move || on_signal.cancel());

        let mut runs: Vec<(String, Outcome)> = Vec::new();
        let mut parts = Vec::new();
        let mut solve_for = |value: String| -> Result<()> {
            let posed = input.clone().with(option, &value);
            let Some(loaded) = invocation.registry.read_until(move || Ok(posed), || stop.is_cancelled()) else {
                return Ok(());
            };
            let mut loaded = loaded?;
            if runs.is_empty() {
                loaded = self.reading.accept(invocation, loaded)?;
            } else {
                let is_new = |warning: &&String| runs.iter().all(|(_, outcome)| !outcome.warnings.contains(warning));
                for warning in loaded.warnings().iter().filter(is_new) {
                    print::aside(format_args!("warning: {warning}"));
                }
            }
            let instance = loaded.instance.clone();
            let mut solver =
                Solver::for_loaded(invocation.registry, loaded).time(self.time).seed(self.seed).stop_on(&stop);
            solver = team.iter().cloned().fold(solver, Solver::team);
            solver = self.threads.into_iter().fold(solver, Solver::threads);
            solver = self.gap.into_iter().fold(solver, Solver::gap);
            let last_solved = runs.iter().map(|(_, outcome)| outcome).rfind(|outcome| outcome.solution.is_some());
            let outcome = last_solved.into_iter().fold(solver, Solver::start_from).solve()?;
            if !self.reading.quiet {
                print::aside(format_args!("--{option} {value}: {} {}", outcome.status, figure(outcome.objective)));
            }
            parts.push(
                outcome
                    .solution
                    .as_ref()
                    .and_then(|answer| instance.report().trade_off(answer))
                    .filter(|_| option == "blm"),
            );
            runs.push((value, outcome));
            Ok(())
        };
        let swept = values.into_iter().take_while(|_| !stop.is_cancelled()).try_for_each(&mut solve_for);
        // A value that is refused must not cost the runs before it.
        if swept.is_ok() || !runs.is_empty() {
            self.write(option, &runs, &parts)?;
        }
        swept?;
        Ok(if runs.iter().any(|(_, outcome)| outcome.solution.is_some()) { Exit::Success } else { Exit::Failure })
    }

    fn write(&self, option: &'static str, runs: &[(String, Outcome)], parts: &[Option<TradeOff>]) -> Result<()> {
        let number = |value: Option<f64>| value.map_or(Cell::Text(String::new()), Cell::Number);
        let rounded = |value: f64| (1e6 * value).round() / 1e6;
        let row = |(value, outcome): &(String, Outcome)| {
            let value = value.parse().map_or_else(|_| Cell::Text(value.clone()), Cell::Number);
            let figures = [outcome.objective, outcome.bound, outcome.gap.map(rounded), Some(rounded(outcome.seconds))];
            [value, Cell::Text(outcome.status.to_string())].into_iter().chain(figures.map(number)).collect()
        };
        let mut sheet = Sheet::new(&[option, "status", "objective", "bound", "gap", "seconds"], runs.iter().map(row));
        let titles = parts.iter().flatten().next().map(|parts| parts.map(|part| part.0));
        for (axis, title) in titles.into_iter().flatten().enumerate() {
            sheet = sheet.with_column(title, parts.iter().map(|parts| number(parts.map(|parts| parts[axis].1))));
        }
        let mut marks: Vec<plot::Mark> = Vec::new();
        for ([(_, across), (_, up)], (value, _)) in
            parts.iter().zip(runs).filter_map(|(parts, run)| parts.zip(Some(run)))
        {
            match marks.iter_mut().find(|mark| (mark.across, mark.up) == (across, Some(up))) {
                Some(same) => same.label += &format!(", {value}"),
                None => {
                    marks.push(plot::Mark { across, up: Some(up), bound: None, label: format!("{option} {value}") })
                }
            }
        }
        let results: Vec<_> =
            runs.iter().map(|(value, outcome)| json!({ "value": value, "result": outcome })).collect();
        let json = safe_json(&json!({ "option": option, "runs": results })) + "\n";
        let printed =
            print::result(&if self.json { json.clone() } else { print::aligned(&sheet, 2) + "\n" + &plot::text(runs) });
        let save = |path: &PathBuf| {
            let bytes = match &*file::extension(path) {
                "csv" => sheet.to_csv().into_bytes(),
                #[cfg(feature = "xlsx")]
                "xlsx" => {
                    xlsx::workbook(&[("Sweep", &sheet)]).map_err(|error| Error::in_file(path.display(), error))?
                }
                "svg" if titles.is_some() => plot::chart(titles.unwrap_or_default(), &marks).into_bytes(),
                "svg" => plot::objectives(
                    option,
                    &format!("objective of {}", runs.first().map_or("", |run| &run.1.problem)),
                    runs,
                )
                .into_bytes(),
                _ => json.clone().into_bytes(),
            };
            file::replace(path, &bytes)
        };
        outputs::conclude(self.output.iter().map(save).chain([printed]).collect(), || (".json", json.clone()))
    }
}

fn swept_option(input: &Input) -> Result<(&'static str, Vec<String>)> {
    let mut ranged =
        SWEPT.into_iter().filter_map(|name| Some((name, input.option(name).filter(|text| range::is_range(text))?)));
    match (ranged.next(), ranged.next()) {
        (Some((name, text)), None) => {
            Ok((name, range::values(text).map_err(|cause| Error::new(format!("--{name} {text}: {cause}")))?))
        }
        _ => Err(Error::new(format!(
            "give exactly one of --{} a range such as 10..50:10, or a list such as 10,20,50",
            SWEPT.join(", --")
        ))),
    }
}
