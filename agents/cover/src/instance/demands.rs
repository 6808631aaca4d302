//! Sets and elements with demands, weights, penalties or limits. Whatever the mix, it is one binary program.

mod conflict;
mod program;
mod repeats;

use std::sync::Arc;

use ateam::{Allowance, Alternatives, Annex, Certifiable, Granularity, Instance, Report};
use ateam_binary::toolkit::Subprogram;
use ateam_binary::{Assignment, BinaryModel};
use ateam_cover_model::Kind;
use ateam_search::SafeSum;
use ateam_tables::{Answer, Label};
use serde::{Deserialize, Serialize};

use super::{CoverInstance, Rule};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct DemandInstance {
    pub sets: CoverInstance,
    /// For each element. It is *met* when it is in that many chosen sets: at least, exactly or at
    /// most, as the sets' kind says.
    pub times: Vec<u32>,
    pub weights: Vec<f64>,
    /// An element with a penalty may be left out at that price.
    pub penalties: Vec<Option<f64>>,
    pub goal: Goal,
    /// Whether a set may be chosen several times.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub repeats: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<Rule>,
}

/// What is to be best, and within which limits.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Goal {
    /// The most weight met, less penalties; and not the least cost.
    pub max_cover: bool,
    /// The share of all weight that must be met.
    pub coverage: Option<f64>,
    /// The most that the sets may cost.
    pub budget: Option<f64>,
    /// The most sets.
    pub max_sets: Option<usize>,
}

/// What some chosen sets come to.
pub(crate) struct Reckoning {
    counts: Vec<u32>,
    pub unmet: Vec<u32>,
    pub cost: SafeSum,
    pub met_weight: SafeSum,
}

/// Whether `amount` passes `limit` by more than the decimals in it can be off as floats.
fn passes(amount: SafeSum, limit: f64, terms: &[f64]) -> bool {
    let inexact = terms.iter().chain([&limit]).filter(|term| term.fract() != 0.0);
    (amount - limit).exceeds(f64::EPSILON * inexact.map(|term| term.abs()).sum::<f64>())
}

impl DemandInstance {
    fn may_leave(&self, row: usize) -> bool {
        self.goal.max_cover || self.goal.coverage.is_some() || self.penalties[row].is_some()
    }

    fn may_leave_any(&self) -> bool {
        (0..self.sets.row_count).any(|row| self.may_leave(row))
    }

    /// The weight that `--coverage` asks for. The product is rounded, and 90% of 10 must be 9.
    fn quota(&self) -> Option<f64> {
        let total = self.weights.iter().copied().sum::<SafeSum>().nearest();
        self.goal.coverage.map(|share| if share < 1.0 { share * total * (1.0 - 2.0 * f64::EPSILON) } else { total })
    }

    pub fn is_met(&self, row: usize, count: u32) -> bool {
        match self.sets.kind {
            Kind::Cover => count >= self.times[row],
            Kind::Partition => count == self.times[row],
            Kind::Packing => count <= self.times[row],
        }
    }

    pub fn reckon(&self, columns: &[u32]) -> Reckoning {
        let counts = self.sets.coverage(columns.iter().copied());
        let (met, unmet): (Vec<u32>, Vec<u32>) =
            (0..counts.len() as u32).partition(|&row| self.is_met(row as usize, counts[row as usize]));
        let cost = columns.iter().map(|&column| self.sets.costs[column as usize]).sum();
        Reckoning { counts, unmet, cost, met_weight: met.iter().map(|&row| self.weights[row as usize]).sum() }
    }

