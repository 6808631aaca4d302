//! The dual simplex method for rows that are met exactly, with steepest-edge pricing (Forrest and
//! Goldfarb) and Harris's ratio test.
//!
//! The basis inverse is dense. For a few hundred rows that beats a factorisation, and a copy to
//! try a branch on costs little. Only its multipliers are used for bounds, so no proof depends on
//! its accuracy.

use ateam_cover_model::toolkit::Matrix;
use multiversion::multiversion;

/// The usual tolerances. They steer the pivots only, as bounds are worked out afresh from the duals.
const FEASIBILITY: f64 = 1e-7;
const LEAST_PIVOT: f64 = 1e-7;
/// Smaller entries of the inverse are rounding error.
const NOISE: f64 = 1e-11;
/// Reduced costs are raised by up to this share of the mean cost, so that they never tie.
const PERTURBATION: f64 = 1e-7;
/// Independent sums, so that the compiler may use vector instructions.
const LANES: usize = 16;

#[derive(Default)]
pub(crate) struct Simplex {
    pub multipliers: Vec<f64>,
    /// Infinite for a column that is dropped.
    reduced_costs: Vec<f64>,
    /// The column in each place. An empty place must come to the value zero.
    basis: Vec<Option<u32>>,
    values: Vec<f64>,
    /// A row for each place, and that row's squared length.
    inverse: Vec<f64>,
    norms: Vec<f64>,
    /// Columns of the starting basis that have yet to enter.
    waiting: Vec<u32>,
    /// How far a reduced cost may fall below zero.
    tolerance: f64,
    pivot_row: Vec<f64>,
    slopes: Vec<f64>,
    candidates: Vec<u32>,
    pub iterations: usize,
}

impl Simplex {
    /// Starts from multipliers that price no column below zero, and these columns at zero.
    pub fn new(matrix: &Matrix, multipliers: Vec<f64>, basis: Vec<u32>) -> Self {
        let rows = matrix.row_count();
        let perturbation = PERTURBATION * matrix.mean_cost();
        let jitter = |column: u32| perturbation * f64::from(column.wrapping_mul(0x9e37_79b1)) / f64::from(u32::MAX);
        let mut reduced_costs: Vec<f64> = (0..)
            .zip(matrix.reduced_costs(&multipliers))
            .map(|(column, cost)| cost.max(0.0) + jitter(column))
            .collect();
        for &column in &basis {
            reduced_costs[column as usize] = 0.0;
        }
        let mut inverse = vec![0.0; rows * rows];
        for entry in inverse.iter_mut().step_by(rows + 1) {
            *entry = 1.0;
        }
        Self {
            multipliers,
            reduced_costs,
            basis: vec![None; rows],
            values: vec![1.0; rows],
            inverse,
            norms: vec![1.0; rows],
            waiting: basis,
            tolerance: 0.01 * perturbation,
            ..Self::default()
        }
    }

    /// Becomes a copy of `other` in which some columns must be zero. Returns the work done.
    pub fn copy_without(&mut self, other: &Self, dropped: &[u32]) -> usize {
        self.multipliers.clone_from(&other.multipliers);
        self.reduced_costs.clone_from(&other.reduced_costs);
        self.values.clone_from(&other.values);
        self.inverse.clone_from(&other.inverse);
        self.norms.clone_from(&other.norms);
        (self.tolerance, self.iterations) = (other.tolerance, 0);
        for &column in dropped {
            self.reduced_costs[column as usize] = f64::INFINITY;
        }
        let stays = |&column: &u32| self.reduced_costs[column as usize].is_finite();
        self.basis = other.basis.iter().map(|column| column.filter(stays)).collect();
        self.inverse.len() / 4 + self.reduced_costs.len()
    }

    /// It only rises, and ends at the LP's value.
    pub fn objective(&self) -> f64 {
        self.multipliers.iter().sum()
    }

    pub fn is_dropped(&self, column: u32) -> bool {
        self.reduced_costs[column as usize].is_infinite()
    }

