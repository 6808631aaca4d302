//! What one variable's cost and rows show.

use ateam_search::SafeSum;

use super::Infeasible;
use super::draft::{Draft, FREE, MOST_DOUBT, difference};
use super::postsolve::Elimination;
use crate::matrix::largest;
use crate::program::{Change, LOWER, TOLERANCE, UPPER, USEFUL, WAY};

/// A substitution may multiply errors by at most this.
const MOST_GROWTH: f64 = 1e3;
/// It may give the objective terms of this many times the least cost, whose rounding is then still too small to matter.
const MOST_COST_GROWTH: f64 = 1e7;
/// It may add this many entries to the program.
const MOST_FILL: usize = 4;
/// A bound counts as implied within this share, which allows for the outward rounding of both.
const SAME_BOUND: f64 = 1e-13;

impl Draft {
    pub(super) fn reduce_columns(&mut self) -> Result<(), Infeasible> {
        for column in 0..self.columns.len() {
            if std::mem::take(&mut self.columns[column].is_dirty) && self.columns[column].is_open() {
                let entries = self.entries(column);
                self.columns[column].switches.retain(|&switch| self.switches[switch as usize].is_some());
                self.stop_where_enough(column, &entries);
                if self.columns[column].is_open() && self.columns[column].switches.is_empty() {
                    self.substitute(column, &entries);
                }
            }
        }
        Ok(())
    }

    /// If a move does not pay, some optimum goes no further than where every row that wants the move is met,
    /// whatever the others do. Where no row wants it, that fixes the variable.
    fn stop_where_enough(&mut self, column: usize, entries: &[(u32, f64)]) {
        for side in [LOWER, UPPER] {
            let own = &self.columns[column];
            if WAY[side] * own.cost < 0.0 || !own.is_open() {
                continue;
            }
            // From here on, in the way of the move.
            let (near, far) = (WAY[side] * own.bounds[1 - side], WAY[side] * own.bounds[side]);
            let wishes = own.switches.iter().filter_map(|&switch| self.switches[switch as usize]).map(|switch| {
                match switch.binary as usize == column {
                    true if usize::from(switch.on) != side => WAY[side] * f64::from(!switch.on),
                    false if switch.then.side != side => WAY[side] * switch.then.value,
                    _ => f64::NEG_INFINITY,
                }
            });
            let mut enough = wishes.fold(near, f64::max);
            for &(row, value) in entries {
                let wanting = side ^ usize::from(value > 0.0);
                let limit = self.rows[row as usize].limits[wanting];
                if limit.is_finite() && enough < far {
                    let extreme = (self.extremes(row as usize)[wanting], wanting);
                    enough = enough.max(WAY[side] * self.meeting_point(limit, extreme, (column as u32, value), side));
                }
            }
            let own = &self.columns[column];
            if enough == f64::NEG_INFINITY && own.cost == 0.0 && entries.is_empty() {
                enough = far.min(0.0);
            }
            let enough = if own.is_integer { enough.ceil() } else { enough };
            let is_gain =
                own.is_integer || far.is_infinite() || far - enough > 0.1 * (far - near).min(far.abs().max(1.0));
            if enough == near || is_gain && enough.abs() < USEFUL {
                self.tighten(Change::new(column, side, WAY[side] * enough));
            }
        }
    }

    /// Whether the rows keep a variable within each of its bounds.
    fn implied_bounds(&mut self, column: usize, entries: &[(u32, f64)]) -> [bool; 2] {
        let bounds = self.columns[column].bounds;
        [LOWER, UPPER].map(|side| {
            bounds[side].is_infinite()
                || entries.iter().any(|&(row, value)| {
                    let ahead = side ^ usize::from(value < 0.0);
                    let (limit, extremes) = (self.rows[row as usize].limits[ahead], self.extremes(row as usize));
                    let point =
                        self.meeting_point(limit, (extremes[1 - ahead], 1 - ahead), (column as u32, value), side);
                    WAY[side] * (point - bounds[side]) <= SAME_BOUND * bounds[side].abs()
                })
        })
    }

    /// Whether a row makes a variable whole, if it must be, for any whole values of its others.
    fn keeps_whole(&self, column: usize, (row, value): (u32, f64)) -> bool {
        let own = &self.rows[row as usize];
        let is_multiple = |number: f64| number.is_infinite() || number % value == 0.0;
        !self.columns[column].is_integer
            || own.limits.into_iter().all(is_multiple)
                && own.entries.iter().all(|entry| self.columns[entry.0 as usize].is_integer && is_multiple(entry.1))
    }

