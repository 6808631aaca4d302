//! Bounds that the rows imply, or that some optimum keeps to.

use super::{Draft, ROUNDING};
use crate::read::Constraint;

/// Bounds pass along chains of rows, and a longer chain than this is seldom met.
const MOST_PASSES: usize = 50;

/// The least or the greatest that a row can come to: its finite terms, and how many are infinite.
#[derive(Clone, Copy)]
struct Extreme {
    finite: f64,
    infinite: usize,
    /// How far rounding can have moved the finite part: nothing, if all is whole.
    doubt: f64,
}

fn doubt(term: f64) -> f64 {
    if term.fract() == 0.0 && term.abs() < super::MOST_VALUES { 0.0 } else { ROUNDING * term.abs() }
}

impl Draft {
    /// `side` is 1 for a term's greatest value, and -1 for its least.
    fn term(&self, (column, value): (u32, f64), side: f64) -> f64 {
        let column = &self.columns[column as usize];
        value * if value * side > 0.0 { column.upper } else { column.lower }
    }

    fn extreme(&self, row: &Constraint, side: f64) -> Extreme {
        let terms = || row.entries.iter().map(|&entry| self.term(entry, side));
        let finite = || terms().filter(|term| term.is_finite());
        Extreme {
            finite: finite().sum(),
            infinite: terms().count() - finite().count(),
            doubt: finite().map(doubt).sum(),
        }
    }

    /// The extreme of a row's other terms, erring outward.
    fn others(&self, extreme: Extreme, entry: (u32, f64), side: f64) -> f64 {
        let own = self.term(entry, side);
        match extreme.infinite - usize::from(!own.is_finite()) {
            0 => extreme.finite - if own.is_finite() { own } else { 0.0 } + side * extreme.doubt,
            _ => side * f64::INFINITY,
        }
    }

    /// The least and the greatest that a row can come to without one of its columns.
    pub(super) fn range_without(&self, row: &Constraint, entry: (u32, f64)) -> [f64; 2] {
        [-1.0, 1.0].map(|side| self.others(self.extreme(row, side), entry, side))
    }

    /// The limit of a row that a column meets as it moves up, with `direction` 1, or down.
    pub(super) fn limit_ahead(&self, (row, value): (u32, f64), direction: f64) -> f64 {
        let row = &self.rows[row as usize];
        if value * direction > 0.0 { row.upper } else { row.lower }
    }

    /// A column that no row and no cost keeps from one of its bounds is at that bound in some optimum. `None` if
    /// one can improve the objective without end.
    pub(super) fn fix_one_sided(&mut self) -> Option<()> {
        for column in 0..self.columns.len() {
            let own = &self.columns[column];
            let is_free_to = |direction: f64| {
                own.cost * direction <= 0.0
                    && self.entries[column].iter().all(|&entry| !self.limit_ahead(entry, direction).is_finite())
            };
            let value = match (is_free_to(-1.0), is_free_to(1.0)) {
                _ if own.is_binary() => continue,
                _ if own.lower == own.upper => own.lower,
                (true, true) => 0.0_f64.clamp(own.lower, own.upper),
                (true, false) => own.lower,
                (false, true) => own.upper,
                (false, false) => continue,
            };
            if value.is_finite() {
                self.fix(column, value);
            } else if own.cost != 0.0 {
                return None;
            }
        }
        Some(())
    }

    /// Gives bounds to the columns that lack them, as far as that can be done.
    pub(super) fn imply_bounds(&mut self, divisors: &[f64]) {
        for _ in 0..MOST_PASSES {
            // Rows are the last resort, as a conflict must then name them.
            if !self.bound_each(divisors, Self::enough) && !self.bound_each(divisors, Self::allowed) {
                return;
            }
        }
    }

