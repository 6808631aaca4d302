//! What people are shown of a model over 0-1 variables, and its export.

mod mps;

use ateam::input::excerpt;
use ateam::{Allowance, Cell, Conflict, Drawing, Emphasis, Report, Restriction, Sheet, unknown};
use ateam_tables::Answer;
use mps::Written;

use crate::toolkit::InfeasibleSubsystem;
use crate::{LinearInstance, Program};

impl Report<Answer> for LinearInstance {
    fn sample(&self) -> Vec<String> {
        const SHOWN: usize = 4;
        let in_words = |((entries, limits), name): ((_, [Option<f64>; 2]), &String)| {
            let term =
                |(variable, value): (u32, f64)| format!("{value} `{}`", excerpt(&self.column_names[variable as usize]));
            let mut terms: Vec<String> = Iterator::take(entries, SHOWN + 1).map(term).collect();
            if let Some(last) = terms.get_mut(SHOWN) {
                "…".clone_into(last);
            }
            let limits = ["at least", "at most"]
                .into_iter()
                .zip(limits)
                .filter_map(|(words, limit)| Some(format!("{words} {}", limit?)));
            format!("row `{}`: {} is {}", excerpt(name), terms.join(" + "), limits.collect::<Vec<_>>().join(" and "))
        };
        self.program.rows().zip(&self.row_names).take(SHOWN).map(in_words).collect()
    }

    fn conflict(&self, allowance: &Allowance) -> Option<Conflict> {
        let row = |row: usize| Some(Restriction::named(&self.row_names[row]));
        let variable_name = |variable: u32| self.column_names[variable as usize].clone();
        Some(self.fixing_rows.complete(InfeasibleSubsystem::new(&self.program, row, variable_name).conflict(allowance)))
    }

    fn renders(&self) -> &'static [&'static str] {
        if self.places.is_some() { &["csv", "svg", "geojson"] } else { &["csv"] }
    }

    fn sheet(&self, answer: &Answer) -> Option<Sheet> {
        let row = |&column: &usize| {
            let cost = self.sign() * self.program.costs()[column - 1] + 0.0;
            vec![Cell::Text(self.column_names[column - 1].clone()), Cell::Number(cost), Cell::Number(column as f64)]
        };
        Some(Sheet::new(
            &["variable", if self.maximise { "value" } else { "cost" }, "position"],
            answer.columns.iter().map(row),
        ))
    }

    fn table_names(&self) -> &'static [&'static str] {
        self.restated.as_ref().map_or(&[], |restated| restated.table_names())
    }

    fn table(&self, name: &str, answers: &[Answer]) -> Option<Sheet> {
        self.restated.as_ref()?.table(name, answers)
    }

    fn drawing(&self, answer: &Answer) -> Option<Drawing> {
        if let Some(restated) = &self.restated {
            return restated.drawing(answer);
        }
        let places = self.places.as_ref()?;
        let mut drawing = places.canvas();
        for ((column, &point), name) in (1..).zip(&places.points).zip(&self.column_names) {
            let emphasis = if answer.columns.contains(&column) { Emphasis::Central } else { Emphasis::Unused };
            drawing.point(point, name, None, emphasis);
        }
        Some(drawing)
    }

    fn summary(&self, answer: &Answer) -> (Vec<String>, Option<Sheet>) {
        self.restated.as_ref().map_or_else(|| (Vec::new(), self.sheet(answer)), |restated| restated.summary(answer))
    }

    fn choices(&self, answer: &Answer) -> Vec<String> {
        answer.choices()
    }

    fn left_out(&self, answer: &Answer, most: usize) -> Vec<(String, &'static str)> {
        answer.left_out(self.column_names.len(), Some(&self.column_names), most)
    }

    fn export(&self, format: &str) -> Result<String, String> {
        self.program.export(self.maximise, self.column_names.clone(), self.row_names.clone(), format)
    }
}

impl Program {
    /// The text of a file in this format, given the names of the first variables and rows.
    pub fn export(
        &self,
        maximise: bool,
        mut columns: Vec<String>,
        mut rows: Vec<String>,
        format: &str,
    ) -> Result<String, String> {
        if format != "mps" {
            return Err(unknown("output format", format, ["mps"]));
        }
        complete_names(&mut columns, self.costs().len(), "x");
        complete_names(&mut rows, self.rows().len(), "r");
        Ok(self.to_mps("binary", maximise, columns, rows))
    }

    /// The same as MPS, given all the names. If the user maximises, the costs are negated again.
    pub fn to_mps(&self, title: &str, maximise: bool, columns: Vec<String>, rows: Vec<String>) -> String {
        let sign = if maximise { -1.0 } else { 1.0 };
        let written = Written {
            title,
            maximise,
            costs: self.costs().iter().map(|cost| sign * cost).collect(),
            constant: sign * self.constant(),
            rows: self.rows(),
            fixed: self.fixed(),
            column_names: columns,
            row_names: rows,
        };
        written.into_mps()
    }
}

/// Numbers what has no name, apart from every name that the user gave.
fn complete_names(names: &mut Vec<String>, count: usize, letter: &str) {
    let mut prefix = letter.to_owned();
    let is_numbered =
        |name: &str, prefix: &str| name.strip_prefix(prefix).is_some_and(|rest| rest.parse::<usize>().is_ok());
    while names.iter().any(|name| is_numbered(name, &prefix)) {
        prefix.push('_');
    }
    names.extend((names.len() + 1..=count).map(|number| format!("{prefix}{number}")));
}
