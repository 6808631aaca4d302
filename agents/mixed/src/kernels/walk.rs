//! Local search that moves one variable at a time, whole or continuous, and weighs the rows that stay broken.

use ateam_search::IndexSet;
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::Program;
use crate::program::{LOWER, UPPER};

/// A move is chosen from this many broken rows, with this many variables of each, and of the objective.
const SAMPLED_ROWS: usize = 4;
const SAMPLED_VARIABLES: usize = 16;
/// A move is not taken back for at least the first of these steps, and at most the second.
const TENURE: [u64; 2] = [3, 13];
/// A row counts as met within this share of its tolerance, which leaves the rest to drift.
const STRICTNESS: f64 = 0.01;
/// Beyond this, a value's sums are too rough to meet a row.
const FARTHEST: f64 = 1e12;
/// Once in this many local optima, rows that are met lose weight, so that old troubles are forgotten.
const SMOOTHING: u32 = 3000;

/// What a move is judged by.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    /// How far the rows are missed. A variable jumps to its best value (Luteberget and Sartor's Feasibility Jump).
    Distance,
    /// How many are. A variable goes just far enough to meet one (Lin, Zou and Cai's Local-MIP).
    Count,
}

/// A point that moves toward the rows, and then toward a goal for its cost. It ignores switches.
pub struct Walk {
    measure: Measure,
    values: Vec<f64>,
    activities: Vec<f64>,
    weights: Vec<f64>,
    /// What one unit of weight is for each row: the inverse of its norm, where distances count.
    units: Vec<f64>,
    broken: IndexSet,
    /// The variables that have costs.
    priced: Vec<(u32, f64)>,
    cost: f64,
    cost_weight: f64,
    cost_unit: f64,
    /// For each variable, the step until which it may not fall, and rise.
    banned: Vec<[u64; 2]>,
    steps: u64,
    breakpoints: Vec<(f64, f64)>,
    work: usize,
}

impl Walk {
    /// One that starts at these values.
    pub fn new(program: &Program, measure: Measure, values: Vec<f64>) -> Self {
        let unit = |line: &[(u32, f64)]| match measure {
            Measure::Distance if !line.is_empty() => {
                (line.len() as f64 / line.iter().map(|entry| entry.1 * entry.1).sum::<f64>()).sqrt()
            }
            _ => 1.0,
        };
        let priced: Vec<(u32, f64)> = (0..).zip(program.costs.iter().copied()).filter(|entry| entry.1 != 0.0).collect();
        let units: Vec<f64> = program.rows.lines().map(unit).collect();
        let mut own = Self {
            measure,
            values: program.rounded(values),
            activities: Vec::new(),
            weights: units.clone(),
            units,
            broken: IndexSet::new(program.rows.len()),
            cost: 0.0,
            cost_weight: unit(&priced),
            cost_unit: unit(&priced),
            priced,
            banned: vec![[0; 2]; program.costs.len()],
            steps: 0,
            breakpoints: Vec::new(),
            work: 0,
        };
        own.add_up(program);
        own
    }

    /// Where it stands.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// How many rows it misses.
    pub fn broken(&self) -> usize {
        self.broken.members().len()
    }

    /// The work since the last call.
    pub fn take_work(&mut self) -> usize {
        4 * std::mem::take(&mut self.work)
    }

    fn add_up(&mut self, program: &Program) {
        (self.activities, self.cost) = (program.activities(&self.values), program.cost_of(&self.values));
        for (row, &activity) in self.activities.iter().enumerate() {
            self.broken.set(row as u32, miss(program, row, activity) > 0.0);
        }
        self.work += program.size();
    }

    /// Makes one move. Returns whether it stands on a solution that costs at most `goal`, which may be infinite.
    pub fn step(&mut self, program: &Program, goal: f64, rng: &mut ateam::Rng) -> bool {
        if self.broken() == 0 && self.cost <= goal {
            self.lift(program);
            self.add_up(program);
            return self.broken() == 0 && self.cost <= goal;
        }
        self.steps += 1;
        let mut best = None;
        for _ in 0..SAMPLED_ROWS.min(self.broken()) {
            self.consider_broken_row(program, goal, rng, &mut best);
        }
        for _ in 0..SAMPLED_VARIABLES.min(self.priced.len()) * usize::from(self.cost > goal) {
            let entry = self.priced[rng.random_range(0..self.priced.len())];
            self.consider(program, goal, entry, goal - self.cost, &mut best);
        }
        if best.is_none_or(|(_, _, gain)| gain <= 0.0) {
            self.raise_weights(goal, rng);
            if self.measure == Measure::Distance {
                return false;
            } else if self.broken() > 0 {
                best = None;
                self.consider_broken_row(program, goal, rng, &mut best);
            }
        }
        if let Some((column, step, _)) = best {
            self.shift(program, column, step);
            self.banned[column][usize::from(step < 0.0)] = self.steps + rng.random_range(TENURE[0]..=TENURE[1]);
        }
        false
    }

    fn consider_broken_row(
        &mut self,
        program: &Program,
        goal: f64,
        rng: &mut ateam::Rng,
        best: &mut Option<(usize, f64, f64)>,
    ) {
        let Some(&row) = self.broken.members().choose(rng) else { return };
        let (entries, activity, [lower, upper]) =
            (program.rows.line(row as usize), self.activities[row as usize], program.limits[row as usize]);
        for place in 0..entries.len().min(SAMPLED_VARIABLES) {
            let place = if entries.len() > SAMPLED_VARIABLES { rng.random_range(0..entries.len()) } else { place };
            self.consider(program, goal, entries[place], activity.max(lower).min(upper) - activity, best);
        }
    }

