//! The master by HiGHS's simplex method, for the last digits, which passes gain only slowly.

use ateam_highs::{Lp, LpStatus};

use super::Master;

/// It starts from no basis each time, which beyond this size costs more than all the passes that it saves.
const MOST_ROWS: usize = 300;
/// A solve that takes more iterations than this for each row is left to the passes.
const ITERATIONS_PER_ROW: usize = 100;

impl Master {
    /// Solves it to a vertex, and returns the work. `None` if it is too large, or its columns cannot meet the rows yet.
    pub fn solve_exactly(&mut self) -> Option<usize> {
        if self.open.len() > MOST_ROWS || self.variables.is_empty() {
            return None;
        }
        let mut entries = vec![Vec::new(); self.rest.len()];
        for (number, variable) in (0..).zip(&self.variables) {
            for entry in &self.entries[variable.entries[0] as usize..variable.entries[1] as usize] {
                entries[entry.constraint as usize].push((number, entry.amount));
            }
        }
        let (mut costs, mut rows) = (Vec::from_iter(self.variables.iter().map(|variable| variable.cost)), Vec::new());
        for &constraint in &self.open {
            let (row, mut entries) = (self.rest[constraint as usize], entries[constraint as usize].clone());
            if row.is_demanded() && row.penalty.is_finite() {
                entries.push((costs.len() as u32, 1.0));
                costs.push(row.penalty);
            }
            rows.push(ateam_highs::Row { entries, lower: row.least, upper: row.most });
        }
        let (count, mut lp) = (costs.len(), Lp::new(costs));
        lp.set_bounds(vec![0.0; count], vec![f64::INFINITY; count]);
        lp.add_rows(rows);
        if lp.solve(ITERATIONS_PER_ROW * (10 + self.open.len())) != LpStatus::Optimal {
            return None;
        }
        for (variable, value) in self.variables.iter_mut().zip(lp.values()) {
            variable.value = value.max(0.0);
        }
        for (&constraint, &dual) in self.open.iter().zip(lp.duals()) {
            let place = constraint as usize;
            self.targets[place] =
                entries[place].iter().map(|&(number, amount)| amount * self.variables[number as usize].value).sum();
            (self.prices[place], self.centre[place]) = (dual, dual);
        }
        Some(lp.work())
    }
}
