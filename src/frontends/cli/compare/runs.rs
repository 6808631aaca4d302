//! The file of runs, from which an interrupted comparison goes on.

use std::path::{Path, PathBuf};

use super::tables::Case;
use crate::files::output::file;
use crate::input::{Row, Source, Table};
use crate::{Cell, Outcome, Result, Sheet};

const FORMAT_VERSION: &str = "1";
const HEADER: [&str; 15] = [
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
];

fn column(heading: &str) -> usize {
    HEADER.iter().position(|own| *own == heading).expect("it is one of the headings")
}

/// One run.
#[derive(Clone, Default)]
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
    /// Each better objective, after its time.
    pub history: Vec<(f64, f64)>,
}

impl Trial {
    pub fn of(outcome: &Outcome, mut history: Vec<(f64, f64)>) -> Self {
        history.dedup_by_key(|(_, objective)| *objective);
        let Outcome { objective, bound, gap, seconds, .. } = *outcome;
        let stopped_by = outcome.stopped_by.map_or(String::new(), |cause| format!("{cause:?}").to_lowercase());
        Self {
            status: outcome.status.to_string(),
            stopped_by,
            objective,
            bound,
            gap,
            seconds,
            history,
            ..Self::default()
        }
    }

    fn to_row(&self, case: &Case) -> Vec<Cell> {
        let history: Vec<String> =
            self.history.iter().map(|(seconds, objective)| format!("{seconds}s:{objective}")).collect();
        let text = |text: &str| Cell::Text(text.to_owned());
        let figures = [
            self.objective,
            self.bound,
            self.gap,
            Some(self.seconds),
            case.target(),
            case.seconds_to_target(self),
            Some(case.integral(self)),
        ];
        let head = [
            text(&case.file),
            text(&self.team),
            Cell::Number(self.seed as f64),
            text(&self.status),
            text(&self.stopped_by),
        ];
        let tail = [text(&history.join(" ")), text(&self.setting), text(FORMAT_VERSION)];
        head.into_iter().chain(figures.map(Cell::from)).chain(tail).collect()
    }

    /// `None` if the row is damaged.
    fn from_row(row: &Row) -> Option<Self> {
        let cell = |heading: &str| row.cell(column(heading));
        let optional =
            |heading: &str| if cell(heading).is_empty() { Some(None) } else { cell(heading).parse().ok().map(Some) };
        let event = |event: &str| {
            event
                .split_once("s:")
                .and_then(|(seconds, objective)| Some((seconds.parse().ok()?, objective.parse().ok()?)))
        };
        Some(Self {
            team: cell("team").to_owned(),
            seed: cell("seed").parse().ok()?,
            setting: cell("setting").to_owned(),
            status: cell("status").to_owned(),
            stopped_by: cell("stopped_by").to_owned(),
            objective: optional("objective")?,
            bound: optional("bound")?,
            gap: optional("gap")?,
            seconds: cell("seconds").parse().ok()?,
            history: cell("history").split_whitespace().map(event).collect::<Option<_>>()?,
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
    let table = Table::read(source, |row| row.cells().eq(HEADER))?;
    if table.header().is_none() {
        return Err(source.error("this is no file of runs, so it is left as it is; choose another name"));
    }
    let run = |row: &Row| {
        let trial = Trial::from_row(row).filter(|_| row.cell(column("format_version")) == FORMAT_VERSION);
        let trial = trial.ok_or_else(|| {
            table.error(row, "this run is damaged, or of another version; delete its line to run it again")
        })?;
        let cell = |(place, text): (usize, &str)| match text.parse() {
            Ok(number) if place >= column("seed") => Cell::Number(number),
            _ => Cell::Text(text.to_owned()),
        };
        Ok((trial, row.cells().enumerate().map(cell).collect()))
    };
    table.rows().iter().map(run).collect()
}

impl Log {
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let held = path.filter(|path| file::has_content(path));
        let runs = held.map(|path| read(&Source::open(path)?)).transpose()?.unwrap_or_default();
        Ok(Self { path: path.map(Path::to_owned), runs })
    }

    pub fn trial(&self, setting: &str) -> Option<Trial> {
        self.runs.iter().find(|(trial, _)| trial.setting == setting).map(|(trial, _)| trial.clone())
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
        let Some(path) = self.path.clone() else { return Ok(()) };
        // Also for the rescue, if the file fails.
        self.enter(case);
        file::update(&path, |held| {
            if !held.is_empty() {
                self.runs = read(&Source::from_bytes(path.display(), held)?)?;
                self.enter(case);
            }
            Ok(self.to_csv().into_bytes())
        })
    }

    pub fn to_csv(&self) -> String {
        Sheet::new(&HEADER, self.runs.iter().map(|(_, row)| row.clone())).to_csv()
    }
}
