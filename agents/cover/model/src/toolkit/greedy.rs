//! Completes a partial cover greedily, and prunes it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use crate::toolkit::Matrix;

/// Chvátal's score.
pub fn ratio(cost: f64, rows: u32) -> f64 {
    cost / f64::from(rows)
}

/// The score of Caprara, Fischetti and Toth, for a reduced cost.
pub fn lagrangian_score(reduced_cost: f64, rows: u32) -> f64 {
    if reduced_cost > 0.0 { reduced_cost / f64::from(rows) } else { reduced_cost * f64::from(rows) }
}

/// A score and a column in one word, of which the greatest has the least score.
fn key(score: f64, column: u32) -> Reverse<u64> {
    let bits = (score as f32).to_bits();
    let ordered = if bits >> 31 == 1 { !bits } else { bits | 1 << 31 };
    Reverse(u64::from(ordered) << 32 | u64::from(column))
}

/// Builds covers: `start`, then `complete`, then `pruned`. Keep it, as it reuses its space.
#[derive(Default)]
pub struct Greedy {
    /// In the order they were taken.
    chosen: Vec<u32>,
    counts: Vec<u32>,
    uncovered: usize,
    /// For each column, its uncovered rows and its cost less their multipliers.
    gains: Vec<(u32, f64)>,
    queue: Vec<Reverse<u64>>,
    work: usize,
}

impl Greedy {
    /// Begins a cover with these distinct columns.
    pub fn start(&mut self, matrix: &Matrix, columns: &[u32]) {
        self.chosen.clear();
        self.counts.clear();
        self.counts.resize(matrix.row_count(), 0);
        self.uncovered = matrix.row_count();
        self.work += matrix.row_count() + 500;
        for &column in columns {
            self.take(matrix, column);
        }
    }

    /// The columns so far, in the order they were taken.
    pub fn chosen(&self) -> &[u32] {
        &self.chosen
    }

    /// The work done since the last call, for `Context::spend`.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    fn take(&mut self, matrix: &Matrix, column: u32) {
        self.chosen.push(column);
        self.work += 4 * matrix.column(column).len();
        for &row in matrix.column(column) {
            self.uncovered -= usize::from(self.counts[row as usize] == 0);
            self.counts[row as usize] += 1;
        }
    }

    fn count_gains(&mut self, matrix: &Matrix, multipliers: Option<&[f64]>) {
        self.gains.clear();
        self.gains.extend(matrix.costs().iter().map(|&cost| (0, cost)));
        self.work += 2 * matrix.column_count();
        for row in matrix.row_ids().filter(|&row| self.counts[row as usize] == 0) {
            let price = multipliers.map_or(0.0, |multipliers| multipliers[row as usize]);
            self.work += 3 * matrix.row(row).len();
            for &column in matrix.row(row) {
                let gain = &mut self.gains[column as usize];
                *gain = (gain.0 + 1, gain.1 - price);
            }
        }
    }

    fn take_and_discount(&mut self, matrix: &Matrix, multipliers: Option<&[f64]>, column: u32) {
        for &row in matrix.column(column).iter().filter(|&&row| self.counts[row as usize] == 0) {
            let price = multipliers.map_or(0.0, |multipliers| multipliers[row as usize]);
            for &other in matrix.row(row) {
                let gain = &mut self.gains[other as usize];
                *gain = (gain.0 - 1, gain.1 + price);
            }
        }
        self.take(matrix, column);
    }

    /// Takes the column of least `score(column, cost, uncovered rows)` until all is covered.
    /// Scores must only rise as rows get covered, since the queue is mended lazily.
    pub fn complete(&mut self, matrix: &Matrix, multipliers: Option<&[f64]>, score: impl Fn(u32, f64, u32) -> f64) {
        if self.uncovered == 0 {
            return;
        }
        self.count_gains(matrix, multipliers);
        let current = |gains: &[(u32, f64)], column: u32| {
            let (rows, cost) = gains[column as usize];
            (rows > 0).then(|| key(score(column, cost, rows), column))
        };
        self.queue.clear();
        self.queue.extend(matrix.column_ids().filter_map(|column| current(&self.gains, column)));
        let mut queue = BinaryHeap::from(std::mem::take(&mut self.queue));
        self.work += 8 * queue.len();
        while self.uncovered > 0 {
            let Some(mut top) = queue.peek_mut() else { break };
            let column = top.0 as u32;
            self.work += 40;
            match current(&self.gains, column) {
                Some(now) if now != *top => *top = now,
                Some(_) => self.take_and_discount(matrix, multipliers, column),
                None => _ = PeekMut::pop(top),
            }
        }
        self.queue = queue.into_vec();
    }

    /// Covers the rows in the given order, each with its column of least score.
    pub fn complete_by_rows(
        &mut self,
        matrix: &Matrix,
        multipliers: Option<&[f64]>,
        order: &[u32],
        score: impl Fn(u32, f64, u32) -> f64,
    ) {
        self.count_gains(matrix, multipliers);
        for &row in order {
            let key = |&column: &u32| {
                key(score(column, self.gains[column as usize].1, self.gains[column as usize].0), column)
            };
            if self.counts[row as usize] == 0
                && let Some(best) = matrix.row(row).iter().map(key).max()
            {
                self.take_and_discount(matrix, multipliers, best.0 as u32);
            }
        }
    }

    /// The cover without its redundant columns, which go dearest first. Call `start` before reuse.
    pub fn pruned(&mut self, matrix: &Matrix) -> Vec<u32> {
        let is_redundant =
            |counts: &[u32], column: u32| matrix.column(column).iter().all(|&row| counts[row as usize] > 1);
        let (mut spare, mut needed): (Vec<u32>, Vec<u32>) =
            self.chosen.iter().partition(|&&column| is_redundant(&self.counts, column));
        spare.sort_by(|&a, &b| matrix.cost(b).total_cmp(&matrix.cost(a)));
        for column in spare {
            if is_redundant(&self.counts, column) {
                for &row in matrix.column(column) {
                    self.counts[row as usize] -= 1;
                }
            } else {
                needed.push(column);
            }
        }
        needed
    }
}