    /// The objective of some distinct columns, or the rule that they break.
    pub(super) fn judge(&self, columns: &[u32], reckoning: &Reckoning) -> Result<f64, String> {
        let Reckoning { counts, unmet, cost, met_weight } = reckoning;
        // A partition may leave an element out, but not cover it wrongly.
        let is_wrong =
            |&&row: &&u32| !self.may_leave(row as usize) || self.sets.kind != Kind::Cover && counts[row as usize] > 0;
        if let Some(&row) = unmet.iter().find(is_wrong) {
            let count = counts[row as usize];
            let times = self.times[row as usize];
            return Err(format!("{} is covered {count} times, against {times}", self.sets.row_label(row)));
        } else if let Some(most) = self.goal.max_sets.filter(|&most| columns.len() > most) {
            return Err(format!("{} sets are chosen, above the limit of {most}", columns.len()));
        } else if let Some(budget) = self.goal.budget.filter(|&budget| passes(*cost, budget, &self.sets.costs)) {
            return Err(format!("the sets cost {}, above the budget of {budget}", cost.nearest()));
        } else if let Some(quota) = self.quota().filter(|&quota| passes(-*met_weight, -quota, &self.weights)) {
            return Err(format!("a weight of {} is covered, below the {quota:.6} asked for", met_weight.nearest()));
        }
        if !self.rules.is_empty() {
            let mut times = vec![0; self.sets.costs.len()];
            columns.iter().for_each(|&column| times[column as usize] += 1);
            self.rules.iter().try_for_each(|rule| rule.check(|set| times[set as usize]))?;
        }
        let penalties: SafeSum = unmet.iter().filter_map(|&row| self.penalties[row as usize]).sum();
        Ok(match (self.goal.max_cover, self.sets.maximise) {
            (true, _) => *met_weight - penalties,
            (false, true) => *cost + self.sets.offset - penalties,
            (false, false) => *cost + self.sets.offset + penalties,
        }
        .nearest())
    }

    /// Whether it is no more than its sets, and so has their quicker team.
    pub fn is_plain(&self) -> bool {
        let Self { goal, .. } = self;
        self.rules.is_empty()
            && !self.repeats
            && !self.may_leave_any()
            && (goal.coverage, goal.budget, goal.max_sets) == (None, None, None)
            && self.times.iter().all(|&times| times == 1)
    }

    /// The answer with these columns, less any that it can do without.
    fn answer_with(&self, mut columns: Vec<u32>) -> Answer {
        if self.sets.kind == Kind::Cover {
            self.drop_spare(&mut columns);
        }
        self.answer_of(columns)
    }

    /// The answer with just these columns.
    pub fn answer_of(&self, mut columns: Vec<u32>) -> Answer {
        let reckoning = self.reckon(&columns);
        columns.sort_unstable();
        let counts = self.repeats.then(|| columns.chunk_by(|a, b| a == b).map(|run| run.len() as u32).collect());
        columns.dedup();
        let mut answer = Answer::new(columns, self.sets.column_names.as_deref());
        answer.counts = counts;
        if self.may_leave_any() {
            answer.cost = Some(Granularity::of(self.sets.costs.iter().copied()).tidy(reckoning.cost.nearest()));
            answer.covered_weight =
                Some(Granularity::of(self.weights.iter().copied()).tidy(reckoning.met_weight.nearest()));
            answer.uncovered =
                Some(reckoning.unmet.iter().map(|&row| Label::of(self.sets.row_names.as_deref(), row)).collect());
        }
        self.sets.assigned(answer)
    }

    /// Drops, dearest first, each set that meets no element alone and does not pay for itself.
    fn drop_spare(&self, columns: &mut Vec<u32>) {
        let sets = &self.sets;
        let mut counts = sets.coverage(columns.iter().copied());
        columns.sort_by(|&a, &b| sets.costs[b as usize].total_cmp(&sets.costs[a as usize]));
        columns.retain(|&column| {
            let rows = sets.columns.get(column);
            let pays = sets.sign() * sets.costs[column as usize] < 0.0;
            let is_wanted = |rule: &Rule| rule.least > 0 && rule.sets.binary_search(&column).is_ok();
            let is_needed = pays
                || self.rules.iter().any(is_wanted)
                || sets.required.binary_search(&column).is_ok()
                || rows.iter().any(|&row| counts[row as usize] == self.times[row as usize]);
            if !is_needed {
                for &row in rows {
                    counts[row as usize] -= 1;
                }
            }
            is_needed
        });
    }
}

impl Instance for DemandInstance {
    type Model = BinaryModel;
    type Answer = Answer;

    fn problem(&self) -> &str {
        if self.goal.max_cover { "max-cover" } else { self.sets.problem() }
    }

    fn solved_as(&self) -> &str {
        if self.goal.max_cover { "max-cover" } else { "multicover" }
    }

