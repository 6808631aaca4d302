//! Umetani's weighting search for partitions.
//!
//! Any set of columns is allowed, but each row charges one weight for being left open and another
//! for each column too many. Adding, dropping and swapping columns leads to a local optimum of cost
//! plus charges. There the weights of the broken rows rise, unless the total has passed the cost to
//! beat, in which case all weights fall.

mod look_alikes;

use std::ops::Range;

use ateam_cover_model::toolkit::Matrix;
use ateam_search::IndexSet;
use look_alikes::LookAlikes;
use rand::Rng;
use rand::seq::SliceRandom;

/// A broken row gains a share of the mean weight, drawn for each search. Slower growth suits short
/// columns, and faster growth long ones.
const GROWTH: Range<f32> = 0.05..0.15;
/// What weights keep when they fall. Large falls throw away what the search has learnt.
const DECAY: f32 = 0.96;
/// A move must gain this share of the mean weight, so that rounding cannot make the descent cycle.
const LEAST_GAIN: f32 = 0.003;

#[derive(Clone, Copy)]
struct Row {
    /// How many chosen columns have it.
    count: u32,
    /// The charge for having none.
    lack: f32,
    /// The charge for each beyond the first. It may be negative, but never by as much as `lack`.
    excess: f32,
    /// What `add_costs` holds for this row.
    posted: f32,
}

impl Row {
    /// What one more column changes its charge by.
    fn rise(self) -> f32 {
        if self.count == 0 { -self.lack } else { self.excess }
    }

    /// What one column fewer changes its charge by.
    fn fall(self) -> f32 {
        if self.count == 1 { self.lack } else { -self.excess }
    }

    fn charge(self) -> f32 {
        if self.count == 0 { self.lack } else { self.excess * (self.count - 1) as f32 }
    }
}

pub(crate) struct Flips {
    rows: Vec<Row>,
    chosen: IndexSet,
    /// What adding each column changes the total by, once `post` has run.
    add_costs: Vec<f32>,
    /// Rows that changed since then. In a swap most of them change back, so posting waits.
    unposted: IndexSet,
    look_alikes: LookAlikes,
    /// Costs are divided by this, so that they fit single precision.
    unit: f64,
    least_gain: f32,
    /// The cost to beat.
    ceiling: f64,
    growth: f32,
    work: usize,
}

impl Flips {
    /// Starts with no columns, and with weights one unit to either side of the multipliers.
    pub fn new(matrix: &Matrix, multipliers: &[f64], rng: &mut ateam::Rng) -> Self {
        let mean_multiplier = multipliers.iter().map(|price| price.abs()).sum::<f64>() / multipliers.len() as f64;
        let unit = if mean_multiplier.is_normal() { mean_multiplier } else { 1.0 };
        let row = |&multiplier: &f64| {
            let price = (multiplier / unit) as f32;
            Row { count: 0, lack: 1.0 + price, excess: 1.0 - price, posted: 0.0 }
        };
        let mut flips = Self {
            rows: multipliers.iter().map(row).collect(),
            chosen: IndexSet::new(matrix.column_count()),
            add_costs: Vec::new(),
            unposted: IndexSet::new(matrix.row_count()),
            look_alikes: LookAlikes::new(matrix),
            unit,
            least_gain: LEAST_GAIN,
            // Above every partition, but finite, so that weights stay finite where there is none.
            ceiling: 2.0 * matrix.dearest_total().upper() + unit,
            growth: rng.random_range(GROWTH),
            work: 0,
        };
        flips.reprice(matrix);
        flips
    }

    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// One pass over the moves, and new weights if none helps. Returns a partition below the ceiling.
    pub fn advance(&mut self, matrix: &Matrix, rng: &mut ateam::Rng) -> Option<Vec<u32>> {
        let has_moved = self.fill_open_rows(matrix) | self.drop_or_swap(matrix, rng);
        self.work += 1 + 3 * self.rows.len();
        let cost = matrix.cost_of(self.chosen.members());
        let is_partition = self.rows.iter().all(|row| row.count == 1);
        if is_partition && cost < self.ceiling {
            self.ceiling = cost;
            return Some(self.chosen.members().to_vec());
        }
        if !has_moved {
            let charges: f32 = self.rows.iter().map(|row| row.charge()).sum();
            if is_partition || cost + self.unit * f64::from(charges) >= self.ceiling {
                self.lower_weights(matrix);
            } else {
                self.raise_weights(rng);
            }
        }
        None
    }

