//! What the runs of a sweep come to.

use serde_json::json;

use super::plot::{Chart, Mark};
use super::range::Swept;
use crate::api::sheet::titled;
use crate::api::text::{figure, percent, safe_json};
use crate::files::output::document::comparisons::Series;
use crate::frontends::cli::print;
use crate::{Cell, Column, Loaded, Outcome, Sheet, Status, Wording};

const LONGEST_BAR: f64 = 40.0;

pub(super) struct Steps {
    swept: Swept,
    wording: Wording,
    /// One for each of the first values.
    pub outcomes: Vec<Outcome>,
    series: Series,
}

impl Steps {
    pub fn new(swept: &Swept, first: &Loaded) -> Self {
        Self { swept: swept.clone(), wording: first.instance.wording(), outcomes: Vec::new(), series: Series::new() }
    }

    pub fn push(&mut self, loaded: &Loaded, outcome: Outcome) {
        self.series.push(&*loaded.instance, outcome.solution.as_ref(), true);
        // With a price of 0, the first may not name all that its objective is made of.
        self.wording = loaded.instance.wording();
        self.outcomes.push(outcome);
    }

    fn runs(&self) -> impl Iterator<Item = (&String, &Outcome)> {
        self.swept.values.iter().zip(&self.outcomes)
    }

    fn option_title(&self) -> String {
        self.swept.axis.title.replace("sets", &self.wording.choices[1])
    }

    fn objective_title(&self) -> String {
        titled(&self.wording.objective, self.wording.unit.as_deref())
    }

    pub fn to_json(&self) -> String {
        let runs: Vec<_> = self.runs().map(|(value, outcome)| json!({ "value": value, "result": outcome })).collect();
        safe_json(&json!({ "option": self.swept.option, "runs": runs })) + "\n"
    }

    /// For files, whose first headings are the same for every problem.
    pub fn sheet(&self) -> Sheet {
        let rounded = |value: f64| (1e6 * value).round() / 1e6;
        let row = |(value, outcome): (&String, &Outcome)| {
            let value = value.parse().map_or_else(|_| Cell::Text(value.clone()), Cell::Number);
            let figures = [outcome.objective, outcome.bound, outcome.gap.map(rounded), Some(rounded(outcome.seconds))];
            [value, outcome.status.to_string().into()].into_iter().chain(figures.map(Cell::from)).collect()
        };
        let sheet =
            Sheet::new(&[self.swept.option, "status", "objective", "bound", "gap", "seconds"], self.runs().map(row));
        let sheet = self.series.with_figures(sheet, &self.wording);
        self.series.with_changes(sheet, &self.wording, |row| self.series.previous(row))
    }

    /// The figures, a bar for each objective, and what changes from run to run.
    pub fn to_text(&self) -> String {
        let values = || Sheet::default().with_column(&*self.option_title(), self.runs().map(|run| &**run.0));
        let sheet = values()
            .with_column("status", self.outcomes.iter().map(|outcome| outcome.status.to_string()))
            .with_column(Column::from(&*self.objective_title()), self.outcomes.iter().map(|outcome| outcome.objective))
            .with_column("gap", self.outcomes.iter().map(|outcome| percent(outcome.gap)));
        let size = |outcome: &Outcome| outcome.objective.map_or(0.0, f64::abs);
        let largest = self.outcomes.iter().map(size).fold(f64::MIN_POSITIVE, f64::max);
        let bar = |(value, outcome): (&String, &Outcome)| {
            let bar = "█".repeat((LONGEST_BAR * size(outcome) / largest).round() as usize);
            let words = match outcome.status {
                Status::Optimal => format!("{bar} {}", figure(outcome.objective)),
                Status::Feasible => format!("{bar} {}, not proved", figure(outcome.objective)),
                Status::Infeasible | Status::Unbounded => {
                    format!("{}: {}", outcome.status, outcome.reason.as_deref().unwrap_or_default())
                }
                Status::Unknown => "no solution found".to_owned(),
            };
            vec![value.clone(), words]
        };
        let changes = self.series.with_changes(values(), &self.wording, |row| self.series.previous(row));
        let mut parts = vec![
            print::sheet(&self.series.with_figures(sheet, &self.wording), usize::MAX),
            print::table(&self.runs().map(bar).collect::<Vec<_>>(), |_| false),
        ];
        parts.extend((changes.columns.len() > 1).then(|| print::sheet(&changes, usize::MAX)));
        parts.join("\n")
    }

    pub fn chart(&self) -> Chart {
        let (option, (amounts, unit)) = (self.option_title(), self.swept.amounts());
        if let Some((_, figures)) = self.wording.trade_off.filter(|own| own.0 == self.swept.option) {
            return self.trade_off(&option, figures);
        }
        let mark = |(outcome, across): (&Outcome, f64)| Mark {
            across,
            up: outcome.objective,
            bound: outcome.bound,
            status: outcome.status,
            label: String::new(),
        };
        Chart {
            title: format!("{} by {option}", self.wording.objective),
            axes: [titled(&option, Some(unit).filter(|unit| !unit.is_empty())), self.objective_title()],
            marks: self.outcomes.iter().zip(amounts).map(mark).collect(),
        }
    }

    /// One figure against another, with the option's values beside the marks.
    fn trade_off(&self, option: &str, figures: [&str; 2]) -> Chart {
        let mut marks: Vec<Mark> = Vec::new();
        for (row, (value, outcome)) in self.runs().enumerate() {
            let [Some(across), up] = figures.map(|name| self.series.figure(row, name)) else { continue };
            match marks.iter_mut().find(|mark| (mark.across, mark.up) == (across, up)) {
                Some(same) => same.label += &format!(", {value}"),
                None => marks.push(Mark {
                    across,
                    up,
                    bound: None,
                    status: outcome.status,
                    label: format!("{option} {value}"),
                }),
            }
        }
        Chart { title: format!("{} against {}", figures[1], figures[0]), axes: figures.map(str::to_owned), marks }
    }
}
