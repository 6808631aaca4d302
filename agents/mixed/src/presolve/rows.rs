//! What one row shows.

use ateam::Granularity;
use ateam_search::SafeSum;

use super::Infeasible;
use super::draft::{Column, Draft, Extreme, FREE, NOISE};
use crate::program::{Change, LEAST_MOVE, LOWER, UPPER, USEFUL, WAY};

/// A coefficient is cut only by this share or more, and to no less than this share of the row's others.
const LEAST_CUT: f64 = 1e-3;
/// The share of its tolerance that a row's doubt may reach by the loss of slight terms.
const SLIGHT: f64 = 0.3;
/// Whole numbers up to this have exact sums in any row.
const EXACT: f64 = 1e9;

impl Draft {
    pub(super) fn reduce_rows(&mut self) -> Result<(), Infeasible> {
        for row in 0..self.rows.len() {
            if std::mem::take(&mut self.rows[row].is_dirty) && !self.reduce_row(row) {
                return Err(Infeasible(Some(row)));
            }
        }
        Ok(())
    }

    /// Returns whether it can be met.
    fn reduce_row(&mut self, row: usize) -> bool {
        self.drop_fixed(row);
        self.round_limits(row);
        self.allow_for_slight_integers(row);
        let (extremes, tolerance) = (self.extremes(row), self.rows[row].tolerance);
        let mut limits = self.rows[row].limits;
        // How far the row can pass each limit, and how far it can stay within it.
        let reach = |limit: f64, extreme: Extreme, way: f64| match extreme.infinite {
            0 => way * (extreme.finite - limit).nearest(),
            _ => f64::INFINITY,
        };
        let mut is_loose = [true; 2];
        for side in [LOWER, UPPER].into_iter().filter(|&side| limits[side].is_finite()) {
            let noise = |extreme: Extreme| NOISE * extreme.size;
            let slack = reach(limits[side], extremes[1 - side], -WAY[side]);
            if slack < -tolerance - self.rows[row].doubt - noise(extremes[1 - side]) || limits[LOWER] > limits[UPPER] {
                return false;
            } else if slack <= noise(extremes[1 - side]).min(tolerance) {
                self.force(row, 1 - side, extremes[1 - side].size);
                return true;
            }
            is_loose[side] =
                reach(limits[side], extremes[side], WAY[side]) <= noise(extremes[side]).min(0.01 * tolerance);
        }
        if is_loose == [true; 2] {
            if limits != FREE || !self.rows[row].entries.is_empty() {
                self.drop_row(row);
            }
            return true;
        }
        for side in [LOWER, UPPER].into_iter().filter(|&side| is_loose[side]) {
            limits[side] = FREE[side];
        }
        self.rows[row].limits = limits;
        for place in 0..self.rows[row].entries.len() {
            self.columns[self.rows[row].entries[place].0 as usize].is_dirty = true;
        }
        let has_narrowed = self.narrow_bounds(row, extremes);
        if let Some(side) = (0..2).find(|&side| is_loose[1 - side] && !has_narrowed) {
            self.cut_coefficients(row, side, extremes[side]);
        }
        true
    }

    /// Where rounded fractions have nearly cancelled, what is left of a coefficient must not decide an integer. The
    /// term goes, and what it could come to is added to the row's doubt.
    fn allow_for_slight_integers(&mut self, row: usize) {
        let (own, columns) = (&mut self.rows[row], &self.columns);
        let (count, most) = (own.entries.len(), SLIGHT * own.tolerance);
        own.entries.retain(|&(column, value)| {
            let Column { bounds: [lower, upper], is_integer, .. } = columns[column as usize];
            let size = value.abs() * lower.abs().max(upper.abs());
            let is_slight = is_integer && own.doubt + size <= most;
            own.doubt += if is_slight { size } else { 0.0 };
            !is_slight
        });
        if own.entries.len() < count {
            self.change_row(row);
        }
    }

    /// The row is met only with each term at an extreme.
    fn force(&mut self, row: usize, side: usize, size: f64) {
        let entries = self.rows[row].entries.clone();
        if size + self.rows[row].doubt > 0.0 && !entries.iter().all(|&entry| self.may_derive(row, size, entry)) {
            return;
        }
        for entry in entries {
            let moved = side ^ usize::from(entry.1 > 0.0);
            self.tighten(Change::new(entry.0 as usize, moved, self.bound_at(entry, side)));
        }
        self.drop_row(row);
    }

