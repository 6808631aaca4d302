//! A user's model as a program. The user's variables come first, and then those that its switches need.

use ateam_linear::{Column, OrderedSet, Row, Statement, limit};

use crate::Program;
use crate::program::{Change, LOWER, Switch, TOLERANCE, UPPER, WAY};

/// A program, and for each of its first rows, which of the user's it stands for.
pub(crate) struct Formulation {
    pub program: Program,
    pub origins: Vec<usize>,
}

fn or_infinite(pair: [Option<f64>; 2]) -> [f64; 2] {
    [LOWER, UPPER].map(|side| pair[side].map_or(WAY[side] * f64::INFINITY, limit))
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

    fn add_row(&mut self, row: &Row) {
        let (limits, tolerance) = (or_infinite(row.limits), row.tolerance());
        let Some((binary, on)) = row.condition else {
            return self.program.add_row(row.entries.iter().copied(), limits, tolerance);
        };
        // Each limit gets a slack, which the condition takes away.
        for side in [LOWER, UPPER].into_iter().filter(|&side| limits[side].is_finite()) {
            let slack = self.program.add_column(0.0, [0.0, f64::INFINITY], false);
            let unit = if row.entries.is_empty() { 1.0 } else { crate::matrix::largest(&row.entries).min(1.0) };
            let mut own_limits = [f64::NEG_INFINITY, f64::INFINITY];
            own_limits[side] = limits[side];
            self.program.add_row(
                row.entries.iter().copied().chain([(slack, -WAY[side] * unit)]),
                own_limits,
                tolerance,
            );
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
