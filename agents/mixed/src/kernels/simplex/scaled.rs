//! A program's LP in the simplex method's terms: scaled, and with a variable for each row that makes it sum to 0.

use crate::matrix::{Matrix, largest};
use crate::program::{Program, TOLERANCE};

/// Further passes of geometric scaling change little.
const PASSES: usize = 3;
/// The method keeps to this share of what the user allows, so that presolve's substitutions leave a solution valid.
const SHARE_OF_ALLOWANCE: f64 = 0.01;
/// In scaled units it is never looser than the first, and cannot be stricter than the second.
pub const LOOSEST: f64 = 1e-8;
const STRICTEST: f64 = 1e-12;

pub struct Scaled {
    pub rows: Matrix,
    pub columns: Matrix,
    /// The program's value of each variable is this times its own. A row's variable is minus what the row comes to.
    pub units: Vec<f64>,
    /// By how much each may pass a bound before a row misses the user's tolerance.
    pub allowances: Vec<f64>,
}

/// A power of two loses nothing.
pub fn power_of_two(value: f64) -> f64 {
    const MANTISSA: u64 = (1 << 52) - 1;
    f64::from_bits((value * std::f64::consts::SQRT_2).to_bits() & !MANTISSA)
}

/// The factor that brings the least and the greatest of a line's entries equally near 1.
fn balance(line: &[(u32, f64)], factors: &[f64]) -> f64 {
    let sizes = line.iter().map(|&(index, value)| value.abs() * factors[index as usize]);
    let (least, most) = sizes.fold((f64::INFINITY, 0.0), |(least, most), size| (size.min(least), size.max(most)));
    if line.is_empty() { 1.0 } else { power_of_two(1.0 / (least * most).sqrt()) }
}

impl Scaled {
    pub fn new(program: &Program) -> Self {
        let mut units = vec![1.0; program.costs.len()];
        for _ in 0..PASSES {
            let factors: Vec<f64> = program.rows.lines().map(|row| balance(row, &units)).collect();
            units = program.columns.lines().map(|column| balance(column, &factors)).collect();
        }
        let mut rows = Matrix::default();
        let mut scaled = Vec::new();
        for row in program.rows.lines() {
            scaled.clear();
            scaled.extend(row.iter().map(|&(column, value)| (column, value * units[column as usize])));
            let unit = if row.is_empty() { 1.0 } else { power_of_two(largest(&scaled)) };
            rows.push(scaled.iter().map(|&(column, value)| (column, value / unit)));
            units.push(-unit);
        }
        let of_column = |column: &[(u32, f64)]| {
            column
                .iter()
                .fold(TOLERANCE, |least, &(row, value)| least.min(program.tolerances[row as usize] / value.abs()))
        };
        let allowed = program.columns.lines().map(of_column).chain(program.tolerances.iter().copied());
        let allowances = allowed.zip(&units).map(|(allowed, unit)| allowed / unit.abs()).collect();
        Self { columns: rows.transposed(program.costs.len()), rows, units, allowances }
    }

    /// By how much a variable may pass a bound in the normal course.
    pub fn tolerance(&self, variable: usize) -> f64 {
        (SHARE_OF_ALLOWANCE * self.allowances[variable]).clamp(STRICTEST, LOOSEST)
    }

    pub fn bounds(&self, variable: usize, [lower, upper]: [f64; 2]) -> [f64; 2] {
        let unit = self.units[variable];
        if unit > 0.0 { [lower / unit, upper / unit] } else { [upper / unit, lower / unit] }
    }

    /// Adds a multiple of a variable's column to a vector.
    #[inline]
    pub fn add_column(&self, vector: &mut [f64], factor: f64, variable: usize) {
        match variable.checked_sub(self.columns.len()) {
            Some(row) => vector[row] += factor,
            None => crate::matrix::add_to(vector, factor, self.columns.line(variable)),
        }
    }
}
