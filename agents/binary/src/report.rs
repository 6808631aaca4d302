//! What people are shown of a model over 0-1 variables, and its export.

mod mps;

use ateam::input::Source;
use ateam::{
    Allowance, Certifiable, Conflict, Description, Emphasis, Mark, Report, Restriction, Shown, Wording, unknown,
};
use ateam_linear::PRODUCT_ROW;
use ateam_linear::report::{SAMPLE, list_variables, roll, row_in_words, variables, wording};
use ateam_tables::{Answer, Terms};
use mps::Written;

use crate::toolkit::InfeasibleSubsystem;
use crate::{LinearInstance, Program};

impl Report<Answer> for LinearInstance {
    fn sample(&self) -> Vec<String> {
        let rows = self.program.rows().zip(&self.row_names).take(SAMPLE);
        rows.map(|((entries, limits), name)| row_in_words(name, entries, limits, &self.column_names)).collect()
    }

    fn conflict(&self, allowance: &Allowance) -> Option<Conflict> {
        let is_definition = |name: &str| !self.products.is_empty() && name.starts_with(PRODUCT_ROW);
        let row = |row: usize| Some(&self.row_names[row]).filter(|name| !is_definition(name)).map(Restriction::named);
        let variable_name = |variable: u32| self.column_names[variable as usize].clone();
        Some(self.fixing_rows.complete(InfeasibleSubsystem::new(&self.program, row, variable_name).conflict(allowance)))
    }

    fn renders(&self) -> &'static [&'static str] {
        if self.places.is_some() { &["csv", "svg", "geojson"] } else { &["csv"] }
    }

    fn wording(&self) -> Option<Wording> {
        let own = || wording(self.maximise, &format!("0-1 values of {}", variables().counted(self.names().len())));
        self.restated.as_ref().map_or_else(|| Some(own()), |restated| restated.wording())
    }

    fn description(&self, answer: Answer, alternatives: Vec<Answer>) -> Option<Description<'_>> {
        if let Some(restated) = &self.restated {
            return restated.description(answer, alternatives);
        }
        let (ones, terms) = (answer.indices(), Terms::default());
        let headline = format!("{} at 1", variables().some_of(ones.len(), self.names().len()));
        let list = move || {
            let costs = ones.iter().map(|&one| self.sign() * self.program.costs()[one as usize]);
            list_variables(&self.column_names, &ones).with_column(if self.maximise { "value" } else { "cost" }, costs)
        };
        let draw = move || {
            let (places, mut is_one) = (self.places.as_ref()?, vec![false; self.column_names.len()]);
            answer.indices().into_iter().for_each(|one| is_one[one as usize] = true);
            let mut drawing = terms.canvas(places);
            for ((&point, name), is_one) in places.points.iter().zip(&self.column_names).zip(is_one) {
                drawing.add(Mark::new(point, &**name, if is_one { Emphasis::Central } else { Emphasis::Unused }));
            }
            Some(drawing)
        };
        Some(Description::new(headline).table("solution", "variables at 1", Shown::Always, list).drawing(draw))
    }

    fn read_answer(&self, table: &Source) -> ateam::Result<Answer> {
        Ok(self.answer_of_ones(roll(table, self.names())?.members()))
    }

    fn choices(&self, answer: &Answer) -> Vec<String> {
        answer.choices()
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