    /// Weighs the move of a variable that is to change a sum, in which it has this coefficient, by `need`.
    fn consider(
        &mut self,
        program: &Program,
        goal: f64,
        (column, value): (u32, f64),
        need: f64,
        best: &mut Option<(usize, f64, f64)>,
    ) {
        let (column, side) = (column as usize, usize::from(need * value > 0.0));
        let (way, mut length) = (crate::program::WAY[side], (need / value).abs());
        let room = (way * program.bounds[column][side]).min(FARTHEST) - way * self.values[column];
        self.work += 3;
        if room <= 0.0 || self.measure == Measure::Count && self.banned[column][side] > self.steps {
            return;
        } else if self.measure == Measure::Distance && !program.is_binary(column) {
            length = self.jump(program, goal, column, way);
        }
        let step = way * if program.is_integer[column] { (length - 1e-9).ceil().max(1.0) } else { length }.min(room);
        let gain = self.gain(program, goal, column, step);
        if step != 0.0 && best.is_none_or(|best| gain > best.2) {
            *best = Some((column, step, gain));
        }
    }

    /// How far a variable can go before its weighted distances stop falling. They are convex, so their slope only rises.
    fn jump(&mut self, program: &Program, goal: f64, column: usize, way: f64) -> f64 {
        let rows = program.columns.line(column).iter().map(|&(row, value)| {
            (way * value, self.activities[row as usize], program.limits[row as usize], self.weights[row as usize])
        });
        let cost = (way * program.costs[column], self.cost, [f64::NEG_INFINITY, goal], self.cost_weight);
        let mut slope = 0.0;
        self.breakpoints.clear();
        for (rate, activity, limits, weight) in rows.chain([cost]).filter(|row| row.0 != 0.0) {
            let [a, b] = limits.map(|limit| (limit - activity) / rate);
            let (enters, leaves, steepness) = (a.min(b), a.max(b), weight * rate.abs());
            slope += steepness * (f64::from(leaves <= 0.0) - f64::from(enters > 0.0));
            self.breakpoints.extend(
                [enters, leaves].into_iter().filter(|&at| at > 0.0 && at.is_finite()).map(|at| (at, steepness)),
            );
        }
        self.work += 4 * program.columns.line(column).len() + 4 * self.breakpoints.len();
        self.breakpoints.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut length = 0.0;
        for &(at, steepness) in &self.breakpoints {
            if slope >= 0.0 {
                break;
            }
            (length, slope) = (at, slope + steepness);
        }
        length
    }

    fn gain(&mut self, program: &Program, goal: f64, column: usize, step: f64) -> f64 {
        let worth = |before: f64, after: f64| match self.measure {
            Measure::Distance => before - after,
            // Coming nearer a row, or leaving it further, counts half.
            Measure::Count if before > 0.0 && after > 0.0 => 0.5_f64.copysign(before - after),
            Measure::Count => f64::from(before > 0.0) - f64::from(after > 0.0),
        };
        let change = program.costs[column] * step;
        let mut gain = if change == 0.0 {
            0.0
        } else {
            self.cost_weight * worth((self.cost - goal).max(0.0), (self.cost + change - goal).max(0.0))
        };
        let entries = program.columns.line(column);
        for &(row, value) in entries {
            let (row, activity) = (row as usize, self.activities[row as usize]);
            gain +=
                self.weights[row] * worth(miss(program, row, activity), miss(program, row, activity + value * step));
        }
        self.work += 4 + entries.len();
        gain
    }

    fn shift(&mut self, program: &Program, column: usize, step: f64) {
        self.values[column] += step;
        self.cost += program.costs[column] * step;
        for &(row, value) in program.columns.line(column) {
            let activity = &mut self.activities[row as usize];
            *activity += value * step;
            self.broken.set(row, miss(program, row as usize, *activity) > 0.0);
        }
        self.work += 4 + 2 * program.columns.line(column).len();
    }

    fn raise_weights(&mut self, goal: f64, rng: &mut ateam::Rng) {
        if rng.random_ratio(1, SMOOTHING) {
            for (weight, &unit) in self.weights.iter_mut().zip(&self.units) {
                *weight = (*weight - unit).max(unit);
            }
            self.work += self.weights.len() / 2;
        }
        for &row in self.broken.members() {
            self.weights[row as usize] += self.units[row as usize];
        }
        if self.broken() == 0 && self.cost > goal {
            self.cost_weight += self.cost_unit;
        }
        self.work += 4 + self.broken() / 2;
    }

    /// Moves each variable that has a cost as far its cheap way as the rows allow.
    fn lift(&mut self, program: &Program) {
        for place in 0..self.priced.len() {
            let (column, side) = (self.priced[place].0 as usize, usize::from(self.priced[place].1 < 0.0));
            let way = crate::program::WAY[side];
            let allowed = program.columns.line(column).iter().map(|&(row, value)| {
                let limit = program.limits[row as usize][if way * value > 0.0 { UPPER } else { LOWER }];
                (limit - self.activities[row as usize]) / (way * value)
            });
            let length = allowed.fold(way * (program.bounds[column][side] - self.values[column]), f64::min);
            let length = if program.is_integer[column] { (length + 1e-9).floor() } else { length };
            if length > 0.0 && length < FARTHEST {
                self.shift(program, column, way * length);
            }
        }
    }
}

#[inline]
fn miss(program: &Program, row: usize, activity: f64) -> f64 {
    let [lower, upper] = program.limits[row];
    let miss = if activity < lower { lower - activity } else { activity - upper };
    if miss > STRICTNESS * program.tolerances[row] { miss } else { 0.0 }
}
