//! Weighted clauses. They judge every answer themselves, and the user never sees the variables that restate them.

use std::collections::HashSet;
use std::sync::Arc;

use ateam::input::Source;
use ateam::{
    Allowance, Alternatives, Certifiable, Conflict, Description, Former, Formula, Granularity, Instance, Model, Proof,
    Report, Sheet, Shown, Wording,
};
use ateam_linear::report::{list_variables, roll, variables};
use ateam_linear::wcnf::Clause;
use ateam_search::SafeSum;
use ateam_tables::{Answer, Noun};
use serde::{Deserialize, Serialize};

use super::zero_one::ZeroOne;
use crate::toolkit::Subprogram;

/// The clauses as the file has them; and `Rows`, the same as a model, which is solved. In that model a helper
/// may pay for a clause that is met, so its cost is only an upper bound on the objective.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct MaxSatInstance<Rows> {
    /// The user's variables, and then the helpers.
    names: Vec<String>,
    variables: usize,
    clauses: Vec<Clause>,
    rows: Arc<Rows>,
}

fn is_true(literal: i64, values: &[bool]) -> bool {
    values[literal.unsigned_abs() as usize - 1] == (literal > 0)
}

fn is_met(clause: &Clause, values: &[bool]) -> bool {
    clause.literals.iter().any(|&literal| is_true(literal, values))
}

impl<Rows: ZeroOne> MaxSatInstance<Rows> {
    pub(crate) fn new(names: Vec<String>, clauses: Vec<Clause>, rows: Rows) -> Self {
        let variables = names.len() - clauses.iter().filter(|clause| clause.has_helper()).count();
        Self { names, variables, clauses, rows: Arc::new(rows) }
    }

    /// Each variable's value, given some columns at 1. Helpers among those are ignored; stored results list them.
    fn values(&self, ones: &[u32]) -> Vec<bool> {
        let mut values = vec![false; self.variables];
        for &variable in ones.iter().filter(|&&column| (column as usize) < self.variables) {
            values[variable as usize] = true;
        }
        values
    }

    fn answer_with(&self, values: &[bool]) -> Answer {
        Answer::new(ateam_search::sparse::positions(values, |&value| value), Some(&self.names))
    }

    fn decoded(&self, of_rows: &Answer) -> Answer {
        self.answer_with(&self.values(&of_rows.indices()))
    }

    /// The model's columns at 1, with just the helpers of the clauses that are not met.
    fn ones(&self, values: &[bool]) -> Vec<u32> {
        let helpers = self.clauses.iter().filter(|clause| clause.has_helper()).map(|clause| !is_met(clause, values));
        ateam_search::sparse::positions(&values.iter().copied().chain(helpers).collect::<Vec<_>>(), |&value| value)
    }

    fn unmet<'a, 'v>(&'a self, values: &'v [bool]) -> impl Iterator<Item = &'a Clause> + use<'a, 'v, Rows> {
        self.clauses.iter().filter(move |clause| !is_met(clause, values))
    }

    /// What flipping each variable adds to the objective, or infinity if that breaks a hard clause.
    fn flip_costs(&self, values: &[bool]) -> Vec<f64> {
        let mut costs = vec![0.0; self.variables];
        for clause in &self.clauses {
            let weight = clause.weight.unwrap_or(f64::INFINITY);
            let mut true_ones = clause.literals.iter().filter(|&&literal| is_true(literal, values));
            match (true_ones.next(), true_ones.next()) {
                (None, _) => {
                    for literal in &clause.literals {
                        costs[literal.unsigned_abs() as usize - 1] -= weight;
                    }
                }
                (Some(only), None) if !clause.literals.contains(&-only) => {
                    costs[only.unsigned_abs() as usize - 1] += weight;
                }
                _ => {}
            }
        }
        costs
    }
}

impl<Rows: ZeroOne> Instance for MaxSatInstance<Rows> {
    type Model = Rows::Model;
    type Answer = Answer;

    fn problem(&self) -> &str {
        self.rows.problem()
    }

    fn solved_as(&self) -> &str {
        match self.rows.solved_as() {
            "cover" => "wcnf-cover",
            "packing" => "wcnf-packing",
            _ => "wcnf",
        }
    }

    fn describe(&self) -> String {
        let hard = self.clauses.iter().filter(|clause| clause.weight.is_none()).count();
        format!("{} variables, {hard} hard and {} soft clauses", self.variables, self.clauses.len() - hard)
    }

    fn granularity(&self) -> Granularity {
        self.rows.granularity()
    }

    fn check(&self, answer: &Answer) -> Result<f64, String> {
        let values = self.values(&answer.checked(self.names.len(), Some(&self.names))?);
        let weight = |clause: &Clause| {
            clause.weight.ok_or_else(|| format!("the hard clause of line {} is not met", clause.line))
        };
        let objective = self.unmet(&values).map(weight).sum::<Result<SafeSum, _>>()?;
        // The options' limits and fixed variables are only there.
        self.rows.check(&Answer::new(self.ones(&values), None))?;
        Ok(objective.nearest())
    }

    fn presolve(self: &Arc<Self>) -> Result<Self::Model, String> {
        self.rows.presolve()
    }

    fn presolve_as_of(self: &Arc<Self>, checkpoint_version: u32) -> Result<Self::Model, String> {
        self.rows.presolve_as_of(checkpoint_version)
    }

    fn former(&self) -> Option<Former> {
        Some(Former::new(&self.rows))
    }