    fn describe(&self) -> String {
        self.size()
    }

    fn maximises(&self) -> bool {
        self.goal.max_cover || self.sets.maximise
    }

    fn granularity(&self) -> Granularity {
        let own = if self.goal.max_cover { &self.weights } else { &self.sets.costs };
        Granularity::of(own.iter().chain(self.penalties.iter().flatten()).copied().chain([self.sets.offset]))
    }

    fn check(&self, answer: &Answer) -> Result<f64, String> {
        self.sets.chosen(answer)?;
        self.check_counts(answer)?;
        let columns = answer.choice();
        let reckoning = self.reckon(&columns);
        let is_off = |stated: Option<f64>, actual: SafeSum| {
            stated.is_some_and(|stated| (stated - actual.nearest()).abs() > 1e-9 * (1.0 + stated.abs()))
        };
        let unmet = reckoning.unmet.iter().map(|&row| Label::of(self.sets.row_names.as_deref(), row));
        let objective = self.judge(&columns, &reckoning)?;
        if is_off(answer.cost, reckoning.cost)
            || is_off(answer.covered_weight, reckoning.met_weight)
            || answer.uncovered.as_ref().is_some_and(|stated| !unmet.eq(stated.iter().cloned()))
        {
            return Err("its cost, covered weight or uncovered elements are not those of its sets".to_owned());
        }
        Ok(objective)
    }

    fn presolve(self: &Arc<Self>) -> Result<BinaryModel, String> {
        self.model()
    }

    fn first_answer(&self) -> Option<Answer> {
        let is_plain_aim = !self.may_leave_any() && !self.repeats;
        Some(self.answer_with(is_plain_aim.then(|| self.sets.quick_fit(&self.times))??))
    }

    fn answer(&self, model: &BinaryModel, solution: &Assignment) -> Answer {
        self.answer_with(self.choice_of(&model.expand(solution)))
    }

    fn adopt(&self, model: &BinaryModel, answer: &Answer) -> Option<Assignment> {
        let names = self.sets.column_names.as_deref();
        let is_intact = answer.checked(self.sets.costs.len(), names).is_ok() && self.check_counts(answer).is_ok();
        let choice = if is_intact { answer.choice() } else { answer.recognised(self.sets.costs.len(), names) };
        model.adopt(&self.with_flags(&choice))
    }

    fn annex(&self) -> Annex {
        self.sets.annex()
    }

    fn set_annex(&mut self, annex: Annex) {
        self.sets.set_annex(annex);
    }

    fn report(&self) -> &dyn Report<Answer> {
        self
    }

    fn alternatives(&self) -> &dyn Alternatives<Answer> {
        self
    }

    fn certifiable(&self) -> Option<&dyn Certifiable<Answer>> {
        Some(self)
    }
}

impl Alternatives<Answer> for DemandInstance {
    fn variations(&self, answer: &Answer, count: usize) -> Vec<Answer> {
        self.swaps(&answer.choice(), count).into_iter().map(|columns| self.answer_with(columns)).collect()
    }

    fn distant_answer(&self, earlier: &[Answer], share: f64, allowance: &Allowance) -> Option<Answer> {
        let earlier: Vec<Vec<u32>> = earlier.iter().map(Answer::indices).collect();
        Subprogram::distant(self.program(), self.sets.costs.len() as u32, &earlier, share, allowance)
            .map(|ones| self.answer_with(self.choice_of(&ones)))
    }
}

impl Certifiable<Answer> for DemandInstance {
    fn formula(&self) -> Result<ateam::Formula, String> {
        if self.goal.max_cover {
            // The program adds each weight to a penalty, which must lose no digit.
            let parts = self.weights.iter().chain(self.penalties.iter().flatten()).copied().collect();
            ateam_binary::Program::new(parts, 0.0).formula()?;
        }
        self.program().formula()
    }

    fn to_ones(&self, answer: &Answer) -> Vec<u32> {
        self.with_flags(&answer.choice())
    }

    fn answer_of_ones(&self, ones: Vec<u32>) -> Answer {
        self.answer_with(self.choice_of(&ones))
    }

    fn log_refutation(&self, proof: &ateam::Proof) {
        ateam_certify::search_alone(proof);
    }
}
