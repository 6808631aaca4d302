//! Wedelin's in-the-middle heuristic, for rows that are met exactly.
//!
//! Each row in turn sets its multiplier between its two least reduced costs, so that just one of
//! its columns prices negative. It also pushes those two apart, by a bias that fades. The push
//! grows until the rows agree on a partition.

use ateam_cover_model::toolkit::Matrix;
use ateam_search::sparse::Line;
use rand::Rng;
use rand::seq::SliceRandom;

/// How much the push grows with each sweep, in a round that must end soon. Many such rounds on neighbourhoods gain more
/// than a few slow ones.
pub(crate) const QUICK_RATE: f32 = 0.002;
/// A round whose rows do not agree at this push has failed.
pub(crate) const GREATEST_PUSH: f32 = 0.6;

/// The settings that differ from round to round, as no one choice suits all instances.
#[derive(Clone, Copy)]
pub(crate) struct Temper {
    /// The part of a push that does not depend on the gap between the two, in mean costs.
    firmness: f32,
    /// The share of its bias that a row takes back at each visit.
    fading: f32,
}

impl Temper {
    /// From the ranges that did best on routing and duty files.
    pub fn random(rng: &mut ateam::Rng) -> Self {
        Self { firmness: 10_f32.powf(rng.random_range(-1.3..0.0)), fading: rng.random_range(0.15..0.4) }
    }
}

pub(crate) struct InTheMiddle {
    /// With the biases of all rows.
    reduced_costs: Vec<f32>,
    /// For each entry, row by row: what the row has taken off its column's cost, beyond its multiplier.
    biases: Vec<f32>,
    order: Vec<u32>,
    /// The column that each row chose last.
    choices: Vec<u32>,
    least_push: f32,
    fading: f32,
}

impl InTheMiddle {
    pub fn new(matrix: &Matrix, multipliers: &[f64], temper: Temper) -> Self {
        Self {
            reduced_costs: matrix.reduced_costs(multipliers).map(|cost| cost as f32).collect(),
            biases: vec![0.0; matrix.rows().items().len()],
            order: matrix.row_ids().collect(),
            choices: vec![0; matrix.row_count()],
            least_push: temper.firmness * matrix.mean_cost() as f32,
            fading: temper.fading,
        }
    }

    /// Visits every row. `push` is Wedelin's kappa, from 0 to 1. Returns the work done.
    pub fn sweep(&mut self, matrix: &Matrix, push: f32, rng: &mut ateam::Rng) -> usize {
        self.order.shuffle(rng);
        let fading = self.fading;
        for &row in &self.order {
            let columns = matrix.row(row);
            let biases = &mut self.biases[matrix.rows().places(row)];
            let mut least = (f32::INFINITY, 0);
            let mut second = f32::INFINITY;
            for (place, (&column, &bias)) in columns.iter().zip(&*biases).enumerate() {
                let cost = self.reduced_costs[column as usize] + fading * bias;
                if cost < second {
                    second = cost.max(least.0);
                    if cost < least.0 {
                        least = (cost, place);
                    }
                }
            }
            let (least, chosen) = least;
            let second = if second.is_finite() { second } else { least.abs() + self.least_push };
            let middle = 0.5 * (least + second);
            let shift = push / (1.0 - push) * (second - least) + push * self.least_push;
            for (&column, bias) in columns.iter().zip(&mut *biases) {
                let change = -fading * *bias - shift;
                *bias += change;
                self.reduced_costs[column as usize] -= middle + change;
            }
            biases[chosen] += 2.0 * shift;
            self.reduced_costs[columns[chosen] as usize] -= 2.0 * shift;
            self.choices[row as usize] = columns[chosen];
        }
        3 * matrix.size()
    }

    /// Visits a further rule as it would a row: it changes the rule's price to the middle of those at which the columns
    /// that price negative just meet its demand, or to zero if they do so anyway. Returns the work done.
    pub fn meet(&mut self, members: Line, demand: f64, price: &mut f32) -> usize {
        let mut shortfall = demand as f32;
        // The price at which a column's sign turns, and what the rule gains by that.
        let mut turns: Vec<(f32, f32)> = Vec::new();
        members.visit(|column, amount| {
            let amount = amount as f32;
            let unpriced = self.reduced_costs[column] + *price * amount;
            shortfall -= if unpriced < 0.0 { amount } else { 0.0 };
            if (unpriced < 0.0) == (amount < 0.0) {
                turns.push((unpriced / amount, amount.abs()));
            }
        });
        let mut new = 0.0;
        if shortfall > 0.0 {
            turns.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            let is_enough = |turn: &(f32, f32)| {
                shortfall -= turn.1;
                shortfall <= 0.0
            };
            let last = turns.iter().position(is_enough);
            new = last.map_or(*price, |last| 0.5 * (turns[last].0 + turns.get(last + 1).unwrap_or(&turns[last]).0));
        }
        let change = new - std::mem::replace(price, new);
        members.visit(|column, amount| self.reduced_costs[column] -= change * amount as f32);
        4 * members.len() + 20 * turns.len()
    }

    /// The rows' choices, if they agree: each chosen column is the choice of all its rows.
    pub fn partition(&self, matrix: &Matrix) -> Option<Vec<u32>> {
        let is_agreed = |&column: &u32| matrix.column(column).iter().all(|&row| self.choices[row as usize] == column);
        let mut columns = self.choices.iter().all(is_agreed).then(|| self.choices.clone())?;
        columns.sort_unstable();
        columns.dedup();
        Some(columns)
    }
}