    fn answer(&self, model: &Self::Model, solution: &<Self::Model as Model>::Solution) -> Answer {
        self.decoded(&self.rows.answer(model, solution))
    }

    fn adopt(&self, model: &Self::Model, answer: &Answer) -> Option<<Self::Model as Model>::Solution> {
        let values = self.values(&answer.recognised(self.names.len(), Some(&self.names)));
        self.rows.adopt(model, &Answer::new(self.ones(&values), None))
    }

    fn has_helpers(&self) -> bool {
        self.variables < self.names.len()
    }

    fn first_answer(&self) -> Option<Answer> {
        self.rows.first_answer().map(|answer| self.decoded(&answer))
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

impl<Rows: ZeroOne> Alternatives<Answer> for MaxSatInstance<Rows> {
    /// Single flips, cheapest first; and if those are too few, flips of them.
    fn variations(&self, answer: &Answer, count: usize) -> Vec<Answer> {
        let mut found = vec![self.values(&answer.indices())];
        let mut seen = HashSet::from([found[0].clone()]);
        let mut varied = 0;
        while varied < found.len() && found.len() <= count {
            let costs = self.flip_costs(&found[varied]);
            let mut flips = ateam_search::sparse::positions(&costs, |cost| cost.is_finite());
            flips.sort_by(|&a, &b| costs[a as usize].total_cmp(&costs[b as usize]));
            for variable in flips.into_iter().take(count) {
                let mut values = found[varied].clone();
                values[variable as usize] ^= true;
                if seen.insert(values.clone()) {
                    found.push(values);
                }
            }
            varied += 1;
        }
        found[1..].iter().map(|values| self.answer_with(values)).collect()
    }

    fn distant_answer(&self, earlier: &[Answer], share: f64, allowance: &Allowance) -> Option<Answer> {
        let earlier: Vec<Vec<u32>> = earlier.iter().map(|answer| self.decoded(answer).indices()).collect();
        let ones = Subprogram::distant(self.rows.to_program(), self.variables as u32, &earlier, share, allowance)?;
        Some(self.answer_of_ones(ones))
    }
}

impl<Rows: ZeroOne> Certifiable<Answer> for MaxSatInstance<Rows> {
    fn formula(&self) -> Result<Formula, String> {
        self.rows.formula()
    }

    fn to_ones(&self, answer: &Answer) -> Vec<u32> {
        self.ones(&self.values(&answer.indices()))
    }

    fn answer_of_ones(&self, ones: Vec<u32>) -> Answer {
        self.answer_with(&self.values(&ones))
    }

    fn log_refutation(&self, proof: &Proof) {
        self.rows.log_refutation(proof);
    }
}

impl<Rows: ZeroOne> Report<Answer> for MaxSatInstance<Rows> {
    fn sample(&self) -> Vec<String> {
        const SHOWN: usize = 4;
        let in_words = |clause: &Clause| {
            let literal = |&literal: &i64| format!("{}x{}", if literal < 0 { "not " } else { "" }, literal.abs());
            let mut literals: Vec<String> = clause.literals.iter().take(SHOWN + 1).map(literal).collect();
            if let Some(last) = literals.get_mut(SHOWN) {
                "…".clone_into(last);
            }
            let weight = clause.weight.map_or("must hold".to_owned(), |weight| format!("weighs {weight}"));
            format!("line {} {weight}: {}", clause.line, literals.join(" or "))
        };
        self.clauses.iter().take(SHOWN).map(in_words).collect()
    }

    fn conflict(&self, allowance: &Allowance) -> Option<Conflict> {
        self.rows.report().conflict(allowance)
    }

    fn renders(&self) -> &'static [&'static str] {
        self.rows.report().renders()
    }

    fn wording(&self) -> Option<Wording> {
        let question = format!(
            "The values of {} that leave the least weight of clauses unmet",
            variables().counted(self.variables)
        );
        Some(Wording::new(question, "cost", variables().forms()))
    }

    fn description(&self, answer: Answer, _: Vec<Answer>) -> Option<Description<'_>> {
        let values = self.values(&answer.indices());
        let (ones, unmet) = (self.answer_with(&values).indices(), self.unmet(&values).collect::<Vec<_>>());
        let clauses = Noun::new("clause").counted(unmet.len());
        let description = Description::new(format!(
            "{} true, and {clauses} not met",
            variables().some_of(ones.len(), self.variables)
        ));
        let list_unmet = move || {
            Sheet::default()
                .with_column("clause", unmet.iter().map(|clause| format!("line {}", clause.line)))
                .with_column("weight", unmet.iter().map(|clause| clause.weight))
        };
        Some(
            description
                .table("solution", "variables that are true", Shown::Always, move || list_variables(&self.names, &ones))
                .table("unmet", "clauses that are not met", Shown::LeftOut, list_unmet),
        )
    }

    fn read_answer(&self, table: &Source) -> ateam::Result<Answer> {
        Ok(self.answer_with(&self.values(&roll(table, &self.names)?.members())))
    }

    fn solution_text(&self, answer: &Answer) -> Option<String> {
        self.rows.report().solution_text(answer)
    }

    fn parse_solution(&self, text: &str) -> Result<Answer, String> {
        self.rows.report().parse_solution(text)
    }

    fn choices(&self, answer: &Answer) -> Vec<String> {
        self.decoded(answer).choices()
    }

    fn export(&self, format: &str) -> Result<String, String> {
        self.rows.report().export(format)
    }
}
