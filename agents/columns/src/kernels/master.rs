//! The master program: the linear relaxation over the columns so far, by the method of multipliers.
//!
//! Each pass sets one column's value at a time to the best for an augmented Lagrangian (Hildreth, 1957). Its
//! multipliers are the best prices less a quadratic penalty on their distance from a centre, which then moves to
//! them. That is the proximal stabilisation of column generation (Ben Amor, Desrosiers and Frangioni, 2009), so
//! prices never jump, and a row that no column holds yet needs no artificial one. Nothing is factorised: columns
//! come and go for free.

#[cfg(feature = "highs")]
mod simplex;

use ateam::Rng;
use rand::seq::SliceRandom;
use rustc_hash::FxHashSet;

use crate::model::Costed;
use crate::{Column, Row, Rows};

/// A row that is missed by one moves its price by this share of a usual one. Five times as much lets prices swing, and
/// a fifth of it leaves them behind.
const STIFFNESS: f64 = 0.02;
/// The most that [`Master::hasten`] multiplies it by. More made no dive better.
const MOST_GAIN: f64 = 8.0;
/// The passes between two moves of the centre. With two, dives were worse.
const PASSES: usize = 4;
/// Passes look only at the columns that are used, or whose reduced cost is below this share of a usual price,
const ACTIVE_MARGIN: f64 = 0.02;
/// and those are sought again after this many moves.
const MOVES_PER_SCAN: usize = 3;

/// A column's place in the entries, with all that a pass needs of it.
#[derive(Clone, Copy)]
struct Variable {
    cost: f64,
    value: f64,
    /// The change of its value that takes one off its reduced cost.
    step: f64,
    entries: [u32; 2],
}

#[derive(Clone, Copy)]
struct Entry {
    constraint: u32,
    /// The amount times the constraint's stiffness.
    push: f32,
    amount: f64,
}

#[derive(Clone)]
pub(crate) struct Master {
    /// What is left of each constraint.
    rest: Vec<Row>,
    /// The constraints that can still bind.
    open: Vec<u32>,
    /// How far a constraint's price moves for each unit by which it is missed.
    stiffness: Vec<f64>,
    /// Always the centre plus the stiffness times what the columns lack of the target.
    prices: Vec<f64>,
    centre: Vec<f64>,
    /// The sum that each constraint is to have.
    targets: Vec<f64>,
    columns: Vec<Column>,
    variables: Vec<Variable>,
    entries: Vec<Entry>,
    ids: FxHashSet<u64>,
    /// The size of a usual price.
    scale: f64,
    /// A factor of all the stiffnesses.
    gain: f64,
}

impl Master {
    /// With no columns yet. `rest` has what is left of each of the rows' constraints.
    pub fn new(rows: &Rows, rest: Vec<Row>, prices: &[f64], scale: f64) -> Self {
        // A limit, or a row that only marks, counts many columns of a solution, and would be far stiffer than the
        // others.
        let stiffness =
            |row: &Row| STIFFNESS * scale / if row.is_demanded() { row.least } else { (rows.count() as f64).sqrt() };
        let mut own = Self {
            stiffness: rest.iter().map(stiffness).collect(),
            centre: rest.iter().zip(prices).map(|(row, &price)| row.admissible(price)).collect(),
            prices: Vec::new(),
            targets: vec![0.0; rest.len()],
            open: Vec::new(),
            rest,
            columns: Vec::new(),
            variables: Vec::new(),
            entries: Vec::new(),
            ids: FxHashSet::default(),
            scale,
            gain: 1.0,
        };
        own.prices = own.centre.clone();
        own.close_spent_rows(rows);
        own
    }

    fn close_spent_rows(&mut self, rows: &Rows) {
        let can_bind = |place: usize, row: Row| {
            row.is_demanded() || row.most.is_finite() && (row.most >= 1.0 || place >= rows.count())
        };
        self.open.clear();
        for (place, &row) in self.rest.iter().enumerate() {
            if can_bind(place, row) {
                self.open.push(place as u32);
            } else {
                (self.prices[place], self.centre[place], self.stiffness[place]) = (0.0, 0.0, 0.0);
            }
        }
    }

    /// Lets the prices move this many times as fast, within limits.
    pub fn hasten(&mut self, factor: f64) {
        let gain = (self.gain * factor).clamp(1.0, MOST_GAIN);
        let factor = gain / std::mem::replace(&mut self.gain, gain);
        if factor == 1.0 {
            return;
        }
        for ((price, centre), stiffness) in self.prices.iter_mut().zip(&self.centre).zip(&mut self.stiffness) {
            (*price, *stiffness) = (centre + factor * (*price - centre), factor * *stiffness);
        }
        self.entries.iter_mut().for_each(|entry| entry.push *= factor as f32);
        self.variables.iter_mut().for_each(|variable| variable.step /= factor);
    }

