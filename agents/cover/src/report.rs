//! What people are shown of a cover and of its answers.

mod asked;
mod coverage;
mod demands;
mod export;
mod map;
mod members;
mod question;
mod service;
mod surroundings;
mod tally;

use asked::Asked;
use ateam::input::{Source, excerpt};
use ateam::{Allowance, Conflict, Description, Report, Restriction, Sheet, Wording};
use ateam_binary::toolkit::InfeasibleSubsystem;
use ateam_tables::{Answer, Label};
pub use members::Members;
pub use question::{Conditions, within};
pub use service::{SERVES, Service, Trips, greatest_distance, total_distance};
pub(crate) use surroundings::{Map, Surroundings};
pub use tally::{Facts, Tally, number_of, served, telling};

use crate::CoverInstance;

impl CoverInstance {
    fn asked(&self) -> Asked<'_> {
        Asked { sets: self, demands: None }
    }

    /// What a conflict calls many of its elements.
    pub(crate) fn element_group(&self) -> &'static str {
        if self.radius().is_some() { "places" } else { "elements" }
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
        let element = |row| Some(Restriction::among(self.element_group(), self.element_name(row)));
        let program = self.program();
        let conflict = InfeasibleSubsystem::new(&program, element, |column| self.set_name(column)).conflict(allowance);
        Some(self.surroundings.fixing_rows.complete(conflict))
    }

    fn renders(&self) -> &'static [&'static str] {
        if self.has_picture() { &["csv", "sol", "svg", "geojson"] } else { &["csv", "sol"] }
    }

    fn wording(&self) -> Option<Wording> {
        Some(self.asked().wording())
    }

    fn description(&self, answer: Answer, _: Vec<Answer>) -> Option<Description<'_>> {
        Some(self.asked().description(&answer))
    }

    fn compare(&self, before: &Answer, after: &Answer) -> Option<(String, Sheet)> {
        self.asked().compare(before, after)
    }

    fn read_answer(&self, table: &Source) -> ateam::Result<Answer> {
        Ok(self.assigned(Answer::new(self.asked().read_choice(table)?, self.column_names.as_deref())))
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

    fn export(&self, format: &str) -> Result<String, String> {
        export::export(self, format)
    }
}
