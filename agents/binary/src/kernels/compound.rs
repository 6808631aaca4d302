//! Weighted local search by compound moves, after Davies, Didier and Perron's ViolationLS.
//!
//! A single flip in an assignment or a schedule nearly always breaks a *structural* row: an "exactly one",
//! an "at most one" or an implication. A move here is a flip with the further flips that mend those.

use ateam_search::IndexSet;
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::system::System;

/// Moves tried in each step. More would choose better, but a step's time goes to the first few.
const TRIALS: usize = 6;
/// A move stops mending after this many flips.
const LONGEST_MOVE: usize = 400;
/// Of a longer row, a random run of this many variables is looked at for a mend.
const MOST_CANDIDATES: usize = 300;
/// Weights start here and grow by 1, so a row must be broken for a while before it dominates.
const FIRST_WEIGHT: f64 = 5.0;
/// A flipped variable starts no move for this many steps, which breaks short cycles.
const REST: std::ops::Range<u64> = 3..12;
/// The objective's weight grows by this factor at a solution where no move gains, and shrinks by the next elsewhere.
const COST_GROWTH: f64 = 1.03;
const COST_SHRINKAGE: f64 = 0.998;

#[derive(Clone, Copy)]
struct Row {
    /// Its demand less its activity.
    deficit: f64,
    weight: f64,
    /// One over its mean coefficient, so that a typical flip weighs alike in every row.
    unit: f64,
    is_equality: bool,
    is_structural: bool,
}

impl Row {
    #[inline]
    fn violation(&self, deficit: f64) -> f64 {
        if self.is_equality { deficit.abs() } else { deficit.max(0.0) }
    }
}

/// A local search whose moves keep the structural rows true where they can.
pub struct Compound {
    rows: Vec<Row>,
    /// The change that a flip makes to each variable: 1 at zero, and -1 at one.
    directions: Vec<f64>,
    broken: IndexSet,
    /// The variables whose flip would save cost.
    dear: IndexSet,
    cost: f64,
    cost_weight: f64,
    rests: Vec<u64>,
    steps: u64,
    /// The flips of the move that is being tried, and the structural rows that it has broken.
    flips: Vec<u32>,
    is_flipped: Vec<bool>,
    to_mend: Vec<u32>,
    /// The best solution so far: its cost without the constant, and its variables at 1.
    pub best: Option<(f64, Vec<u32>)>,
    /// The work done so far, for `Context::spend`.
    pub work: usize,
}

impl Compound {
    /// Whether a move mends this row at once.
    pub fn is_structural(system: &System, row: u32) -> bool {
        system.rows.line(row).len() == 2
            || system.allows_one(row)
            || system.is_equality(row) && system.rows.line(row).largest() == 1.0
    }

    /// Starts with these variables at 1, which need not be a solution.
    pub fn new(system: &System, ones: &[u32]) -> Self {
        let count = system.costs.len();
        let row = |row: u32| {
            let line = system.rows.line(row);
            let unit = line.len() as f64 / line.iter().map(|entry| entry.1.abs()).sum::<f64>().max(f64::MIN_POSITIVE);
            let (is_equality, is_structural) = (system.is_equality(row), Self::is_structural(system, row));
            Row { deficit: system.demands[row as usize], weight: FIRST_WEIGHT * unit, unit, is_equality, is_structural }
        };
        let sizes = || system.costs.iter().map(|cost| cost.abs()).filter(|&size| size > 0.0);
        let mut search = Self {
            rows: system.row_ids().map(row).collect(),
            directions: vec![1.0; count],
            broken: IndexSet::new(system.demands.len()),
            dear: IndexSet::new(count),
            cost: 0.0,
            cost_weight: sizes().count() as f64 / sizes().sum::<f64>().max(f64::MIN_POSITIVE),
            rests: vec![0; count],
            steps: 0,
            flips: Vec::new(),
            is_flipped: vec![false; count],
            to_mend: Vec::new(),
            best: None,
            work: 4 * system.size(),
        };
        for &variable in ones {
            search.flip(system, variable);
        }
        for variable in system.variables() {
            search.settle(system, variable);
        }
        search
    }

    /// Tries some moves that help a broken row, or else that save cost, and makes the best.
    pub fn step(&mut self, system: &System, rng: &mut ateam::Rng) {
        self.steps += 1;
        self.work += 30;
        let target = self.broken.members().choose(rng).copied();
        if target.is_none() && self.best.as_ref().is_none_or(|best| self.cost < best.0) {
            let ones: Vec<u32> =
                system.variables().filter(|&variable| self.directions[variable as usize] < 0.0).collect();
            self.work += system.costs.len();
            // The running sum drifts.
            self.cost = system.cost_of(&ones).nearest();
            self.best = Some((self.cost, ones));
        }
        let mut best = (f64::NEG_INFINITY, Vec::new());
        for seed in self.seeds(system, target, rng) {
            let gain = self.try_move(system, seed, rng);
            if gain > best.0 {
                best = (gain, self.flips.clone());
            }
        }
        if best.0 <= 0.0 {
            for &row in self.broken.members() {
                self.rows[row as usize].weight += self.rows[row as usize].unit;
            }
            self.work += self.broken.members().len();
            self.cost_weight =
                (self.cost_weight * if target.is_none() { COST_GROWTH } else { COST_SHRINKAGE }).clamp(1e-100, 1e100);
        }
        // Only a move that does no harm is made; the weights see to it that one soon appears.
        for &variable in best.1.iter().filter(|_| best.0 >= 0.0) {
            self.flip(system, variable);
            self.settle(system, variable);
            self.rests[variable as usize] = self.steps + rng.random_range(REST);
        }
    }