    pub fn rest(&self) -> &[Row] {
        &self.rest
    }

    pub fn open_count(&self) -> usize {
        self.open.len()
    }

    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// Whether one more of a column would overfill no row.
    fn has_room_for(&self, column: &[u32]) -> bool {
        column.chunk_by(|a, b| a == b).all(|run| self.rest[run[0] as usize].most >= run.len() as f64)
    }

    /// Adds a column with a first value, unless it is there or does not fit.
    pub fn add(&mut self, rows: &Rows, Costed { column, cost }: &Costed, value: f64) -> bool {
        if !self.has_room_for(column.rows()) || !self.ids.insert(column.id()) {
            return false;
        }
        let (first, mut curvature) = (self.entries.len(), 0.0);
        for (constraint, amount) in rows.entries(column.rows()) {
            let push = (amount * self.stiffness[constraint as usize]) as f32;
            if push != 0.0 {
                self.entries.push(Entry { constraint, push, amount });
                curvature += amount * f64::from(push);
                self.prices[constraint as usize] -= value * f64::from(push);
            }
        }
        let step = if curvature > 0.0 { 1.0 / curvature } else { 0.0 };
        self.variables.push(Variable { cost: *cost, value, step, entries: [first as u32, self.entries.len() as u32] });
        self.columns.push(column.clone());
        true
    }

    #[inline]
    fn reduced_cost(&self, variable: &Variable) -> f64 {
        let entries = &self.entries[variable.entries[0] as usize..variable.entries[1] as usize];
        variable.cost - entries.iter().map(|entry| entry.amount * self.prices[entry.constraint as usize]).sum::<f64>()
    }

    /// Sets each target to the best for the columns' sum: where the price would be zero, but no further than the
    /// row allows.
    fn aim(&mut self) {
        for &constraint in &self.open {
            let place = constraint as usize;
            let (row, stiffness) = (self.rest[place], self.stiffness[place]);
            let neutral = self.targets[place] - self.prices[place] / stiffness;
            let target = if neutral < row.least {
                row.least.min(neutral + row.penalty / stiffness)
            } else {
                neutral.min(row.most)
            };
            (self.targets[place], self.prices[place]) = (target, stiffness * (target - neutral));
        }
    }

    fn move_centre(&mut self) {
        for &constraint in &self.open {
            let (price, centre) = (&mut self.prices[constraint as usize], &mut self.centre[constraint as usize]);
            (*price, *centre) = (2.0 * *price - *centre, *price);
        }
    }

    /// One pass over some columns. Returns the entries visited.
    fn pass(&mut self, active: &[u32]) -> usize {
        let mut visited = 0;
        for &place in active {
            let variable = self.variables[place as usize];
            let change = (-self.reduced_cost(&variable) * variable.step).max(-variable.value);
            visited += (variable.entries[1] - variable.entries[0]) as usize;
            if change != 0.0 {
                self.variables[place as usize].value += change;
                for entry in &self.entries[variable.entries[0] as usize..variable.entries[1] as usize] {
                    self.prices[entry.constraint as usize] -= change * f64::from(entry.push);
                }
            }
        }
        self.aim();
        visited
    }

    /// Moves the centre this many times. Returns the work.
    pub fn solve(&mut self, moves: usize, rng: &mut Rng) -> usize {
        let (mut active, mut work) = (Vec::new(), 0);
        let margin = ACTIVE_MARGIN * self.scale;
        self.aim();
        for done in 0..moves {
            if done % MOVES_PER_SCAN == 0 {
                let is_active = |variable: &Variable| variable.value > 0.0 || self.reduced_cost(variable) < margin;
                active.clear();
                active.extend((0..).zip(&self.variables).filter(|(_, own)| is_active(own)).map(|(place, _)| place));
                active.shuffle(rng);
                work += self.entries.len();
            }
            if done > 0 {
                self.move_centre();
            }
            for _ in 0..PASSES {
                work += 2 * self.pass(&active) + 4 * self.open.len();
            }
        }
        work
    }

    /// Without HiGHS there is no other way to solve it.
    #[cfg(not(feature = "highs"))]
    pub fn solve_exactly(&mut self) -> Option<usize> {
        None
    }

    /// The multipliers, each admissible.
    pub fn multipliers(&self) -> Vec<f64> {
        self.rest.iter().zip(&self.prices).map(|(row, &price)| row.admissible(price)).collect()
    }