    /// The basic columns, with their values.
    pub fn basic(&self) -> impl Iterator<Item = (u32, f64)> + '_ {
        self.basis.iter().zip(&self.values).filter_map(|(&column, &value)| Some((column?, value)))
    }

    /// Pivots once, and returns the work done; `None` once the LP is solved or the objective has
    /// passed `goal`, as it does when there is no solution.
    pub fn iterate(&mut self, matrix: &Matrix, goal: f64) -> Option<usize> {
        if let Some(column) = self.waiting.pop() {
            return Some(self.admit(matrix.column(column), column));
        }
        let room = goal - self.objective();
        let place = self.leaving_place().filter(|_| room >= 0.0)?;
        let value = self.values[place];
        let rows = self.basis.len();
        let mut work = self.find_slopes(matrix, place, value.signum());
        let entering = entering_column(&self.reduced_costs, &self.slopes, self.tolerance, &mut self.candidates);
        let step = entering.map_or((2.0 * room + self.tolerance) / value.abs(), |column| {
            self.reduced_costs[column as usize].max(0.0) / self.slopes[column as usize]
        });
        subtract(&mut self.multipliers, -step * value.signum(), &self.inverse[place * rows..][..rows]);
        subtract(&mut self.reduced_costs, step, &self.slopes);
        work += self.pivot(place, matrix.column(entering?), entering?);
        self.iterations += 1;
        Some(work)
    }

    /// Puts a column in the empty place that suits it best, if it is independent of the others.
    fn admit(&mut self, rows: &[u32], column: u32) -> usize {
        let places = self.inverse.chunks_exact(self.basis.len()).zip(&self.basis).enumerate();
        let empty = places.filter(|(_, (_, occupant))| occupant.is_none());
        let sizes = empty.map(|(place, (inverse_row, _))| (sum_at(inverse_row, rows).abs(), place));
        match sizes.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((size, place)) if size > LEAST_PIVOT => self.pivot(place, rows, column),
            _ => self.basis.len(),
        }
    }

    fn leaving_place(&self) -> Option<usize> {
        let excess = |place: usize| match self.basis[place] {
            Some(_) => -self.values[place],
            None => self.values[place].abs(),
        };
        let infeasible = (0..self.basis.len()).filter(|&place| excess(place) > FEASIBILITY);
        let merits = infeasible.map(|place| (self.values[place].powi(2) / self.norms[place], place));
        merits.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, place)| place)
    }

    /// How fast each reduced cost falls as the multipliers move along a row of the inverse.
    fn find_slopes(&mut self, matrix: &Matrix, place: usize, sign: f64) -> usize {
        self.slopes.clear();
        self.slopes.resize(matrix.column_count(), 0.0);
        let rows = self.basis.len();
        let mut work = 2 * matrix.column_count();
        let slopes = &mut self.slopes[..];
        for (columns, &weight) in matrix.rows().iter().zip(&self.inverse[place * rows..][..rows]) {
            if weight.abs() > NOISE {
                for &column in columns {
                    slopes[column as usize] += sign * weight;
                }
                work += columns.len() / 2;
            }
        }
        work
    }

    fn pivot(&mut self, place: usize, rows: &[u32], column: u32) -> usize {
        let count = self.basis.len();
        let pivot = sum_at(&self.inverse[place * count..], rows);
        self.pivot_row.clear();
        self.pivot_row.extend(self.inverse[place * count..][..count].iter().map(|entry| entry / pivot));
        let value = self.values[place] / pivot;
        let norm = self.norms[place] / (pivot * pivot);
        let mut work = count * rows.len();
        for (other, inverse_row) in self.inverse.chunks_exact_mut(count).enumerate() {
            let factor = sum_at(inverse_row, rows);
            if other == place {
                inverse_row.copy_from_slice(&self.pivot_row);
            } else if factor.abs() > NOISE {
                self.norms[other] = subtract(inverse_row, factor, &self.pivot_row);
                self.values[other] -= factor * value;
                work += count / 5;
            }
        }
        (self.basis[place], self.values[place], self.norms[place]) = (Some(column), value, norm);
        self.reduced_costs[column as usize] = 0.0;
        work
    }
}

#[inline]
fn sum_at(values: &[f64], positions: &[u32]) -> f64 {
    positions.iter().map(|&position| values[position as usize]).sum()
}

/// Takes a multiple of `other` from `values`, and returns the squared length of the result.
#[multiversion(targets("x86_64+avx2"))]
fn subtract(values: &mut [f64], factor: f64, other: &[f64]) -> f64 {
    let ((chunks, rest), (other_chunks, other_rest)) = (values.as_chunks_mut::<LANES>(), other.as_chunks::<LANES>());
    let mut squares = [0.0; LANES];
    for (chunk, &other) in chunks.iter_mut().zip(other_chunks) {
        for lane in 0..LANES {
            chunk[lane] -= factor * other[lane];
            squares[lane] += chunk[lane] * chunk[lane];
        }
    }
    for (value, other) in rest.iter_mut().zip(other_rest) {
        *value -= factor * other;
        squares[0] += *value * *value;
    }
    squares.iter().sum()
}

/// Of the columns whose reduced costs reach zero first, give or take `tolerance`, the steepest.
#[multiversion(targets("x86_64+avx2"))]
fn entering_column(reduced_costs: &[f64], slopes: &[f64], tolerance: f64, candidates: &mut Vec<u32>) -> Option<u32> {
    let mut longest_step = f64::MAX;
    candidates.clear();
    for (first, (costs, slopes)) in (0..).step_by(LANES).zip(reduced_costs.chunks(LANES).zip(slopes.chunks(LANES))) {
        // Nearly every chunk fails this test, which has no branches.
        let is_near = |cost: f64, slope: f64, step: f64| (cost < step * slope) & (slope > LEAST_PIVOT);
        if costs.iter().zip(slopes).fold(false, |any, (&cost, &slope)| any | is_near(cost, slope, longest_step)) {
            for (column, (&cost, &slope)) in (first..).zip(costs.iter().zip(slopes)) {
                if is_near(cost, slope, longest_step) {
                    longest_step = longest_step.min((cost.max(0.0) + tolerance) / slope);
                    candidates.push(column);
                }
            }
        }
    }
    let in_reach = |&column: &u32| reduced_costs[column as usize] <= longest_step * slopes[column as usize];
    candidates.iter().copied().filter(in_reach).max_by(|&a, &b| slopes[a as usize].total_cmp(&slopes[b as usize]))
}
