//! What people are shown of a cover and of its answers.

mod demands;
mod export;
mod map;
mod service;
mod surroundings;

use ateam::input::excerpt;
use ateam::{Allowance, Cell, Conflict, Drawing, Instance, Report, Restriction, Sheet};
use ateam_binary::toolkit::InfeasibleSubsystem;
use ateam_tables::{Answer, Label};
pub(crate) use map::Map;
pub use service::{Members, Service};
pub(crate) use surroundings::Surroundings;

use crate::CoverInstance;

impl CoverInstance {
    /// A checked answer as a table, with one more column of numbers if `extra` gives its heading.
    fn listing(&self, answer: &Answer, extra: Option<(&'static str, &dyn Fn(u32) -> f64)>) -> Sheet {
        let row = |column: u32| {
            let figures =
                [self.costs[column as usize], f64::from(column + 1)].into_iter().chain(extra.map(|(_, of)| of(column)));
            [Label::of(self.column_names.as_deref(), column).cell()]
                .into_iter()
                .chain(figures.map(Cell::Number))
                .collect()
        };
        let header = ["set", if self.maximise { "value" } else { "cost" }, "position"];
        let header: Vec<&str> = header.into_iter().chain(extra.map(|(heading, _)| heading)).collect();
        Sheet::new(&header, answer.indices().into_iter().map(row))
    }
}

impl Report<Answer> for CoverInstance {
    fn sample(&self) -> Vec<String> {
        const SHOWN: usize = 4;
        let in_words = |column: u32| {
            let rows = self.columns.get(column);
            let name = |&row: &u32| format!("`{}`", excerpt(&Label::of(self.row_names.as_deref(), row).to_string()));
            let names: Vec<String> = rows.iter().take(SHOWN).map(name).collect();
            let elements = match rows.len() {
                0 => "nothing".to_owned(),
                count if count > SHOWN => format!("{} and {} more", names.join(", "), count - SHOWN),
                _ => names.join(", "),
            };
            let verb = if self.maximise { "is worth" } else { "costs" };
            format!("{} {verb} {} and covers {elements}", self.column_label(column), self.costs[column as usize])
        };
        (0..self.costs.len() as u32).take(SHOWN).map(in_words).collect()
    }

    fn conflict(&self, allowance: &Allowance) -> Option<Conflict> {
        let element = |row| Some(Restriction::among("elements", self.element_name(row)));
        let program = self.program();
        let conflict = InfeasibleSubsystem::new(&program, element, |column| self.set_name(column)).conflict(allowance);
        Some(self.surroundings.fixing_rows.complete(conflict))
    }

    fn renders(&self) -> &'static [&'static str] {
        if self.has_picture() { &["csv", "sol", "svg", "geojson"] } else { &["csv", "sol"] }
    }

    fn sheet(&self, answer: &Answer) -> Option<Sheet> {
        Some(self.in_full(self.listing(answer, None), answer, None))
    }

    fn table_names(&self) -> &'static [&'static str] {
        if self.has_distances() { &["assignment"] } else { &[] }
    }

    fn table(&self, _: &str, answers: &[Answer]) -> Option<Sheet> {
        self.with_service(answers.first()?, None, |service| service.assignment())
    }

    fn drawing(&self, answer: &Answer) -> Option<Drawing> {
        let counts = self.coverage(answer.indices().into_iter());
        self.picture(answer, self.problem(), None, |row| counts[row as usize] > 0)
    }

    fn summary(&self, answer: &Answer) -> (Vec<String>, Option<Sheet>) {
        let counts = self.coverage(answer.indices().into_iter());
        let covered = counts.iter().filter(|&&count| count > 0).count();
        let alone =
            |column: u32| self.columns.get(column).iter().filter(|&&row| counts[row as usize] == 1).count() as f64;
        let line = format!("{} sets cover {covered} of {} elements", answer.columns.len(), self.row_count);
        self.summarise(vec![line], self.listing(answer, Some(("alone covers", &alone))), answer, None)
    }

    fn solution_text(&self, answer: &Answer) -> Option<String> {
        Some(answer.to_sol())
    }

    fn parse_solution(&self, text: &str) -> Result<Answer, String> {
        Answer::from_sol(text)
    }

    fn choices(&self, answer: &Answer) -> Vec<String> {
        answer.choices()
    }

    fn left_out(&self, answer: &Answer, most: usize) -> Vec<(String, &'static str)> {
        answer.left_out(self.costs.len(), self.column_names.as_deref(), most)
    }

    fn export(&self, format: &str) -> Result<String, String> {
        export::export(self, format)
    }
}