    /// Says whether an infinite bound has become finite.
    fn bound_each(&mut self, divisors: &[f64], find: Finder) -> bool {
        let mut extremes: Vec<[Extreme; 2]> =
            self.rows.iter().map(|row| [-1.0, 1.0].map(|side| self.extreme(row, side))).collect();
        let mut has_gained = false;
        for (column, &divisor) in divisors.iter().enumerate() {
            for direction in [1.0, -1.0] {
                let own = &self.columns[column];
                let (near, far) = if direction > 0.0 { (own.lower, own.upper) } else { (own.upper, own.lower) };
                let is_open = !own.is_binary() && !self.entries[column].is_empty();
                let Some((reach, row)) = is_open.then(|| find(self, column, direction, &extremes)).flatten() else {
                    continue;
                };
                // What is enough rounds outward to the column's values, and what is allowed rounds inward.
                let steps = direction * reach * divisor;
                let steps = if row.is_some() { (steps + ROUNDING * steps.abs()).floor() } else { steps.ceil() };
                let bound = (steps / divisor).max(direction * near);
                if bound.is_finite() && bound < direction * far {
                    let old_terms: Vec<[f64; 2]> = self.terms_of(column);
                    has_gained |= !far.is_finite();
                    self.bounding_rows[column].extend(row);
                    *if direction > 0.0 { &mut self.columns[column].upper } else { &mut self.columns[column].lower } =
                        direction * bound + 0.0;
                    for ((&(row, _), old), new) in self.entries[column].iter().zip(old_terms).zip(self.terms_of(column))
                    {
                        for (side, extreme) in extremes[row as usize].iter_mut().enumerate() {
                            extreme.replace(old[side], new[side]);
                        }
                    }
                }
            }
        }
        has_gained
    }

    fn terms_of(&self, column: usize) -> Vec<[f64; 2]> {
        self.entries[column]
            .iter()
            .map(|&(_, value)| [-1.0, 1.0].map(|side| self.term((column as u32, value), side)))
            .collect()
    }

    /// The value of a column at which a row meets its limit in `direction`, with the other terms at their least helpful or most.
    fn meeting_point(
        &self,
        column: usize,
        entry: (u32, f64),
        direction: f64,
        side: f64,
        extremes: &[[Extreme; 2]],
    ) -> f64 {
        let extreme = extremes[entry.0 as usize][usize::from(side > 0.0)];
        (self.limit_ahead(entry, direction) - self.others(extreme, (column as u32, entry.1), side)) / entry.1
    }

    /// Where going further gains nothing: it costs, and every row that wants it is met whatever the others do.
    fn enough(&self, column: usize, direction: f64, extremes: &[[Extreme; 2]]) -> Option<(f64, Option<u32>)> {
        let wanting = self.entries[column].iter().filter(|&&entry| self.limit_ahead(entry, -direction).is_finite());
        let points = wanting.map(|&entry| {
            direction * self.meeting_point(column, entry, -direction, -(entry.1 * direction).signum(), extremes)
        });
        points
            .reduce(f64::max)
            .filter(|_| self.columns[column].cost * direction >= 0.0)
            .map(|point| (direction * point, None))
    }

    /// Where going further breaks a row, whatever the others do.
    fn allowed(&self, column: usize, direction: f64, extremes: &[[Extreme; 2]]) -> Option<(f64, Option<u32>)> {
        let own = &self.columns[column];
        let is_wanted = (if direction > 0.0 { own.upper } else { own.lower }).abs() > super::MOST_VALUES;
        let limiting =
            self.entries[column].iter().filter(|&&entry| is_wanted && self.limit_ahead(entry, direction).is_finite());
        let points = limiting.map(|&entry| {
            let point = self.meeting_point(column, entry, direction, -(entry.1 * direction).signum(), extremes);
            // A continuous column's rows have exact decimals, which the tolerance does not widen.
            let tolerance = if own.integer { self.rows[entry.0 as usize].tolerance } else { 0.0 };
            (direction * point + tolerance / entry.1.abs(), entry.0)
        });
        points.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(point, row)| (direction * point, Some(row)))
    }
}

/// Finds how far a column need go in a direction, and the row that says so if one does.
type Finder = fn(&Draft, usize, f64, &[[Extreme; 2]]) -> Option<(f64, Option<u32>)>;

impl Extreme {
    fn replace(&mut self, old: f64, new: f64) {
        for (term, sign) in [(old, -1), (new, 1)] {
            if term.is_finite() {
                self.finite += sign as f64 * term;
                self.doubt += doubt(term);
            } else {
                self.infinite = self.infinite.saturating_add_signed(sign);
            }
        }
    }
}