    /// The first flips of the moves to try.
    fn seeds(&mut self, system: &System, target: Option<u32>, rng: &mut ateam::Rng) -> Vec<u32> {
        let mut seeds: Vec<u32> = match target {
            Some(row) => self.helpers(system, row, rng).collect(),
            None => {
                let anywhere: Vec<u32> = (0..TRIALS / 2).map(|_| rng.random_range(system.variables())).collect();
                self.dear.members().choose_multiple(rng, TRIALS / 2).copied().chain(anywhere).collect()
            }
        };
        self.work += 4 * target.map_or(TRIALS, |row| system.rows.line(row).len());
        seeds.retain(|&seed| self.rests[seed as usize] <= self.steps);
        seeds.choose_multiple(rng, TRIALS).copied().collect()
    }

    /// The variables whose flip would bring a broken row nearer its demand, from a random place on.
    fn helpers<'a>(
        &'a self,
        system: &'a System,
        row: u32,
        rng: &mut ateam::Rng,
    ) -> impl Iterator<Item = u32> + use<'a> {
        let line = system.rows.line(row);
        let deficit = self.rows[row as usize].deficit;
        let skipped = rng.random_range(0..line.len().max(1));
        let turned = line.iter().skip(skipped).chain(line.iter().take(skipped));
        let helps = move |&(variable, value): &(u32, f64)| value * self.directions[variable as usize] * deficit > 0.0;
        turned.filter(helps).map(|entry| entry.0).take(MOST_CANDIDATES)
    }

    /// Leaves the move in `flips`, and returns what it would gain.
    fn try_move(&mut self, system: &System, seed: u32, rng: &mut ateam::Rng) -> f64 {
        self.flips.clear();
        self.to_mend.clear();
        let mut gain = 0.0;
        let mut next = Some(seed);
        let mut mended = 0;
        while let Some(variable) = next.take().filter(|_| self.flips.len() < LONGEST_MOVE) {
            gain += self.score(system, variable);
            self.flip(system, variable);
            self.flips.push(variable);
            self.is_flipped[variable as usize] = true;
            while let Some(&row) = self.to_mend.get(mended).filter(|_| next.is_none()) {
                mended += 1;
                next = self.best_mend(system, row, rng);
            }
        }
        for place in 0..self.flips.len() {
            self.flip(system, self.flips[place]);
            self.is_flipped[self.flips[place] as usize] = false;
        }
        gain
    }

    fn best_mend(&mut self, system: &System, row: u32, rng: &mut ateam::Rng) -> Option<u32> {
        let state = self.rows[row as usize];
        if state.violation(state.deficit) == 0.0 {
            return None;
        }
        let mut work = 2 * system.rows.line(row).len();
        let mut best = (f64::NEG_INFINITY, None);
        for variable in self.helpers(system, row, rng).filter(|&variable| !self.is_flipped[variable as usize]) {
            work += 10 + 4 * system.columns.line(variable).len();
            let score = self.score(system, variable);
            if score > best.0 {
                best = (score, Some(variable));
            }
        }
        self.work += work;
        best.1
    }

    /// By how much one flip would lower the weighted violation and cost.
    #[inline]
    fn score(&self, system: &System, variable: u32) -> f64 {
        let direction = self.directions[variable as usize];
        let mut score = -self.cost_weight * direction * system.costs[variable as usize];
        system.columns.line(variable).visit(|row, value| {
            let row = &self.rows[row];
            score += row.weight * (row.violation(row.deficit) - row.violation(row.deficit - direction * value));
        });
        score
    }

    #[inline]
    fn flip(&mut self, system: &System, variable: u32) {
        let direction = self.directions[variable as usize];
        self.directions[variable as usize] = -direction;
        self.cost += direction * system.costs[variable as usize];
        self.work += 10 + 5 * system.columns.line(variable).len();
        system.columns.line(variable).visit(|number, value| {
            let row = &mut self.rows[number];
            let was_met = row.violation(row.deficit) == 0.0;
            row.deficit -= direction * value;
            if row.is_structural && was_met && row.violation(row.deficit) > 0.0 {
                self.to_mend.push(number as u32);
            }
        });
    }

    /// Brings the lists up to date after a flip that stays.
    fn settle(&mut self, system: &System, variable: u32) {
        self.dear.set(variable, self.directions[variable as usize] * system.costs[variable as usize] < 0.0);
        system.columns.line(variable).visit(|number, _| {
            let row = &self.rows[number];
            self.broken.set(number as u32, row.violation(row.deficit) > 0.0);
        });
    }
}
