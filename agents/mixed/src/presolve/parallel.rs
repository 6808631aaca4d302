//! Rows that are multiples of one another.

use rustc_hash::FxHashMap;

use super::Infeasible;
use super::draft::{Draft, NOISE};
use crate::program::{LOWER, UPPER};

impl Draft {
    /// The first of such rows takes the limits of all. Says whether there were any.
    pub(super) fn merge_parallel_rows(&mut self) -> Result<bool, Infeasible> {
        let (mut firsts, changes) = (FxHashMap::<u64, usize>::default(), self.changes);
        for row in 0..self.rows.len() {
            let Some(&(_, unit)) = self.rows[row].entries.first() else { continue };
            let shape =
                self.rows[row].entries.iter().map(|&(column, value)| (column, ((value / unit) as f32).to_bits()));
            let first = *firsts.entry(shape.fold(0, |hash, entry| ateam::fingerprint((hash, entry)))).or_insert(row);
            let (own, other) = (&self.rows[row], &self.rows[first]);
            let factor = other.entries[0].1 / unit;
            let is_same = |(a, b): (&(u32, f64), &(u32, f64))| {
                a.0 == b.0 && (factor * a.1 - b.1).abs() <= 0.1 * NOISE * b.1.abs()
            };
            self.visits += own.entries.len() / 2;
            if first == row
                || own.entries.len() != other.entries.len()
                || !own.entries.iter().zip(&other.entries).all(is_same)
            {
                continue;
            }
            let ([a, b], tolerance) = (own.limits.map(|limit| factor * limit), own.tolerance * factor.abs());
            let (lower, upper) = (other.limits[LOWER].max(a.min(b)), other.limits[UPPER].min(a.max(b)));
            let (noise, least_tolerance) = (NOISE * lower.abs().min(upper.abs()), tolerance.min(other.tolerance));
            if lower - upper > tolerance + other.tolerance + noise {
                return Err(Infeasible(Some(row)));
            } else if lower - upper <= noise.max(0.1 * least_tolerance) {
                let doubt = other.doubt.max(own.doubt * factor.abs());
                let merged = self.change_row(first);
                merged.doubt = doubt;
                let is_equality = (upper - lower).is_finite() && upper - lower <= noise;
                (merged.limits, merged.tolerance) = ([lower, if is_equality { lower } else { upper }], least_tolerance);
                self.drop_row(row);
            }
        }
        Ok(self.changes > changes)
    }
}
