//! A cost that no solution exceeds. A bound above it proves that there is no solution.

use ateam_search::SafeSum;

use super::System;

/// A limit on the count or the cost is among a model's longest rows.
const ROWS_TRIED: usize = 4;

impl System {
    /// The least of the ceilings that the longest limits give, each on its own.
    pub(crate) fn ceiling(&self) -> SafeSum {
        let of_all: SafeSum = self.costs.iter().map(|cost| cost.max(0.0)).sum();
        let is_limit = |&row: &u32| self.rows.line(row).values.iter().any(|&value| value < 0.0);
        let mut limits: Vec<u32> = self.row_ids().filter(is_limit).collect();
        limits.sort_by_key(|&row| std::cmp::Reverse(self.rows.line(row).len()));
        let ceilings = limits.into_iter().take(ROWS_TRIED).map(|row| self.ceiling_within(row));
        ceilings.fold(of_all, |least, ceiling| if least.exceeds(ceiling) { ceiling } else { least })
    }

    /// A solution has `a x >= b`, so for any `u >= 0` its cost is at most `(c + u a) x - u b`, and so at
    /// most the sum of the positive terms, less `u b`. The best `u` is the continuous knapsack's.
    fn ceiling_within(&self, row: u32) -> SafeSum {
        let line = self.rows.line(row);
        let demand = self.demands[row as usize];
        let mut room = line.iter().map(|(_, value)| value.max(0.0)).sum::<f64>() - demand;
        let takers = line.iter().filter(|&(variable, value)| value < 0.0 && self.costs[variable as usize] > 0.0);
        let mut rates: Vec<(f64, f64)> =
            takers.map(|(variable, value)| (self.costs[variable as usize] / -value, -value)).collect();
        rates.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut multiplier = 0.0;
        for (rate, size) in rates {
            room -= size;
            if room < 0.0 {
                multiplier = rate;
                break;
            }
        }
        let mut terms = self.costs.clone();
        for (variable, value) in line.iter() {
            let term = &mut terms[variable as usize];
            *term = (SafeSum::from(*term) + SafeSum::product(multiplier, value)).upper();
        }
        terms.into_iter().map(|term| term.max(0.0)).sum::<SafeSum>() - SafeSum::product(multiplier, demand)
    }
}

#[test]
fn a_limit_on_the_count_caps_the_cost() {
    use ateam::Model;

    let mut program = crate::Program::new(vec![1.0, 5.0, 2.0, 4.0, 3.0], 0.0);
    for first in 0..5 {
        program.add_row([(first, 1.0), ((first + 1) % 5, 1.0)], Some(1.0), None);
    }
    program.add_row((0..5).map(|variable| (variable, 1.0)), None, Some(2.0));
    assert!((program.presolve().unwrap().ceiling() - 9.0).abs() < 1e-9);
}
