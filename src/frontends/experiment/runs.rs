//! The file of runs, from which an interrupted comparison goes on.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde_json::json;

use super::case::Case;
use super::measure::{History, Measure, histories};
use crate::files::output::file;
use crate::input::{Row, Source, Table};
use crate::{AgentReport, Cell, Improvement, Outcome, Result, Sheet};

/// Version 1 has the columns up to `format_version`. Its rows keep their version, with blanks in the others.
const FORMAT_VERSION: u32 = 2;
const HEADER: [&str; 23] = [
    "file",
    "team",
    "seed",
    "status",
    "stopped_by",
    "objective",
    "bound",
    "gap",
    "seconds",
    "target",
    "seconds_to_target",
    "primal_integral",
    "history",
    "setting",
    "format_version",
    "primal_dual_integral",
    "bound_history",
    "time_limit",
    "max_steps",
    "threads",
    "version",
    "found_by",
    "agents",
];

fn column(heading: &str) -> usize {
    HEADER.iter().position(|own| *own == heading).expect("it is one of the headings")
}

/// One run.
#[derive(Clone)]
pub(super) struct Trial {
    pub team: String,
    pub seed: u64,
    /// A digest of all that the run depends on.
    pub setting: String,
    pub status: String,
    pub stopped_by: String,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
    pub gap: Option<f64>,
    pub seconds: f64,
    pub history: History,
    /// A run of version 1 has none, nor any of what follows.
    pub bound_history: Option<History>,
    pub time_limit: Option<f64>,
    pub max_steps: Option<u64>,
    pub threads: Option<usize>,
    pub version: String,
    /// The agents of the solution's chain and of the bound's, as JSON.
    pub found_by: String,
    /// Each agent's figures by its name, as JSON.
    pub agents: String,
}

fn history_text(history: &History) -> String {
    history.iter().map(|(seconds, value)| format!("{seconds}s:{value}")).collect::<Vec<_>>().join(" ")
}

fn parse_history(text: &str) -> Option<History> {
    let change =
        |word: &str| word.split_once("s:").and_then(|(seconds, value)| seconds.parse().ok().zip(value.parse().ok()));
    text.split_whitespace().map(change).collect()
}

/// `Some(None)` for a blank, and `None` for anything else that is no number.
fn optional<T: FromStr>(text: &str) -> Option<Option<T>> {
    if text.is_empty() { Some(None) } else { text.parse().ok().map(Some) }
}

impl Trial {
    pub fn of(outcome: &Outcome, improvements: &[Improvement]) -> Self {
        let Outcome { seed, objective, bound, gap, seconds, time_limit, threads, .. } = *outcome;
        let [history, bound_history] = histories(improvements);
        let [solution, proof] = [&outcome.found_by.solution, &outcome.found_by.bound]
            .map(|links| Vec::from_iter(links.iter().map(|link| &link.made.agent)));
        let figures = |agent: &AgentReport| {
            let AgentReport { steps, seconds, writes, improvements, rejected, duplicates, state, .. } = agent;
            let figures = json!({
                "steps": steps, "seconds": seconds, "writes": writes, "improvements": improvements, "rejected": rejected,
                "duplicates": duplicates, "state": state,
            });
            (agent.name.clone(), figures)
        };
        Self {
            team: String::new(),
            seed,
            setting: String::new(),
            status: outcome.status.to_string(),
            stopped_by: outcome.stopped_by.map_or(String::new(), |cause| format!("{cause:?}").to_lowercase()),
            objective,
            bound,
            gap,
            seconds,
            history,
            bound_history: Some(bound_history),
            time_limit,
            max_steps: None,
            threads,
            version: outcome.version.clone().unwrap_or_default(),
            found_by: json!({ "solution": solution, "bound": proof }).to_string(),
            agents: outcome.agents.iter().map(figures).collect::<serde_json::Value>().to_string(),
        }
    }