    /// Takes a variable out by way of one of its rows, where that leaves the program no larger.
    fn substitute(&mut self, column: usize, entries: &[(u32, f64)]) {
        let cost = self.columns[column].cost;
        let is_equality = |row: u32| self.rows[row as usize].limits[LOWER] == self.rows[row as usize].limits[UPPER];
        let length = |row: u32| self.rows[row as usize].entries.len();
        let fill = |row: u32| ((length(row) - 1) * (entries.len() - 1)).saturating_sub(length(row) + entries.len() - 1);
        let mut pivots: Vec<(u32, f64)> = entries.to_vec();
        pivots.retain(|&(row, _)| entries.len() == 1 || is_equality(row) && fill(row) <= MOST_FILL);
        pivots.sort_by_key(|&(row, _)| length(row));
        let Some(&(row, value)) =
            pivots.iter().find(|&&pivot| self.keeps_whole(column, pivot) && self.is_stable(column, pivot, entries))
        else {
            return;
        };
        let (row, is_equality, is_pair) = (row as usize, is_equality(row), length(row) == 2);
        let is_implied = self.implied_bounds(column, entries);
        if cost != 0.0 && !is_equality {
            // Its cost drives it until its one row is tight, as its own bound cannot stop it first.
            let side = usize::from(cost < 0.0);
            let limit = self.rows[row].limits[side ^ usize::from(value < 0.0)];
            if !is_implied[side] || limit.is_infinite() {
                return;
            }
            self.change_row(row).limits = [limit; 2];
        } else if entries.len() > 1 && !is_pair && is_implied != [true; 2] {
            return;
        }
        let bounds =
            [LOWER, UPPER].map(|side| if is_implied[side] { FREE[side] } else { self.columns[column].bounds[side] });
        // The bounds that its one row implies go with that row, and so must stay.
        self.eliminate(
            column,
            (row, value),
            entries,
            if entries.len() == 1 { self.columns[column].bounds } else { bounds },
        );
    }

    fn is_stable(&self, column: usize, (row, value): (u32, f64), entries: &[(u32, f64)]) -> bool {
        let (own, cost) = (&self.rows[row as usize], self.columns[column].cost);
        let limit =
            own.limits.into_iter().filter(|limit| limit.is_finite()).fold(0.0, |most, limit| limit.abs().max(most));
        let is_near = |size: f64| size <= MOST_GROWTH * value.abs();
        let doubt = (own.doubt + f64::EPSILON * limit) / value.abs();
        // An integer's value is exact, so there is no error in it to magnify.
        let is_whole = self.columns[column].is_integer;
        let is_safe = |&(other, entry): &(u32, f64)| {
            (is_whole || is_near(entry.abs()))
                && doubt * entry.abs() <= MOST_DOUBT * self.rows[other as usize].tolerance
        };
        if entries.len() == 1 && cost == 0.0 {
            return true;
        }
        let most = largest(&own.entries);
        (cost / value).abs() * most.max(limit) <= MOST_COST_GROWTH * self.least_cost
            && (entries.len() == 1 || is_near(most) && entries.iter().all(is_safe))
    }

    /// The row gives the variable's value, and stays to keep that within `bounds`. It must be an equality, unless the
    /// variable has no cost and no other row.
    pub(super) fn eliminate(
        &mut self,
        column: usize,
        (row, value): (usize, f64),
        entries: &[(u32, f64)],
        bounds: [f64; 2],
    ) {
        let own = self.change_row(row);
        own.entries.retain(|entry| entry.0 as usize != column);
        let (others, limits) = (own.entries.clone(), own.limits);
        let doubt = own.doubt + f64::EPSILON * limits[LOWER].abs();
        let ends = [UPPER, LOWER].map(|side| SafeSum::product(value, bounds[side ^ usize::from(value < 0.0)]));
        own.limits = [LOWER, UPPER]
            .map(|side| if limits[side].is_finite() { difference(limits[side], ends[side]) } else { limits[side] });
        let mut tolerance = own.tolerance;
        for &(other, entry) in entries.iter().filter(|entry| entry.0 as usize != row) {
            self.add_multiple(other as usize, column, entry / value, &others, limits[LOWER]);
            self.rows[other as usize].doubt += doubt * (entry / value).abs();
            tolerance = tolerance.min(self.rows[other as usize].tolerance * (value / entry).abs());
        }
        self.rows[row].tolerance = tolerance.min(TOLERANCE);
        let rate = std::mem::take(&mut self.columns[column].cost) / value;
        if rate != 0.0 {
            self.constant += SafeSum::product(rate, limits[LOWER]);
            for &(other, entry) in &others {
                let cost = &mut self.columns[other as usize].cost;
                *cost = difference(*cost, SafeSum::product(rate, entry));
            }
        }
        self.visits += others.len() * entries.len() / 4;
        let own = &mut self.columns[column];
        own.is_eliminated = true;
        let (bounds, is_integer) = (own.bounds, own.is_integer);
        self.eliminations.push(Elimination {
            column: column as u32,
            coefficient: value,
            bounds,
            is_integer,
            others,
            limits,
        });
    }

    /// Takes a multiple of an equality from a row, which thereby loses a variable.
    fn add_multiple(&mut self, row: usize, lost: usize, factor: f64, others: &[(u32, f64)], limit: f64) {
        self.change_row(row);
        let own = &mut self.rows[row];
        own.limits = own.limits.map(|own| difference(own, SafeSum::product(factor, limit)));
        if let Ok(place) = own.entries.binary_search_by_key(&(lost as u32), |entry| entry.0) {
            own.entries.remove(place);
        }
        for &(column, value) in others {
            match own.entries.binary_search_by_key(&column, |entry| entry.0) {
                Ok(place) => match difference(own.entries[place].1, SafeSum::product(factor, value)) {
                    0.0 => _ = own.entries.remove(place),
                    rest => own.entries[place].1 = rest,
                },
                Err(place) => {
                    own.entries.insert(place, (column, -factor * value));
                    let rows = &mut self.columns[column as usize].rows;
                    if !rows.contains(&(row as u32)) {
                        rows.push(row as u32);
                    }
                }
            }
        }
    }
}
