//! Any linear model over 0-1 variables, as a file states it.

use std::sync::Arc;

use ateam::input::excerpt;
use ateam::{Allowance, Cell, Conflict, Drawing, Emphasis, Former, Granularity, Instance, Restriction, Sheet};
use ateam_binary::toolkit::{InfeasibleSubsystem, Subprogram};
use ateam_binary::{Assignment, BinaryModel, Fault, Program};
use ateam_places::Places;
use ateam_reserve::Reserve;
use serde::{Deserialize, Serialize};

use super::export;
use super::zero_one::{ZeroOne, before_tolerance};
use crate::instances::{Answer, FixingRows};

/// The first version of checkpoints whose models had the reductions for general models.
const FULL_PRESOLVE_SINCE: u32 = 3;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct LinearInstance {
    /// It minimises, so its costs are negated if the user maximises.
    pub program: Program,
    pub maximise: bool,
    pub column_names: Vec<String>,
    pub row_names: Vec<String>,
    /// Where each variable lies, in a reserve.
    pub places: Option<Places>,
    /// The project that it came from, for reports. It is no part of the serde form, to which checkpoints are tied.
    #[serde(skip)]
    pub reserve: Option<Arc<Reserve>>,
    #[serde(skip)]
    pub fixing_rows: FixingRows,
}

impl LinearInstance {
    pub fn sign(&self) -> f64 {
        if self.maximise { -1.0 } else { 1.0 }
    }

    /// The project that it came from, and an answer in its terms.
    fn as_reserve(&self, answer: &Answer) -> Option<(&Reserve, ateam_reserve::Answer)> {
        Some((
            self.reserve.as_deref()?,
            ateam_reserve::Answer { columns: answer.columns.clone(), ..Default::default() },
        ))
    }

    fn explain(&self, fault: Fault) -> String {
        match fault {
            Fault::Row(row, total) => {
                format!("row `{}` comes to {total}, outside its limits", excerpt(&self.row_names[row]))
            }
            Fault::Unsatisfiable(row) => {
                format!("row `{}` cannot be met within the rest of the model", excerpt(&self.row_names[row]))
            }
            Fault::Variable(variable) => {
                format!("`{}` is fixed at its other value", excerpt(&self.column_names[variable as usize]))
            }
            _ => "its rows contradict one another".to_owned(),
        }
    }
}

impl Instance for LinearInstance {
    type Model = BinaryModel;
    type Answer = Answer;

    fn problem(&self) -> &str {
        "binary"
    }

    fn describe(&self) -> String {
        format!("{} variables, {} rows", self.column_names.len(), self.row_names.len())
    }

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

    fn maximises(&self) -> bool {
        self.maximise
    }

    fn granularity(&self) -> Granularity {
        self.program.granularity()
    }

    fn check(&self, answer: &Answer) -> Result<f64, String> {
        let ones = answer.checked(self.column_names.len(), Some(&self.column_names))?;
        self.program.check(&ones).map(|cost| self.sign() * cost).map_err(|fault| self.explain(fault))
    }

    fn presolve(self: &Arc<Self>) -> Result<BinaryModel, String> {
        self.presolve_as_of(u32::MAX)
    }

    fn presolve_as_of(self: &Arc<Self>, checkpoint_version: u32) -> Result<BinaryModel, String> {
        let is_full = checkpoint_version >= FULL_PRESOLVE_SINCE;
        if is_full { self.program.presolve_fully() } else { self.program.presolve() }
            .map_err(|fault| self.explain(fault))
    }

    fn former(&self) -> Option<Former> {
        Some(before_tolerance(&self.without_tolerance()?))
    }

    fn answer(&self, model: &BinaryModel, solution: &Assignment) -> Answer {
        Answer::new(model.expand(solution), Some(&self.column_names))
    }

    fn adopt(&self, model: &BinaryModel, answer: &Answer) -> Option<Assignment> {
        model.adopt(&answer.recognised(self.column_names.len(), Some(&self.column_names)))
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

    fn drawing(&self, answer: &Answer) -> Option<Drawing> {
        if let Some((reserve, answer)) = self.as_reserve(answer) {
            return reserve.drawing(&answer);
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
        self.as_reserve(answer)
            .map_or_else(|| (Vec::new(), self.sheet(answer)), |(reserve, answer)| reserve.summary(&answer))
    }

    fn table_names(&self) -> &'static [&'static str] {
        self.reserve.as_deref().map_or(&[], Reserve::table_names)
    }

    fn table(&self, name: &str, answers: &[Answer]) -> Option<Sheet> {
        let answers: Vec<_> = answers.iter().filter_map(|answer| Some(self.as_reserve(answer)?.1)).collect();
        self.reserve.as_ref()?.table(name, &answers)
    }

    fn usual_difference(&self) -> f64 {
        self.reserve.as_deref().map_or(0.0, Reserve::usual_difference)
    }

    fn choices(&self, answer: &Answer) -> Vec<String> {
        answer.choices()
    }

    fn left_out(&self, answer: &Answer, most: usize) -> Vec<(String, &'static str)> {
        answer.left_out(self.column_names.len(), Some(&self.column_names), most)
    }

    /// Single flips, cheapest first. Those that break a row fail the check that follows.
    fn variations(&self, answer: &Answer, count: usize) -> Vec<Answer> {
        let ones = answer.indices();
        let price = |variable: u32| {
            self.program.costs()[variable as usize] * if ones.binary_search(&variable).is_ok() { -1.0 } else { 1.0 }
        };
        let mut flips: Vec<u32> =
            (0..self.column_names.len() as u32).filter(|&variable| price(variable) >= 0.0).collect();
        flips.sort_by(|&a, &b| price(a).total_cmp(&price(b)));
        let flipped = |variable: u32| {
            let kept = ones.iter().copied().filter(|&other| other != variable);
            Answer::new(
                kept.chain(ones.binary_search(&variable).is_err().then_some(variable)).collect(),
                Some(&self.column_names),
            )
        };
        flips.into_iter().take(4 * count).map(flipped).collect()
    }

    fn distant_answer(&self, earlier: &[Answer], share: f64, allowance: &Allowance) -> Option<Answer> {
        let earlier: Vec<Vec<u32>> = earlier.iter().map(Answer::indices).collect();
        Subprogram::distant(self.program.clone(), self.column_names.len() as u32, &earlier, share, allowance)
            .map(|ones| Answer::new(ones, Some(&self.column_names)))
    }

    fn formula(&self) -> Result<ateam::Formula, String> {
        ateam_certify::formula(&self.program)
    }

    fn to_ones(&self, answer: &Answer) -> Vec<u32> {
        answer.indices()
    }

    fn answer_of_ones(&self, ones: Vec<u32>) -> Option<Answer> {
        Some(Answer::new(ones, Some(&self.column_names)))
    }

    fn log_refutation(&self, proof: &ateam::Proof) {
        ateam_certify::search_alone(proof);
    }

    fn export(&self, format: &str) -> Result<String, String> {
        export::export_program(&self.program, self.maximise, self.column_names.clone(), self.row_names.clone(), format)
    }
}