    /// A guess at the optimum: the Lagrangian of the values and the prices, which errs only by the product of their
    /// errors.
    pub fn estimate(&self) -> f64 {
        let worth = |&place: &u32| {
            let row = self.rest[place as usize];
            row.worth(row.admissible(self.prices[place as usize])).nearest()
        };
        let used = self.variables.iter().filter(|variable| variable.value > 0.0);
        self.open.iter().map(worth).sum::<f64>() + used.map(|used| used.value * self.reduced_cost(used)).sum::<f64>()
    }

    /// The mean share by which the columns miss the constraints.
    pub fn infeasibility(&self) -> f64 {
        let missed = |&place: &u32| {
            let place = place as usize;
            (self.prices[place] - self.centre[place]).abs() / self.stiffness[place] / self.rest[place].least.max(1.0)
        };
        self.open.iter().map(missed).sum::<f64>() / self.open.len().max(1) as f64
    }

    /// Each column, with its value.
    pub fn columns(&self) -> impl Iterator<Item = (Costed, f64)> {
        self.columns
            .iter()
            .zip(&self.variables)
            .map(|(column, own)| (Costed { column: column.clone(), cost: own.cost }, own.value))
    }

    /// Likewise for those that are used by more than this.
    pub fn support(&self, least: f64) -> Vec<(Costed, f64)> {
        let used = self.columns.iter().zip(&self.variables).filter(|(_, own)| own.value > least);
        used.map(|(column, own)| (Costed { column: column.clone(), cost: own.cost }, own.value)).collect()
    }

    /// The mean cost of the columns that are used, and how many are used in all.
    pub fn usage(&self) -> (f64, f64) {
        let count: f64 = self.variables.iter().map(|variable| variable.value).sum();
        let cost: f64 = self.variables.iter().map(|variable| variable.value * variable.cost).sum();
        (if cost > 0.0 { cost / count } else { self.scale }, count)
    }

    /// Drops the columns that fail a test, which is given each with its value and its reduced cost.
    fn retain(&mut self, mut keeps: impl FnMut(&Self, &Column, f64, f64) -> bool) {
        let verdict = |(column, own): (&Column, &Variable)| keeps(self, column, own.value, self.reduced_cost(own));
        let verdicts: Vec<bool> = self.columns.iter().zip(&self.variables).map(verdict).collect();
        let (columns, variables) = (std::mem::take(&mut self.columns), std::mem::take(&mut self.variables));
        let entries = std::mem::take(&mut self.entries);
        for ((column, mut variable), is_kept) in columns.into_iter().zip(variables).zip(verdicts) {
            let own = entries[variable.entries[0] as usize..variable.entries[1] as usize].iter();
            let own = own.filter(|entry| self.stiffness[entry.constraint as usize] > 0.0);
            if is_kept {
                let first = self.entries.len() as u32;
                self.entries.extend(own);
                variable.entries = [first, self.entries.len() as u32];
                self.variables.push(variable);
                self.columns.push(column);
            } else {
                self.ids.remove(&column.id());
                for entry in own {
                    self.prices[entry.constraint as usize] += variable.value * f64::from(entry.push);
                }
            }
        }
    }

    /// Keeps the pool to about this size, by dropping the unused columns of the highest reduced costs.
    pub fn shrink(&mut self, size: usize) {
        if self.variables.len() > size + size / 2 {
            let mut costs: Vec<f64> = self.variables.iter().map(|variable| self.reduced_cost(variable)).collect();
            let threshold = *costs.select_nth_unstable_by(size, f64::total_cmp).1;
            self.retain(|_, _, value, reduced_cost| value > 0.0 || reduced_cost < threshold);
        }
    }

    /// Takes some columns for good, each a number of times.
    pub fn fix(&mut self, rows: &Rows, columns: &[(Costed, u32)]) {
        for (Costed { column, .. }, times) in columns {
            let place = self.columns.iter().position(|own| own == column);
            let moved = place.map_or(0.0, |place| self.variables[place].value.min((*times).into()));
            if let Some(place) = place {
                self.variables[place].value -= moved;
            }
            rows.each_entry(column.rows(), |constraint, amount| {
                let place = constraint as usize;
                self.rest[place] = self.rest[place].less(amount * f64::from(*times));
                self.targets[place] -= amount * moved;
            });
        }
        self.close_spent_rows(rows);
        let is_wanted =
            |own: &Self, column: &Column| column.rows().iter().any(|&row| own.rest[row as usize].is_demanded());
        self.retain(|own, column, _, _| own.has_room_for(column.rows()) && is_wanted(own, column));
    }
}