    fn fill_open_rows(&mut self, matrix: &Matrix) -> bool {
        let mut has_moved = false;
        for row in matrix.row_ids() {
            if self.rows[row as usize].count > 0 {
                continue;
            }
            self.post(matrix);
            self.work += matrix.row(row).len();
            let mut best = (-self.least_gain, None);
            for &column in matrix.row(row) {
                if self.add_costs[column as usize] < best.0 {
                    best = (self.add_costs[column as usize], Some(column));
                }
            }
            if let Some(column) = best.1 {
                self.flip(matrix, column);
                has_moved = true;
            }
        }
        has_moved
    }

    fn drop_or_swap(&mut self, matrix: &Matrix, rng: &mut ateam::Rng) -> bool {
        let mut has_moved = false;
        let mut columns = self.chosen.members().to_vec();
        columns.shuffle(rng);
        for &column in &columns {
            if self.drop_cost(matrix, column) < -self.least_gain {
                self.flip(matrix, column);
                has_moved = true;
            }
        }
        for &column in &columns {
            if self.chosen.contains(column)
                && let Some(other) = self.best_swap(matrix, column)
            {
                self.flip(matrix, column);
                self.flip(matrix, other);
                has_moved = true;
            }
        }
        has_moved
    }

    fn drop_cost(&self, matrix: &Matrix, column: u32) -> f32 {
        let charges: f32 = matrix.column(column).iter().map(|&row| self.rows[row as usize].fall()).sum();
        charges - (matrix.cost(column) / self.unit) as f32
    }

    /// The best column to take a chosen one's place, if any gains.
    fn best_swap(&mut self, matrix: &Matrix, column: u32) -> Option<u32> {
        self.post(matrix);
        let mut best = (-self.least_gain - self.drop_cost(matrix, column), None);
        // Dropping alone would open such a row, and adding alone would overfill it. Together they do neither.
        let refund = |&row: &u32| {
            let row = self.rows[row as usize];
            if row.count == 1 { row.lack + row.excess } else { 0.0 }
        };
        let refunds = look_alikes::Sums::of(matrix.column(column).iter().map(refund));
        for other in self.look_alikes.of(matrix, column, &mut self.work) {
            let cost = self.add_costs[other.column as usize] - refunds.over(other.shared);
            if cost < best.0 && !self.chosen.contains(other.column) {
                best = (cost, Some(other.column));
            }
        }
        best.1
    }

    fn flip(&mut self, matrix: &Matrix, column: u32) {
        let change = if self.chosen.contains(column) { -1 } else { 1 };
        self.chosen.toggle(column);
        for &row in matrix.column(column) {
            let count = &mut self.rows[row as usize].count;
            *count = count.wrapping_add_signed(change);
            self.unposted.set(row, true);
        }
    }

    fn post(&mut self, matrix: &Matrix) {
        for &index in self.unposted.members() {
            let row = &mut self.rows[index as usize];
            let change = row.rise() - row.posted;
            row.posted = row.rise();
            if change != 0.0 {
                self.work += matrix.row(index).len();
                for &column in matrix.row(index) {
                    self.add_costs[column as usize] += change;
                }
            }
        }
        self.unposted.clear();
    }

    fn raise_weights(&mut self, rng: &mut ateam::Rng) {
        let mean = self.rows.iter().map(|row| row.lack + row.excess).sum::<f32>() / (2 * self.rows.len()) as f32;
        self.least_gain = LEAST_GAIN * mean;
        for (index, row) in self.rows.iter_mut().enumerate().filter(|(_, row)| row.count != 1) {
            let weight = if row.count == 0 { &mut row.lack } else { &mut row.excess };
            *weight += self.growth * mean * rng.random_range(0.5..1.5);
            self.unposted.set(index as u32, true);
        }
    }

    fn lower_weights(&mut self, matrix: &Matrix) {
        for row in &mut self.rows {
            row.lack *= DECAY;
            row.excess *= DECAY;
        }
        self.reprice(matrix);
    }

    /// Computes `add_costs` afresh, which also rids them of rounding errors.
    fn reprice(&mut self, matrix: &Matrix) {
        self.add_costs = matrix.costs().iter().map(|cost| (cost / self.unit) as f32).collect();
        for (index, row) in self.rows.iter_mut().enumerate() {
            row.posted = 0.0;
            self.unposted.set(index as u32, true);
        }
        self.post(matrix);
    }
}
