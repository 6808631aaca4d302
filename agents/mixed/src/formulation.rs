//! A user's model as a program. The user's variables come first, and then those that its switches need.

use ateam::Granularity;
use ateam_linear::{Column, OrderedSet, Row, Statement, limit};

use crate::Program;
use crate::program::{Change, LOWER, Switch, TOLERANCE, UPPER, WAY};

/// The share of its tolerance that a row may be widened by. The rest is left to the LP.
const WIDENING: f64 = 0.9;
/// A number with this many digits or more may be a rounded fraction.
const ROUNDED_DIGITS: usize = 7;
/// Its rounding counts times its variable's size, but at most times the first, as most bounds are far from any solution.
/// In all, it counts for at most the second as a share of the tolerance, or no gap could be closed.
const MOST_REACH: f64 = 10.0;
const MOST_DOUBT: f64 = 0.05;

/// A program, and for each of its first rows, which of the user's it stands for.
pub(crate) struct Formulation {
    pub program: Program,
    pub origins: Vec<usize>,
}

fn or_infinite(pair: [Option<f64>; 2]) -> [f64; 2] {
    [LOWER, UPPER].map(|side| pair[side].map_or(WAY[side] * f64::INFINITY, limit))
}

/// Half a unit of the last digit of a number that looks rounded, and otherwise 0.
fn rounding(number: f64) -> f64 {
    if number.is_infinite() || (number * 1e6).round() / 1e6 == number {
        return 0.0;
    }
    let text = format!("{:e}", number.abs());
    let digits = text.bytes().take_while(|&byte| byte != b'e').filter(u8::is_ascii_digit).count();
    if digits < ROUNDED_DIGITS { 0.0 } else { 5.0 * 10_f64.powi(number.abs().log10().floor() as i32 - digits as i32) }
}

fn bounds(column: &Column) -> [f64; 2] {
    let [lower, upper] = or_infinite(column.bounds);
    if column.is_integer { [lower.ceil() + 0.0, upper.floor() + 0.0] } else { [lower, upper] }
}

impl Formulation {
    /// That of some of a model's rows and sets. Its costs are the user's times `sign`.
    pub fn new<'a>(
        statement: &'a Statement,
        sign: f64,
        rows: impl IntoIterator<Item = usize>,
        sets: impl IntoIterator<Item = &'a OrderedSet>,
    ) -> Self {
        let mut own = Self {
            program: Program { constant: sign * statement.offset + 0.0, ..Program::default() },
            origins: Vec::new(),
        };
        for column in &statement.columns {
            own.program.add_column(sign * column.cost + 0.0, bounds(column), column.is_integer);
        }
        for column in (0..statement.columns.len()).filter(|&column| statement.columns[column].is_semi) {
            own.allow_zero(column);
        }
        for row in rows {
            own.add_row(&statement.rows[row]);
            own.origins.resize(own.program.rows.len(), row);
        }
        for set in sets {
            own.add_set(set);
        }
        Self { program: own.program.indexed(), ..own }
    }

    fn add_binary(&mut self) -> u32 {
        self.program.add_column(0.0, [0.0, 1.0], true)
    }

    fn zero_unless(&mut self, column: usize, binary: u32) {
        let zero = |side| Switch { binary, on: false, then: Change::new(column, side, 0.0) };
        self.program.switches.extend([LOWER, UPPER].map(zero));
    }

    fn allow_zero(&mut self, column: usize) {
        let [lower, upper] = self.program.bounds[column];
        self.program.bounds[column] = if lower > upper { [0.0; 2] } else { [lower.min(0.0), upper.max(0.0)] };
        if lower <= upper && (lower > 0.0 || upper < 0.0) {
            let binary = self.add_binary();
            let then = if lower > 0.0 { Change::new(column, LOWER, lower) } else { Change::new(column, UPPER, upper) };
            self.program.switches.push(Switch { binary, on: true, then });
            self.zero_unless(column, binary);
        }
    }

    /// Whole variables cannot make up for a rounded third, so a row of them alone is widened, or an LP would cut off
    /// solutions. In any other row the rounding is a doubt, which every proof allows for.
    fn push_row(&mut self, row: &Row, slack: Option<(u32, f64)>, mut limits: [f64; 2]) {
        let (mut tolerance, mut doubt) = (row.tolerance(), 0.0);
        if row.entries.iter().any(|entry| !self.program.is_integer[entry.0 as usize]) {
            let reach =
                |column: u32| self.program.bounds[column as usize].iter().fold(1.0, |most, end| end.abs().max(most));
            let of_terms = row.entries.iter().map(|&(column, value)| rounding(value) * reach(column).min(MOST_REACH));
            doubt = of_terms.chain(limits.map(rounding)).sum::<f64>().min(MOST_DOUBT * tolerance);
        } else if Granularity::of(row.entries.iter().map(|entry| entry.1)).step() <= 2.0 * tolerance {
            // With a common step, presolve rounds the limits.
            limits = [LOWER, UPPER].map(|side| limits[side] + WAY[side] * WIDENING * tolerance);
            tolerance *= 1.0 - WIDENING;
        }
        self.program.add_doubtful_row(row.entries.iter().copied().chain(slack), limits, tolerance, doubt);
    }

    fn add_row(&mut self, row: &Row) {
        let limits = or_infinite(row.limits);
        let Some((binary, on)) = row.condition else {
            return self.push_row(row, None, limits);
        };
        // Each limit gets a slack, which the condition takes away.
        for side in [LOWER, UPPER].into_iter().filter(|&side| limits[side].is_finite()) {
            let slack = self.program.add_column(0.0, [0.0, f64::INFINITY], false);
            let unit = if row.entries.is_empty() { 1.0 } else { crate::matrix::largest(&row.entries).min(1.0) };
            let mut own_limits = [f64::NEG_INFINITY, f64::INFINITY];
            own_limits[side] = limits[side];
            self.push_row(row, Some((slack, -WAY[side] * unit)), own_limits);
            self.program.switches.push(Switch { binary, on, then: Change::new(slack as usize, UPPER, 0.0) });
        }
    }

    /// One window of neighbours is chosen, and a member outside it is 0.
    fn add_set(&mut self, OrderedSet { members, width, .. }: &OrderedSet) {
        if members.len() <= *width {
            return;
        }
        let windows: Vec<u32> = members.windows(*width).map(|_| self.add_binary()).collect();
        self.program.add_row(windows.iter().map(|&window| (window, 1.0)), [1.0; 2], TOLERANCE);
        for (place, &member) in members.iter().enumerate() {
            let binary = match windows[(place + 1).saturating_sub(*width)..windows.len().min(place + 1)] {
                [only] => only,
                ref own => {
                    let either = self.add_binary();
                    self.program.add_row(
                        own.iter().map(|&window| (window, 1.0)).chain([(either, -1.0)]),
                        [0.0; 2],
                        TOLERANCE,
                    );
                    either
                }
            };
            self.zero_unless(member as usize, binary);
        }
    }
}
