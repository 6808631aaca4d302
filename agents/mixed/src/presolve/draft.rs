//! The program as presolve changes it.

use ateam_search::SafeSum;

use super::postsolve::{Elimination, Postsolve};
use super::{Infeasible, Reduced};
use crate::Program;
use crate::program::{Change, LOWER, Switch, TOLERANCE, UPPER, WAY};

/// A difference below this share of its terms is the rounding of a zero.
pub(super) const NOISE: f64 = 1e-14;
/// The doubt that one reduction adds to a row is at most this share of its tolerance.
pub(super) const MOST_DOUBT: f64 = 0.01;
pub(super) const FREE: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];
/// Presolve takes about this much work for each entry that it visits.
const WORK_PER_ENTRY: usize = 25;

/// The least or the most that a row can come to.
#[derive(Clone, Copy, Default)]
pub(super) struct Extreme {
    pub finite: SafeSum,
    pub infinite: usize,
    /// The sum of the finite terms' sizes.
    pub size: f64,
}

/// One that is gone has no entries and no limits.
pub(super) struct Row {
    /// In rising order. Fixed variables stay until the row is next reduced.
    pub entries: Vec<(u32, f64)>,
    pub limits: [f64; 2],
    pub tolerance: f64,
    /// How far the roundings of earlier reductions may have moved it.
    pub doubt: f64,
    extremes: Option<[Extreme; 2]>,
    pub is_dirty: bool,
}

pub(super) struct Column {
    pub cost: f64,
    pub bounds: [f64; 2],
    pub is_integer: bool,
    /// Its rows, and perhaps some that it has left.
    pub rows: Vec<u32>,
    pub switches: Vec<u32>,
    pub is_eliminated: bool,
    pub is_dirty: bool,
}

impl Column {
    pub fn is_fixed(&self) -> bool {
        self.bounds[LOWER] == self.bounds[UPPER]
    }

    pub fn is_open(&self) -> bool {
        !self.is_fixed() && !self.is_eliminated
    }
}

pub(super) struct Draft {
    pub rows: Vec<Row>,
    pub columns: Vec<Column>,
    pub switches: Vec<Option<Switch>>,
    pub constant: SafeSum,
    pub eliminations: Vec<Elimination>,
    /// The size of the least cost that the program began with.
    pub least_cost: f64,
    pub changes: usize,
    pub visits: usize,
}

/// `a - b`, without the rounding that is all that is left where they cancel.
pub(super) fn difference(a: f64, b: SafeSum) -> f64 {
    let difference = (SafeSum::from(a) - b).nearest();
    if a.is_finite() && difference.abs() <= NOISE * a.abs() { 0.0 } else { difference }
}

impl Draft {
    pub fn new(program: &Program, bounds: &[[f64; 2]]) -> Result<Self, Infeasible> {
        if bounds.iter().any(|bounds| bounds[LOWER] > bounds[UPPER]) {
            return Err(Infeasible(None));
        }
        let column = |column: usize| Column {
            cost: program.costs[column],
            bounds: bounds[column],
            is_integer: program.is_integer[column],
            rows: Vec::new(),
            switches: Vec::new(),
            is_eliminated: false,
            is_dirty: true,
        };
        let mut own = Self {
            rows: Vec::with_capacity(program.rows.len()),
            columns: (0..bounds.len()).map(column).collect(),
            switches: program.switches.iter().copied().map(Some).collect(),
            constant: program.constant.into(),
            eliminations: Vec::new(),
            least_cost: program
                .costs
                .iter()
                .filter(|&&cost| cost != 0.0)
                .fold(f64::INFINITY, |least, cost| cost.abs().min(least)),
            changes: 0,
            visits: program.size(),
        };
        for (column, rows) in own.columns.iter_mut().zip(program.columns.lines()).filter(|(column, _)| column.is_open())
        {
            column.rows = rows.iter().map(|entry| entry.0).collect();
        }
        for (row, entries) in program.rows.lines().enumerate() {
            let (limits, tolerance, doubt) = (program.limits[row], program.tolerances[row], program.doubts[row]);
            own.rows.push(Row { entries: entries.to_vec(), limits, tolerance, doubt, extremes: None, is_dirty: true });
        }
        for (number, switch) in (0..).zip(&program.switches) {
            own.columns[switch.binary as usize].switches.push(number);
            own.columns[switch.then.column as usize].switches.push(number);
        }
        Ok(own)
    }

