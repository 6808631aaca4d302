//! The textbook program: a variable for each set, and a flag for each element that may be left out.

use ateam::Granularity;
use ateam_binary::{BinaryModel, Fault, Program};
use ateam_cover_model::Kind;

use super::DemandInstance;

impl DemandInstance {
    /// The elements that may be left out, each with the variable that says that it is met.
    pub(super) fn flags(&self) -> impl Iterator<Item = (usize, u32)> {
        (0..self.sets.row_count).filter(|&row| self.may_leave(row)).zip(self.sets.costs.len() as u32..)
    }

    /// All the variables at 1 for a choice of sets.
    pub(super) fn with_flags(&self, choice: &[u32]) -> Vec<u32> {
        let counts = self.sets.coverage(choice.iter().copied());
        let mut ones = self.ones_of(choice);
        ones.extend(self.flags().filter(|&(row, _)| self.is_met(row, counts[row])).map(|(_, flag)| flag));
        ones
    }

    /// A minimisation. Its rows are the elements in order, and then the limits.
    pub(crate) fn program(&self) -> Program {
        let Self { sets, goal, .. } = self;
        let sign = if goal.max_cover { 0.0 } else { sets.sign() };
        let mut program = Program::new(sets.costs.iter().map(|cost| sign * cost).collect(), sign * sets.offset);
        let further = self.further_copies();
        let mut copies: Vec<Vec<(u32, f64)>> = (0..sets.costs.len() as u32).map(|column| vec![(column, 1.0)]).collect();
        for (variable, &(column, count)) in ((sets.costs.len() + self.flags().count()) as u32..).zip(&further) {
            copies[column as usize].push((variable, count.into()));
        }
        let cost_of =
            |column: usize, count: f64| Granularity::of([sets.costs[column]]).tidy(count * sets.costs[column]);
        for (row, columns) in sets.columns.transposed(sets.row_count).iter().enumerate() {
            let times = f64::from(self.times[row]);
            let entries = columns.iter().flat_map(|&column| &copies[column as usize]).copied();
            let (flag, level) = if self.may_leave(row) {
                // The penalty is paid in advance, and the flag earns it back.
                let penalty = self.penalties[row].unwrap_or(0.0);
                program.add_constant(penalty);
                let reward = penalty + if goal.max_cover { self.weights[row] } else { 0.0 };
                (Some((program.add_variable(-reward), -times)), 0.0)
            } else {
                (None, times)
            };
            let lower = (sets.kind != Kind::Packing).then_some(level);
            program.add_row(entries.chain(flag), lower, (sets.kind != Kind::Cover).then_some(level));
        }
        for (column, count) in further {
            program.add_variable(sign * cost_of(column as usize, count.into()));
        }
        if let Some(budget) = goal.budget {
            let cost = |column: usize| {
                copies[column].iter().map(move |&(variable, count)| {
                    (variable, if count == 1.0 { sets.costs[column] } else { cost_of(column, count) })
                })
            };
            program.add_row((0..copies.len()).flat_map(cost), None, Some(budget));
        }
        if let Some(most) = goal.max_sets {
            program.add_row(copies.iter().flatten().copied(), None, Some(most as f64));
        }
        if let Some(quota) = self.quota() {
            program.add_row(self.flags().map(|(row, flag)| (flag, self.weights[row])), Some(quota), None);
        }
        for rule in &self.rules {
            let entries = rule.sets.iter().flat_map(|&set| &copies[set as usize]).copied();
            program.add_row(entries, (rule.least > 0).then_some(rule.least as f64), rule.most.map(|most| most as f64));
        }
        for (columns, value) in [(&sets.required, true), (&sets.forbidden, false)] {
            for &column in columns {
                program.fix(column, value);
            }
        }
        program
    }

    pub(super) fn model(&self) -> Result<BinaryModel, String> {
        let mut bare_rows = self.sets.bare_rows();
        bare_rows.retain(|&row| !self.may_leave(row as usize) && !self.is_met(row as usize, 0));
        if !bare_rows.is_empty() {
            return Err(self.sets.out_of_reach(&bare_rows));
        }
        let sets = &self.sets.terms().set.many;
        self.program().presolve().map_err(|fault| match fault {
            Fault::Unsatisfiable(row) if row < self.sets.row_count && self.is_beyond_reach(row) => {
                let label = self.sets.row_label(row as u32);
                let times = self.times[row];
                format!("the {sets} that are allowed cannot cover {label} as asked ({times} times)")
            }
            Fault::Unsatisfiable(row) if row >= self.sets.row_count => {
                format!("no choice of {sets} can keep to {}", self.row_names()[row])
            }
            _ => format!("no choice of {sets} keeps to every rule"),
        })
    }

    /// Whether an element needs more sets than have it. Presolve also blames one that only a limit keeps them from.
    fn is_beyond_reach(&self, row: usize) -> bool {
        let allowed =
            (0..self.sets.costs.len() as u32).filter(|column| self.sets.forbidden.binary_search(column).is_err());
        !self.repeats && self.sets.kind != Kind::Packing && self.sets.coverage(allowed)[row] < self.times[row]
    }

    /// The user's word for each row of the program.
    pub(super) fn row_names(&self) -> Vec<String> {
        let Self { goal, .. } = self;
        let limits = [
            (goal.budget.is_some(), "--budget"),
            (goal.max_sets.is_some(), self.sets.terms().limit_option()),
            (goal.coverage.is_some(), "--coverage"),
        ];
        let given = limits.into_iter().filter(|limit| limit.0).map(|limit| limit.1.to_owned());
        (0..self.sets.row_count)
            .map(|row| self.sets.element_name(row))
            .chain(given)
            .chain(self.rules.iter().map(|rule| rule.name.clone()))
            .collect()
    }
}
