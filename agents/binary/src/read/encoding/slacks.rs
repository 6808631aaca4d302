//! Continuous columns that are in one row, and so follow from its other terms.

use ateam_search::SafeSum;
use serde::{Deserialize, Serialize};

use super::{Draft, tidy};

/// A column that takes the value nearest 0 that its bounds and its row allow. `None` is no limit.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Slack {
    column: usize,
    coefficient: f64,
    bounds: [Option<f64>; 2],
    others: Vec<(u32, f64)>,
    limits: [Option<f64>; 2],
}

impl Slack {
    pub fn take_up(&self, values: &mut [f64]) {
        let terms = || self.others.iter().map(|&(column, value)| SafeSum::product(value, values[column as usize]));
        let size: f64 = terms().map(|term| term.nearest().abs()).sum();
        let point = |limit: f64| {
            tidy(
                (SafeSum::from(limit) - terms().sum::<SafeSum>()).nearest() / self.coefficient,
                (size + limit.abs()) / self.coefficient,
            )
        };
        let mut allowed = self.limits.map(|limit| limit.map(point));
        if self.coefficient < 0.0 {
            allowed.reverse();
        }
        let within = |value: f64, [lower, upper]: [Option<f64>; 2]| {
            value.max(lower.unwrap_or(value)).min(upper.unwrap_or(f64::INFINITY))
        };
        values[self.column] = within(within(within(0.0, self.bounds), allowed), self.bounds) + 0.0;
    }
}

impl Draft {
    pub(super) fn remove_slacks(&mut self) -> Vec<Slack> {
        self.continuous().into_iter().filter_map(|column| self.remove_slack(column)).collect()
    }

    /// The limits of its row in some optimum. A column with a cost must pin the row to one value.
    fn limits_with(&self, column: usize, entry: (u32, f64)) -> Option<[f64; 2]> {
        let (own, row) = (&self.columns[column], &self.rows[entry.0 as usize]);
        if own.cost == 0.0 || row.lower == row.upper {
            return Some([row.lower, row.upper]);
        }
        // Its cost drives it until the row is tight, unless its own bound can stop it first.
        let direction = -own.cost.signum();
        let limit = self.limit_ahead(entry, direction);
        let bound = if direction > 0.0 { own.upper } else { own.lower };
        let stays_within = |others: f64| direction * (limit - others) / entry.1 <= direction * bound;
        (limit.is_finite() && self.range_without(row, (column as u32, entry.1)).into_iter().all(stays_within))
            .then_some([limit; 2])
    }

    fn remove_slack(&mut self, column: usize) -> Option<Slack> {
        let &[(number, coefficient)] = &self.entries[column][..] else { return None };
        let [lower, upper] = self.limits_with(column, (number, coefficient))?;
        let own = self.columns[column].clone();
        self.columns[column].cost = 0.0;
        self.fix(column, 0.0);
        let row = &mut self.rows[number as usize];
        if own.cost != 0.0 {
            // The column is the limit less the other terms, over its coefficient.
            let rate = own.cost / coefficient;
            self.constant += tidy(rate * lower, rate * lower);
            for &(other, value) in &row.entries {
                let cost = &mut self.columns[other as usize].cost;
                *cost = tidy(*cost - rate * value, cost.abs() + (rate * value).abs());
            }
        }
        let [a, b] = [own.lower, own.upper].map(|bound| coefficient * bound);
        let less = |limit: f64, term: f64| {
            if limit.is_finite() { tidy(limit - term, limit.abs() + term.abs()) } else { limit }
        };
        (row.lower, row.upper) = (less(lower, a.max(b)), less(upper, a.min(b)));
        let finite = |limit: f64| Some(limit).filter(|limit| limit.is_finite());
        Some(Slack {
            column,
            coefficient,
            bounds: [own.lower, own.upper].map(finite),
            others: row.entries.clone(),
            limits: [lower, upper].map(finite),
        })
    }
}
