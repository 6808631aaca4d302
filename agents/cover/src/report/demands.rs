//! What people are told of an instance with demands, and of its answers.

use ateam::input::Source;
use ateam::{Allowance, Conflict, Description, Instance, Report, Sheet, Wording};
use ateam_tables::Answer;

use super::Asked;
use crate::instance::DemandInstance;

impl DemandInstance {
    pub(crate) fn size(&self) -> String {
        let most_times = self.times.iter().copied().max().filter(|&times| times > 1);
        let penalised = self.penalties.iter().flatten().count();
        let parts = [
            Some(self.sets.describe()),
            most_times.map(|times| format!("up to {times} times each")),
            (penalised > 0).then(|| format!("{penalised} with a penalty")),
            self.goal.coverage.map(|share| format!("coverage {}%", (1e8 * share).round() / 1e6)),
            (!self.rules.is_empty()).then(|| format!("{} rules", self.rules.len())),
            self.goal.budget.map(|budget| format!("budget {budget}")),
            self.goal
                .max_sets
                .map(|most| format!("at most {most} {}", if self.sets.radius().is_some() { "sites" } else { "sets" })),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    fn asked(&self) -> Asked<'_> {
        Asked { sets: &self.sets, demands: Some(self) }
    }
}

impl Report<Answer> for DemandInstance {
    fn sample(&self) -> Vec<String> {
        let element = |row: usize| {
            let penalty = self.penalties[row].map_or(String::new(), |penalty| format!(", or a penalty of {penalty}"));
            format!(
                "{} weighs {}, and needs {} of its sets{penalty}",
                self.sets.row_label(row as u32),
                self.weights[row],
                self.times[row]
            )
        };
        self.sets.sample().into_iter().chain((0..self.sets.row_count).take(2).map(element)).collect()
    }

    fn conflict(&self, allowance: &Allowance) -> Option<Conflict> {
        Some(self.sets.surroundings.fixing_rows.complete(self.find_conflict(allowance)))
    }

    fn renders(&self) -> &'static [&'static str] {
        if self.repeats { &["csv"] } else { self.sets.renders() }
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
        Ok(self.answer_of(self.asked().read_choice(table)?))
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
        let names = self.sets.column_names.clone().unwrap_or_default();
        self.program().export(self.maximises(), names, self.sets.row_names.clone().unwrap_or_default(), format)
    }
}
