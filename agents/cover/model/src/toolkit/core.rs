//! Core pricing (Caprara, Fischetti and Toth): work on the few columns of least reduced cost.

use ateam_search::ascent::Pace;
use ateam_search::sparse::positions;

use super::{Ascent, MatrixOracle};
use crate::toolkit::{Matrix, Part};

/// Caprara, Fischetti and Toth's size: more slows each iteration, and fewer needs pricing more often.
const COLUMNS_PER_ROW: usize = 5;
/// Iterations between pricings. The first cores are poor, and later ones last longer.
const FIRST_INTERVAL: usize = 10;
const LONGEST_INTERVAL: usize = 160;

/// Whether a matrix has so many columns for its rows that a core is much smaller.
pub fn is_wide(matrix: &Matrix) -> bool {
    matrix.column_count() > 2 * matrix.row_count()
}

/// Flags, for each row, its `per_row` columns of least reduced cost; or all, unless the matrix is wide.
fn cheapest_per_row(matrix: &Matrix, reduced_costs: &[f64], per_row: usize) -> Vec<bool> {
    if !is_wide(matrix) {
        return vec![true; matrix.column_count()];
    }
    // Going by columns reads memory in order, and most fail the first comparison.
    let mut leaders = vec![(f64::INFINITY, u32::MAX); per_row * matrix.row_count()];
    let mut thresholds = vec![f64::INFINITY; matrix.row_count()];
    for ((column, rows), &reduced_cost) in (0..).zip(matrix.columns().iter()).zip(reduced_costs) {
        for &row in rows {
            if reduced_cost < thresholds[row as usize] {
                let leaders = &mut leaders[row as usize * per_row..][..per_row];
                let mut place = per_row - 1;
                while place > 0 && leaders[place - 1].0 > reduced_cost {
                    leaders[place] = leaders[place - 1];
                    place -= 1;
                }
                leaders[place] = (reduced_cost, column);
                thresholds[row as usize] = leaders[per_row - 1].0;
            }
        }
    }
    let mut wanted = vec![false; matrix.column_count()];
    for leader in leaders.iter().filter(|leader| leader.1 != u32::MAX) {
        wanted[leader.1 as usize] = true;
    }
    wanted
}

/// A *core*: all rows, with their cheapest columns under some multipliers, and the columns in `also`.
pub fn core(matrix: &Matrix, reduced_costs: &[f64], per_row: usize, also: &[u32]) -> Part {
    let mut wanted = cheapest_per_row(matrix, reduced_costs, per_row);
    let mut negative = positions(reduced_costs, |&reduced_cost| reduced_cost < 0.0);
    let most = per_row * matrix.row_count();
    if negative.len() > most {
        negative.select_nth_unstable_by(most, |&a, &b| reduced_costs[a as usize].total_cmp(&reduced_costs[b as usize]));
        negative.truncate(most);
    }
    for &column in negative.iter().chain(also) {
        wanted[column as usize] = true;
    }
    Part::with_all_rows(matrix, positions(&wanted, |&wanted| wanted))
}

/// An ascent on a core, which is priced against the whole matrix at growing intervals.
pub struct PricedAscent {
    /// The ascent, whose averages are for the core's columns.
    pub ascent: Ascent<MatrixOracle>,
    /// The columns that it works on.
    pub core: Part,
    /// The best multipliers that were priced, and an estimate of their bound for the whole matrix.
    pub best: Vec<f64>,
    /// That estimate.
    pub bound: f64,
    interval: usize,
    next_pricing: usize,
}

impl PricedAscent {
    /// Picks a first core by the ascent's multipliers.
    pub fn new(whole: &Matrix, ascent: Ascent<MatrixOracle>) -> Self {
        let best = ascent.volume.centre().to_vec();
        let mut priced = Self {
            ascent,
            core: Part::default(),
            best,
            bound: f64::NEG_INFINITY,
            interval: FIRST_INTERVAL,
            next_pricing: 0,
        };
        priced.price(whole);
        priced
    }

    /// One step, and a pricing if one is due. Returns the work done.
    pub fn iterate(&mut self, whole: &Matrix, target: f64) -> usize {
        let work = self.ascent.iterate(&self.core.matrix, target);
        let due = self.ascent.iterations >= self.next_pricing || self.ascent.has_converged();
        work + if due { self.price(whole) } else { 0 }
    }

    /// Prices all columns, and renews the core. Returns the work done.
    pub fn price(&mut self, whole: &Matrix) -> usize {
        let centre = self.ascent.volume.centre();
        let reduced_costs: Vec<f64> = whole.reduced_costs(centre).collect();
        let bound = self.ascent.oracle.value(centre, &reduced_costs);
        if bound > self.bound {
            self.bound = bound;
            self.best.copy_from_slice(centre);
        }
        let error = (self.ascent.estimate() - bound) / bound.abs().max(f64::MIN_POSITIVE);
        self.interval = match error {
            _ if !error.is_finite() || error > 0.05 => FIRST_INTERVAL,
            _ if error > 0.005 => self.interval,
            _ => (2 * self.interval).min(LONGEST_INTERVAL),
        };
        self.next_pricing = self.ascent.iterations + self.interval;
        if error > 1e-4 && self.ascent.has_converged() {
            // It converged on the wrong core.
            self.ascent.volume.set_pace(Pace { step: 0.01, ..self.ascent.volume.pace() });
        }
        if is_wide(whole) || self.core.columns.is_empty() {
            self.renew_core(whole, &reduced_costs);
        }
        2 * whole.size() + 4 * self.core.matrix.size()
    }

    fn renew_core(&mut self, whole: &Matrix, reduced_costs: &[f64]) {
        let shares = self.core.columns.iter().copied().zip(self.ascent.average.drain(..));
        let (in_use, shares): (Vec<u32>, Vec<f64>) = shares.filter(|share| share.1 > 1e-3).unzip();
        self.core = core(whole, reduced_costs, COLUMNS_PER_ROW, &in_use);
        self.ascent.average.resize(self.core.columns.len(), 0.0);
        for (column, share) in self.core.lower(&in_use).into_iter().zip(shares) {
            self.ascent.average[column as usize] = share;
        }
        self.ascent.volume.revalue();
    }
}
