//! What people are told of an instance with demands, and of its answers.

use ateam::input::excerpt;
use ateam::{Granularity, Instance, Sheet};
use ateam_search::SafeSum;

use super::DemandInstance;
use crate::instances::{Answer, Label};

const MOST_NAMED: usize = 8;
/// Variations are made after the deadline, so they get about a tenth of a second.
const MOST_WORK: usize = 30_000_000;

impl DemandInstance {
    pub(super) fn description(&self) -> String {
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
    pub(super) fn listing(&self, answer: &Answer) -> Sheet {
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

    pub(super) fn remarks(&self, answer: &Answer) -> Vec<String> {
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

    /// The best solutions in which one chosen set gives way to a rival.
    pub(super) fn swaps(&self, columns: &[u32], count: usize) -> Vec<Vec<u32>> {
        let rows = self.sets.columns.transposed(self.sets.row_count);
        let sign = if self.maximises() { -1.0 } else { 1.0 };
        let mut ranked: Vec<(f64, Vec<u32>)> = Vec::new();
        let mut work = 0;
        for (place, &leaving) in columns.iter().enumerate().filter(|(_, column)| !self.sets.required.contains(column)) {
            let rivals = self.sets.rivals(&rows, self.sets.columns.get(leaving), leaving, &mut work);
            for rival in rivals.into_iter().filter(|rival| !columns.contains(rival)).take(count.max(MOST_NAMED)) {
                let mut choice = columns.to_vec();
                choice[place] = rival;
                work += 20 * self.sets.row_count + self.sets.costs.len();
                ranked.extend(
                    self.judge(&choice, &self.reckon(&choice)).ok().map(|objective| (sign * objective, choice)),
                );
            }
            if work > MOST_WORK {
                break;
            }
        }
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked.into_iter().map(|(_, choice)| choice).take(2 * count).collect()
    }
}