    fn to_row(&self, case: &Case) -> Vec<Cell> {
        let format_version = if self.bound_history.is_some() { FORMAT_VERSION } else { 1 };
        let row: [Cell; HEADER.len()] = [
            case.file.clone().into(),
            self.team.clone().into(),
            (self.seed as f64).into(),
            self.status.clone().into(),
            self.stopped_by.clone().into(),
            self.objective.into(),
            self.bound.into(),
            self.gap.into(),
            self.seconds.into(),
            case.yardstick.target.into(),
            case.seconds_to_target(self).into(),
            case.integral(Measure::Primal, self).into(),
            history_text(&self.history).into(),
            self.setting.clone().into(),
            f64::from(format_version).into(),
            case.integral(Measure::PrimalDual, self).into(),
            self.bound_history.as_ref().map(history_text).into(),
            self.time_limit.into(),
            self.max_steps.map(|steps| steps.to_string()).into(),
            self.threads.into(),
            self.version.clone().into(),
            self.found_by.clone().into(),
            self.agents.clone().into(),
        ];
        row.into()
    }

    /// `None` if the row is damaged, or of a later version.
    fn from_row(row: &Row) -> Option<Self> {
        let cell = |heading: &str| row.cell(column(heading));
        let format_version =
            cell("format_version").parse().ok().filter(|version| (1..=FORMAT_VERSION).contains(version))?;
        Some(Self {
            team: cell("team").to_owned(),
            seed: cell("seed").parse().ok()?,
            setting: cell("setting").to_owned(),
            status: cell("status").to_owned(),
            stopped_by: cell("stopped_by").to_owned(),
            objective: optional(cell("objective"))?,
            bound: optional(cell("bound"))?,
            gap: optional(cell("gap"))?,
            seconds: cell("seconds").parse().ok()?,
            history: parse_history(cell("history"))?,
            bound_history: Some(parse_history(cell("bound_history"))?).filter(|_| format_version > 1),
            time_limit: optional(cell("time_limit"))?,
            max_steps: optional(cell("max_steps"))?,
            threads: optional(cell("threads"))?,
            version: cell("version").to_owned(),
            found_by: cell("found_by").to_owned(),
            agents: cell("agents").to_owned(),
        })
    }
}

type Run = (Trial, Vec<Cell>);

/// Every run so far with its row, those of other comparisons too.
#[derive(Default)]
pub(super) struct Log {
    path: Option<PathBuf>,
    runs: Vec<Run>,
}

fn read(source: &Source) -> Result<Vec<Run>> {
    let first_header = &HEADER[..=column("format_version")];
    let table = Table::read(source, |row| row.cells().eq(HEADER) || row.cells().eq(first_header.iter().copied()))?;
    if table.header().is_none() {
        return Err(source.error("this is no file of runs, so it is left as it is; choose another name"));
    }
    let run = |row: &Row| {
        let trial = Trial::from_row(row).ok_or_else(|| {
            table.error(row, "this run is damaged, or of another version; delete its line to run it again")
        })?;
        Ok((trial, (0..HEADER.len()).map(|place| row.cell(place).into()).collect()))
    };
    table.rows().iter().map(run).collect()
}

impl Log {
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let held = path.filter(|path| file::has_content(path));
        let runs = held.map(|path| read(&Source::open(path)?)).transpose()?.unwrap_or_default();
        Ok(Self { path: path.map(Path::to_owned), runs })
    }

    pub fn trial(&self, setting: &str) -> Option<&Trial> {
        self.runs.iter().map(|(trial, _)| trial).find(|trial| trial.setting == setting)
    }

    fn enter(&mut self, case: &Case) {
        for trial in &case.trials {
            let run = (trial.clone(), trial.to_row(case));
            match self.runs.iter_mut().find(|(known, _)| known.setting == trial.setting) {
                Some(known) => *known = run,
                None => self.runs.push(run),
            }
        }
    }

    /// Writes all the rows of a case again, as a new best objective changes each of them. Other comparisons may
    /// share the file, so it is read afresh.
    pub fn save(&mut self, case: &Case) -> Result<()> {
        self.enter(case);
        let Some(path) = self.path.clone() else { return Ok(()) };
        file::update(&path, |held| {
            if !held.is_empty() {
                self.runs = read(&Source::from_bytes(path.display(), held)?)?;
                self.enter(case);
            }
            Ok(self.sheet().to_csv().into_bytes())
        })
    }

    pub fn sheet(&self) -> Sheet {
        Sheet::new(&HEADER, self.runs.iter().map(|(_, row)| row.clone()))
    }
}