    pub fn add_row(&mut self, entries: Vec<(u32, f64)>, limits: [f64; 2]) -> usize {
        for entry in &entries {
            self.columns[entry.0 as usize].rows.push(self.rows.len() as u32);
        }
        self.rows.push(Row { entries, limits, tolerance: TOLERANCE, doubt: 0.0, extremes: None, is_dirty: true });
        self.changes += 1;
        self.rows.len() - 1
    }

    /// Gives a row to be changed.
    pub fn change_row(&mut self, row: usize) -> &mut Row {
        self.changes += 1;
        let row = &mut self.rows[row];
        (row.extremes, row.is_dirty) = (None, true);
        row
    }

    pub fn drop_row(&mut self, row: usize) {
        self.change_row(row).limits = FREE;
        for (column, _) in std::mem::take(&mut self.rows[row].entries) {
            self.columns[column as usize].is_dirty = true;
        }
    }

    /// A variable's rows, with its coefficients.
    pub fn entries(&mut self, column: usize) -> Vec<(u32, f64)> {
        let mut entries = Vec::with_capacity(self.columns[column].rows.len());
        self.columns[column].rows.retain(|&row| {
            let own = &self.rows[row as usize].entries;
            let place = own.binary_search_by_key(&(column as u32), |entry| entry.0);
            place.inspect(|&place| entries.push((row, own[place].1))).is_ok()
        });
        self.visits += 1 + entries.len();
        entries
    }

    /// The bound of a variable at which its term is at one of its extremes.
    pub fn bound_at(&self, (column, value): (u32, f64), side: usize) -> f64 {
        self.columns[column as usize].bounds[side ^ usize::from(value < 0.0)]
    }

    pub fn extremes(&mut self, row: usize) -> [Extreme; 2] {
        if let Some(extremes) = self.rows[row].extremes {
            return extremes;
        }
        let mut extremes = [Extreme::default(); 2];
        for &entry in &self.rows[row].entries {
            for (side, extreme) in extremes.iter_mut().enumerate() {
                let bound = self.bound_at(entry, side);
                if bound.is_infinite() {
                    extreme.infinite += 1;
                } else if bound != 0.0 {
                    extreme.finite += SafeSum::product(entry.1, bound);
                    extreme.size += (entry.1 * bound).abs();
                }
            }
        }
        self.visits += 1 + self.rows[row].entries.len();
        *self.rows[row].extremes.insert(extremes)
    }

    /// The value of a variable at which a row meets one of its limits, with its other terms at an extreme. It errs
    /// toward the side `safe`, and is infinite on that side if there is none.
    pub fn meeting_point(&self, limit: f64, extreme: (Extreme, usize), entry: (u32, f64), safe: usize) -> f64 {
        let (own, Extreme { finite, infinite, .. }) = (self.bound_at(entry, extreme.1), extreme.0);
        if limit.is_infinite() || infinite > usize::from(own.is_infinite()) {
            return WAY[safe] * f64::INFINITY;
        }
        let rest = SafeSum::from(limit) - finite + SafeSum::product(entry.1, if own.is_finite() { own } else { 0.0 });
        // As an upper bound on the variable times its way.
        let rest = if (entry.1 > 0.0) == (safe == UPPER) { rest.upper() } else { -rest.lower() };
        let point = rest / entry.1.abs();
        WAY[safe] * if SafeSum::product(point, entry.1.abs()).lower() < rest { point.next_up() } else { point } + 0.0
    }

