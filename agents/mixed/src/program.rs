//! A minimisation over whole and continuous variables, as every kernel takes it.

mod duality;

pub use duality::Pricing;
pub(crate) use duality::{ROUNDING, WIDE};

use crate::matrix::{Matrix, dot};

/// The place of the lower bound, or limit, in a pair.
pub const LOWER: usize = 0;
/// That of the upper one.
pub const UPPER: usize = 1;
/// The way in which each lies.
pub(crate) const WAY: [f64; 2] = [-1.0, 1.0];
/// What a variable may miss a bound by, and a row with no small numbers its limits.
pub(crate) const TOLERANCE: f64 = 0.999e-6;
/// A deduced bound beyond this tells nothing, and spoils the sums that it enters.
pub(crate) const USEFUL: f64 = 1e8;
/// A continuous variable's bound moves only by this share of its range or more, or rows could nudge it for ever.
pub(crate) const LEAST_MOVE: f64 = 0.1;
/// Where a switch's variable has no bound, heuristics give it one of this many times the model's largest number.
const GUESSED_REACH: f64 = 100.0;

/// A new bound for a variable.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Change {
    /// The variable.
    pub column: u32,
    /// [`LOWER`] or [`UPPER`].
    pub side: usize,
    /// The bound.
    pub value: f64,
}

impl Change {
    /// That of a variable's side.
    pub fn new(column: usize, side: usize, value: f64) -> Self {
        Self { column: column as u32, side, value }
    }

    /// By how much a value lies beyond it.
    pub fn excess(self, value: f64) -> f64 {
        WAY[self.side] * (value - self.value)
    }
}

/// A bound that holds only at one value of a 0-1 variable. Indicators, semi-continuous variables and special ordered
/// sets come to these. Presolve makes a row of each whose variable has a bound to fall back on.
#[derive(Debug, Clone, Copy)]
pub struct Switch {
    /// The 0-1 variable.
    pub binary: u32,
    /// Its value.
    pub on: bool,
    /// The bound.
    pub then: Change,
}

impl Switch {
    /// The row that says the same of a variable that never passes `far`: its entries, in rising order, and its limits.
    pub(crate) fn as_row(self, far: f64) -> (Vec<(u32, f64)>, [f64; 2]) {
        let Change { column, side, value } = self.then;
        let mut limits = [f64::NEG_INFINITY, f64::INFINITY];
        limits[side] = if self.on { far } else { value };
        let mut entries = vec![(column, 1.0), (self.binary, if self.on { far - value } else { value - far })];
        entries.sort_by_key(|entry| entry.0);
        (entries, limits)
    }

    /// Whether some values break it.
    pub fn is_broken_by(self, values: &[f64]) -> bool {
        (values[self.binary as usize] > 0.5) == self.on
            && self.then.excess(values[self.then.column as usize]) > 0.01 * TOLERANCE
    }
}

/// Variables and rows, numbered from 0. A bound or a limit may be infinite.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Program {
    /// Each variable's cost.
    pub costs: Vec<f64>,
    /// The objective's constant.
    pub constant: f64,
    /// Each variable's least and greatest value.
    pub bounds: Vec<[f64; 2]>,
    /// Whether each must be whole.
    pub is_integer: Vec<bool>,
    /// Those that must.
    pub integers: Vec<u32>,
    /// Each row's variables, in rising order, with their coefficients.
    pub rows: Matrix,
    /// Each variable's rows.
    pub columns: Matrix,
    /// The least and the most that each row may come to.
    pub limits: Vec<[f64; 2]>,
    /// By how much each may miss those.
    pub tolerances: Vec<f64>,
    /// How far the roundings of its numbers, and those of presolve, may have moved each. Every proof allows for that.
    pub doubts: Vec<f64>,
    /// The bounds that depend on a 0-1 variable.
    pub switches: Vec<Switch>,
}

impl Program {
    pub(crate) fn add_column(&mut self, cost: f64, bounds: [f64; 2], is_integer: bool) -> u32 {
        self.costs.push(cost);
        self.bounds.push(bounds);
        self.is_integer.push(is_integer);
        self.costs.len() as u32 - 1
    }

    pub(crate) fn add_row(&mut self, entries: impl IntoIterator<Item = (u32, f64)>, limits: [f64; 2], tolerance: f64) {
        self.add_doubtful_row(entries, limits, tolerance, 0.0);
    }

