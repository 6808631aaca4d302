//! What people are shown of a mixed model, and why one has no solution.

use ateam::input::Source;
use ateam::{Allowance, Conflict, Description, Report, Restriction, Wording};
use ateam_tables::Answer;

use crate::MixedInstance;
use crate::formulation::Formulation;
use crate::kernels::tree::{Event, Rule, Tree};

/// No one case of the search for a conflict gets more than this part of its time.
const TRIAL_SHARE: f64 = 0.04;

impl MixedInstance {
    /// Whether it is proved that some rules have no solution. The rows are numbered first, and then the sets.
    fn is_impossible(&self, rules: &[usize], allowance: &Allowance) -> bool {
        let (rows, sets) = rules.split_at(rules.partition_point(|&rule| rule < self.statement.rows.len()));
        let sets = sets.iter().map(|rule| &self.statement.sets[rule - self.statement.rows.len()]);
        let whole = Formulation::new(&self.statement, 0.0, rows.iter().copied(), sets).program;
        let Ok(reduced) = whole.reduced(&whole.bounds) else { return true };
        let frontier = Tree::frontier(true);
        let mut tree = Tree::new(&reduced.program, frontier.clone(), Rule::Reliable(1), true);
        while !allowance.remaining().is_zero() {
            match tree.step(&reduced.program, f64::INFINITY) {
                Event::Found(_) => return false,
                Event::Idle => return frontier.bound() == f64::INFINITY,
                _ => {}
            }
        }
        false
    }
}

impl Report<Answer> for MixedInstance {
    fn sample(&self) -> Vec<String> {
        self.statement.sample()
    }

    fn conflict(&self, allowance: &Allowance) -> Option<Conflict> {
        let rows = self.statement.rows.iter().map(|row| &row.name);
        let names: Vec<&String> = rows.chain(self.statement.sets.iter().map(|set| &set.name)).collect();
        let is_impossible = |rules: &[usize]| self.is_impossible(rules, &allowance.part(TRIAL_SHARE));
        let rules = if is_impossible(&[]) { Vec::new() } else { (0..names.len()).collect() };
        let rules = ateam_search::narrow(rules, allowance, is_impossible);
        Some(Conflict::new(rules.into_iter().map(|rule| Restriction::named(names[rule])).collect()))
    }

    fn renders(&self) -> &'static [&'static str] {
        &["csv"]
    }

    fn wording(&self) -> Option<Wording> {
        Some(self.statement.wording(self.maximise))
    }

    fn description(&self, answer: Answer, _: Vec<Answer>) -> Option<Description<'_>> {
        Some(self.statement.description(answer))
    }

    fn read_answer(&self, table: &Source) -> ateam::Result<Answer> {
        self.statement.read_answer(table)
    }

    fn choices(&self, answer: &Answer) -> Vec<String> {
        answer.choices()
    }
}
