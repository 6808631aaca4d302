//! What people are told of an instance with demands, and of its answers.

use ateam::input::excerpt;
use ateam::{Allowance, Conflict, Drawing, Granularity, Instance, Report, Sheet};
use ateam_search::SafeSum;
use ateam_tables::{Answer, Label};

use crate::instance::DemandInstance;

const MOST_NAMED: usize = 8;

impl DemandInstance {
    pub(crate) fn description(&self) -> String {
        let most_times = self.times.iter().copied().max().filter(|&times| times > 1);
        let penalised = self.penalties.iter().flatten().count();
        let parts = [
            Some(self.sets.describe()),
            most_times.map(|times| format!("up to {times} times each")),
            (penalised > 0).then(|| format!("{penalised} with a penalty")),
            self.goal.coverage.map(|share| format!("coverage {}%", (1e8 * share).round() / 1e6)),
            (!self.rules.is_empty()).then(|| format!("{} rules", self.rules.len())),
            self.goal.budget.map(|budget| format!("budget {budget}")),
            self.goal.max_sets.map(|most| format!("at most {most} sets")),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    /// The chosen sets, each with the weight that would not be met without it.
    fn listing(&self, answer: &Answer) -> Sheet {
        if self.repeats {
            let choice = answer.choice();
            let count = |column: u32| choice.iter().filter(|&&other| other == column).count() as f64;
            return self.sets.listing(answer, Some(("count", &count)));
        }
        let counts = self.sets.coverage(answer.choice().into_iter());
        let granularity = Granularity::of(self.weights.iter().copied());
        let alone = |column: u32| {
            let rows = self.sets.columns.get(column).iter().map(|&row| row as usize);
            let own = rows.filter(|&row| counts[row] == self.times[row]).map(|row| self.weights[row]);
            granularity.tidy(own.sum::<SafeSum>().nearest())
        };
        self.sets.listing(answer, Some(("alone covers", &alone)))
    }

    fn remarks(&self, answer: &Answer) -> Vec<String> {
        let reckoning = self.reckon(&answer.choice());
        let total = self.weights.iter().copied().sum::<SafeSum>().nearest();
        let met = reckoning.met_weight.nearest();
        let [cost, met_weight, total_weight] =
            [reckoning.cost.nearest(), met, total].map(|value| (1e6 * value).round() / 1e6);
        let mut lines = vec![format!(
            "{} sets of cost {cost} cover {} of {} elements, with a weight of {met_weight} of {total_weight} ({:.2}%)",
            answer.choice().len(),
            self.sets.row_count - reckoning.unmet.len(),
            self.sets.row_count,
            if total > 0.0 { 100.0 * met / total } else { 100.0 }
        )];
        let mut unmet = reckoning.unmet;
        if !unmet.is_empty() {
            unmet.sort_by(|&a, &b| self.weights[b as usize].total_cmp(&self.weights[a as usize]));
            let name = |&row: &u32| excerpt(&Label::of(self.sets.row_names.as_deref(), row).to_string());
            let named: Vec<String> = unmet.iter().take(MOST_NAMED).map(name).collect();
            let rest = if unmet.len() > MOST_NAMED {
                format!(" and {} more", unmet.len() - MOST_NAMED)
            } else {
                String::new()
            };
            lines.push(format!("not covered, heaviest first: {}{rest}", named.join(", ")));
        }
        lines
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

    fn sheet(&self, answer: &Answer) -> Option<Sheet> {
        Some(self.sets.in_full(self.listing(answer), answer, Some(&self.weights)))
    }

    fn table_names(&self) -> &'static [&'static str] {
        self.sets.table_names()
    }

    fn table(&self, _: &str, answers: &[Answer]) -> Option<Sheet> {
        self.sets.with_service(answers.first()?, Some(&self.weights), |service| service.assignment())
    }

    fn drawing(&self, answer: &Answer) -> Option<Drawing> {
        let counts = self.sets.coverage(answer.choice().into_iter());
        self.sets
            .picture(answer, self.problem(), Some(&self.weights), |row| self.is_met(row as usize, counts[row as usize]))
    }

    fn summary(&self, answer: &Answer) -> (Vec<String>, Option<Sheet>) {
        self.sets.summarise(self.remarks(answer), self.listing(answer), answer, Some(&self.weights))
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
        answer.left_out(self.sets.costs.len(), self.sets.column_names.as_deref(), most)
    }

    fn export(&self, format: &str) -> Result<String, String> {
        let names = self.sets.column_names.clone().unwrap_or_default();
        self.program().export(self.maximises(), names, self.sets.row_names.clone().unwrap_or_default(), format)
    }
}