    pub(crate) fn add_doubtful_row(
        &mut self,
        entries: impl IntoIterator<Item = (u32, f64)>,
        limits: [f64; 2],
        tolerance: f64,
        doubt: f64,
    ) {
        self.rows.push(entries);
        self.limits.push(limits);
        self.tolerances.push(tolerance);
        self.doubts.push(doubt);
    }

    /// With its columns and its list of integers, once all has been added.
    pub(crate) fn indexed(self) -> Self {
        let integers = ateam_search::sparse::positions(&self.is_integer, |&is_integer| is_integer);
        Self { columns: self.rows.transposed(self.costs.len()), integers, ..self }
    }

    /// The same with only some of its rows. It is yet to be [`indexed`](Self::indexed).
    pub(crate) fn with_only_rows(&self, is_kept: impl Fn(usize) -> bool) -> Self {
        let mut own = Self {
            costs: self.costs.clone(),
            constant: self.constant,
            bounds: self.bounds.clone(),
            is_integer: self.is_integer.clone(),
            switches: self.switches.clone(),
            ..Self::default()
        };
        for (row, entries) in self.rows.lines().enumerate().filter(|&(row, _)| is_kept(row)) {
            own.add_doubtful_row(entries.iter().copied(), self.limits[row], self.tolerances[row], self.doubts[row]);
        }
        own
    }

    /// If a row has just one integer and one continuous variable, the latter and its entry.
    pub(crate) fn bounded_by(&self, row: &[(u32, f64)]) -> Option<(usize, f64)> {
        let &[first, second] = row else { return None };
        let [is_first_whole, is_second_whole] = [first, second].map(|entry| self.is_integer[entry.0 as usize]);
        let (column, entry) = if is_first_whole { second } else { first };
        (is_first_whole != is_second_whole).then_some((column as usize, entry))
    }

    /// The work of one pass over it.
    pub fn size(&self) -> usize {
        self.rows.entries().len() + self.rows.len() + self.costs.len()
    }

    /// What some values cost, with the constant.
    pub fn cost_of(&self, values: &[f64]) -> f64 {
        self.constant + self.costs.iter().zip(values).map(|(cost, value)| cost * value).sum::<f64>()
    }

    /// By how much a row misses its limits if it comes to `activity`.
    #[inline]
    pub fn miss(&self, row: usize, activity: f64) -> f64 {
        let [lower, upper] = self.limits[row];
        (lower - activity).max(activity - upper).max(0.0)
    }

    /// What each row comes to.
    pub fn activities(&self, values: &[f64]) -> Vec<f64> {
        self.rows.lines().map(|row| dot(row, values)).collect()
    }

    /// How many rows may break as a variable moves toward each of its bounds.
    pub fn locks(&self, column: usize) -> [usize; 2] {
        let is_ahead = |&(row, value): &(u32, f64), side: usize| {
            self.limits[row as usize][side ^ usize::from(value < 0.0)].is_finite()
        };
        [LOWER, UPPER].map(|side| self.columns.line(column).iter().filter(|entry| is_ahead(entry, side)).count())
    }

    /// Whether a variable is whole and lies from 0 to 1.
    pub fn is_binary(&self, column: usize) -> bool {
        self.is_integer[column] && self.bounds[column] == [0.0, 1.0]
    }

    /// Some values within their bounds, with the integers rounded.
    pub fn rounded(&self, mut values: Vec<f64>) -> Vec<f64> {
        for ((value, &[lower, upper]), &is_integer) in values.iter_mut().zip(&self.bounds).zip(&self.is_integer) {
            *value = if is_integer { value.round() } else { *value }.max(lower).min(upper) + 0.0;
        }
        values
    }

    /// The same with a row for each switch, for methods that know only rows. It guesses the bounds that this needs, so
    /// it may have lost solutions, and proves nothing.
    pub(crate) fn without_switches(&self) -> Self {
        let numbers = self.bounds.iter().chain(&self.limits).flatten().filter(|number| number.is_finite());
        let reach = GUESSED_REACH * numbers.fold(GUESSED_REACH, |largest, number| number.abs().max(largest));
        let mut own = Self { switches: Vec::new(), ..self.clone() };
        for switch in &self.switches {
            let Change { column, side, value } = switch.then;
            let far = &mut own.bounds[column as usize][side];
            if far.is_infinite() {
                *far = (value + WAY[side] * reach).round();
            }
            let (entries, limits) = switch.as_row(*far);
            own.add_row(entries, limits, TOLERANCE);
        }
        own.indexed()
    }
}