    /// Whether a continuous variable may take a bound from a row whose terms have this size, and if so notes the doubt.
    ///
    /// The user's decimals are rounded. A small coefficient magnifies that, and a chain of them can make a row seem
    /// impossible that the tolerance would allow.
    pub fn may_derive(&mut self, row: usize, size: f64, (column, value): (u32, f64)) -> bool {
        if self.columns[column as usize].is_integer {
            return true;
        }
        let doubt = (self.rows[row].doubt + f64::EPSILON * size) / value.abs();
        let mut others = self.entries(column as usize);
        others.retain(|entry| entry.0 as usize != row);
        let is_small =
            |&(other, entry): &(u32, f64)| doubt * entry.abs() <= MOST_DOUBT * self.rows[other as usize].tolerance;
        let is_safe = doubt <= TOLERANCE && others.iter().all(is_small);
        for &(other, entry) in others.iter().filter(|_| is_safe) {
            let own = &mut self.rows[other as usize].doubt;
            *own = own.max(doubt * entry.abs());
        }
        is_safe
    }

    /// Narrows a bound, but not past the other. Says whether it has moved.
    pub fn tighten(&mut self, change: Change) -> bool {
        let column = &mut self.columns[change.column as usize];
        let (own, other) = (column.bounds[change.side], column.bounds[1 - change.side]);
        let value =
            if other.is_finite() && change.excess(other) >= -NOISE * other.abs() { other } else { change.value };
        if WAY[change.side] * (own - value) <= 0.0 || value.is_infinite() {
            return false;
        }
        (column.bounds[change.side], column.is_dirty) = (value + 0.0, true);
        for &row in &column.rows {
            let row = &mut self.rows[row as usize];
            (row.extremes, row.is_dirty) = (None, true);
        }
        self.changes += 1;
        true
    }

    /// The program as it stands, and the number that each of its variables has here.
    pub fn program(&mut self) -> (Program, Vec<u32>) {
        let kept = ateam_search::sparse::positions(&self.columns, Column::is_open);
        let (mut program, mut numbers) = (Program::default(), vec![0; self.columns.len()]);
        for &column in &kept {
            let own = &self.columns[column as usize];
            numbers[column as usize] = program.add_column(own.cost, own.bounds, own.is_integer);
        }
        for row in 0..self.rows.len() {
            self.drop_fixed(row);
            let Row { entries, limits, tolerance, doubt, .. } = &self.rows[row];
            if *limits != FREE {
                let entries = entries.iter().map(|&(column, value)| (numbers[column as usize], value));
                program.add_doubtful_row(entries, *limits, *tolerance, *doubt);
            }
        }
        for &Switch { binary, on, then } in self.switches.iter().flatten() {
            let then = Change { column: numbers[then.column as usize], ..then };
            program.switches.push(Switch { binary: numbers[binary as usize], on, then });
        }
        let fixed = self.columns.iter().filter(|column| column.is_fixed() && column.cost != 0.0);
        program.constant = fixed
            .fold(self.constant, |sum, column| sum + SafeSum::product(column.cost, column.bounds[LOWER]))
            .nearest();
        self.visits += program.size();
        (program.indexed(), kept)
    }

    /// Moves a row's fixed terms into its limits.
    pub fn drop_fixed(&mut self, row: usize) {
        let (row, mut fixed) = (&mut self.rows[row], SafeSum::ZERO);
        let count = row.entries.len();
        row.entries.retain(|&(column, value)| {
            let column = &self.columns[column as usize];
            if column.is_fixed() && column.bounds[LOWER] != 0.0 {
                fixed += SafeSum::product(value, column.bounds[LOWER]);
            }
            !column.is_fixed()
        });
        if row.entries.len() < count {
            row.doubt += f64::EPSILON * fixed.nearest().abs();
            (row.limits, row.extremes) = (row.limits.map(|limit| difference(limit, fixed)), None);
        }
    }

    pub fn finish(mut self) -> Reduced {
        let (program, kept) = self.program();
        let fixed =
            self.columns.iter().map(|column| if column.is_fixed() { column.bounds[LOWER] } else { 0.0 }).collect();
        Reduced {
            program,
            postsolve: Postsolve { kept, fixed, eliminations: self.eliminations },
            work: WORK_PER_ENTRY * self.visits,
        }
    }
}