    /// A row over whole variables comes to a multiple of its coefficients' common step, and is divided by that.
    fn round_limits(&mut self, row: usize) {
        let own = &mut self.rows[row];
        if own.entries.is_empty() || !own.entries.iter().all(|entry| self.columns[entry.0 as usize].is_integer) {
            return;
        }
        let sizes = || own.entries.iter().map(|entry| entry.1.abs());
        let step = sizes().reduce(|a, b| if a == b { a } else { 0.0 }).filter(|&size| size > 0.0);
        let step = step.unwrap_or_else(|| Granularity::of(sizes()).step());
        // With a step near the tolerance, the row would gain solutions that only the tolerance allows.
        if step <= 2.0 * own.tolerance || sizes().any(|size| size > EXACT * step) {
            return;
        }
        let rounded = |side: usize| {
            let steps = (WAY[side] * own.limits[side] + own.tolerance) / step;
            WAY[side] * (steps + NOISE * steps.abs()).floor() + 0.0
        };
        let limits = [rounded(LOWER), rounded(UPPER)];
        if step != 1.0 || limits != own.limits {
            let own = self.change_row(row);
            own.entries.iter_mut().for_each(|entry| entry.1 = (entry.1 / step).round());
            (own.limits, own.tolerance, own.doubt, own.is_dirty) = (limits, crate::program::TOLERANCE, 0.0, false);
        }
    }

    /// No variable can go further than the row allows with the others at their most helpful.
    fn narrow_bounds(&mut self, row: usize, extremes: [Extreme; 2]) -> bool {
        let own = &self.rows[row];
        let mut changes = Vec::new();
        for side in
            [LOWER, UPPER].into_iter().filter(|&side| own.limits[side].is_finite() && extremes[1 - side].infinite <= 1)
        {
            let extreme = extremes[1 - side];
            let slack = WAY[side] * (own.limits[side] - extreme.finite.nearest());
            for &entry in &own.entries {
                let (column, moved) = (&self.columns[entry.0 as usize], side ^ usize::from(entry.1 < 0.0));
                let (far, range) = (WAY[moved] * column.bounds[moved], column.bounds[UPPER] - column.bounds[LOWER]);
                if range.is_finite() && (extreme.infinite == 1 || entry.1.abs() * range <= slack) {
                    continue;
                }
                let limit = own.limits[side] + if column.is_integer { WAY[side] * own.tolerance } else { 0.0 };
                let point = WAY[moved] * self.meeting_point(limit, (extreme, 1 - side), entry, moved);
                let least_gain = LEAST_MOVE * if range.is_finite() { range } else { far.abs().clamp(1.0, USEFUL) };
                let (bound, is_gain) = match column.is_integer {
                    true => (point.floor(), range.is_finite() || far - point.floor() >= least_gain),
                    false => (point, far - point >= least_gain),
                };
                if own.entries.len() == 1 || is_gain && bound.abs() < USEFUL {
                    changes.push((
                        Change::new(entry.0 as usize, moved, WAY[moved] * bound),
                        extreme.size + limit.abs(),
                        entry,
                    ));
                }
            }
        }
        let before = self.changes;
        for (change, size, entry) in changes {
            if self.may_derive(row, size, entry) {
                self.tighten(change);
            }
        }
        self.changes > before
    }

    /// A row with one limit holds anyway once an integer with a large coefficient leaves its worst bound. That
    /// coefficient then need only be as large as the row can pass its limit by (Savelsbergh).
    fn cut_coefficients(&mut self, row: usize, side: usize, extreme: Extreme) {
        let own = &self.rows[row];
        let least = own.entries.iter().fold(f64::INFINITY, |least, entry| entry.1.abs().min(least));
        let excess = if side == UPPER {
            (extreme.finite - own.limits[side]).upper()
        } else {
            -(extreme.finite - own.limits[side]).lower()
        };
        let enough = excess.max(LEAST_CUT * least).max(own.tolerance / LEAST_CUT);
        let is_large =
            |entry: (u32, f64)| self.columns[entry.0 as usize].is_integer && (1.0 - LEAST_CUT) * entry.1.abs() > enough;
        if extreme.infinite > 0 || !own.entries.iter().copied().any(is_large) {
            return;
        }
        let (mut entries, mut limit) = (own.entries.clone(), SafeSum::from(own.limits[side]));
        for entry in entries.iter_mut().filter(|entry| is_large(**entry)) {
            let (bound, value) = (self.bound_at(*entry, side), enough.copysign(entry.1));
            limit += SafeSum::product(value, bound) - SafeSum::product(entry.1, bound);
            entry.1 = value;
        }
        let own = self.change_row(row);
        (own.entries, own.limits[side]) = (entries, if side == UPPER { limit.upper() } else { limit.lower() });
    }
}
