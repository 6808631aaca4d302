//! Weighted constraint search: row weighting (Gao, Yao, Weise and Li) for any linear rows.
//!
//! The assignment is kept just cheaper than the best solution, so some rows are broken. Their
//! weights grow until mending them is worth more than what must be given up to pay for it.

use ateam::Granularity;
use ateam_search::IndexSet;
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::system::System;

/// Of a longer list of candidates, a random run of this many is tried.
const MOST_CANDIDATES: usize = 400;
/// Weights start here and grow by 1, so a row must be broken for a while before it dominates.
const FIRST_WEIGHT: f64 = 10.0;
/// With more broken rows than this, weights grow only now and then, and the more seldom the more there are. Each move would
/// otherwise be a pass over a large model, which would then never get its first solution.
const MANY_BROKEN: usize = 1000;
/// A flipped variable rests for up to this many moves, which breaks short cycles.
const LONGEST_REST: u32 = 3;

#[derive(Clone, Copy)]
struct Row {
    /// Its demand less its activity.
    deficit: f64,
    /// In units of `unit`.
    weight: f64,
    /// One over its mean coefficient, so that a typical flip weighs alike in every row.
    unit: f64,
    largest: f64,
    is_equality: bool,
}

impl Row {
    #[inline]
    fn violation(&self, deficit: f64) -> f64 {
        if self.is_equality { deficit.abs() } else { deficit.max(0.0) }
    }

    /// By how much a change of activity would lower the violation.
    #[inline]
    fn relief(&self, change: f64) -> f64 {
        self.violation(self.deficit) - self.violation(self.deficit - change)
    }
}

/// A local search by flips, in which the rows that stay broken grow heavier.
pub struct Weighting {
    granularity: Granularity,
    rows: Vec<Row>,
    /// The change that a flip makes to each variable: 1 at zero, and -1 at one.
    directions: Vec<f64>,
    /// By how much each flip would lower the weighted violation.
    scores: Vec<f64>,
    /// The move until which each variable rests, which also tells its age.
    rests: Vec<u32>,
    broken: IndexSet,
    /// The variables whose flip would save cost.
    dear: IndexSet,
    /// What a flip that costs nothing is taken to cost, so that ratios exist.
    least_cost: f64,
    cost: f64,
    moves: u32,
    /// The best solution so far: its cost without the constant, and its variables at 1.
    pub best: Option<(f64, Vec<u32>)>,
    /// The work done so far, for `Context::spend`.
    pub work: usize,
}

impl Weighting {
    /// Starts with these variables at 1, which need not be a solution.
    pub fn new(system: &System, ones: &[u32], granularity: Granularity) -> Self {
        let count = system.costs.len();
        let mut directions = vec![1.0; count];
        let mut levels = vec![0.0; count];
        for &variable in ones {
            directions[variable as usize] = -1.0;
            levels[variable as usize] = 1.0;
        }
        let row = |row: u32| {
            let line = system.rows.line(row);
            let unit = line.len() as f64 / line.iter().map(|entry| entry.1.abs()).sum::<f64>().max(f64::MIN_POSITIVE);
            let deficit = system.demands[row as usize] - line.dot(&levels);
            Row {
                deficit,
                weight: FIRST_WEIGHT * unit,
                unit,
                largest: line.largest(),
                is_equality: system.is_equality(row),
            }
        };
        let sizes = system.costs.iter().map(|cost| cost.abs()).filter(|&size| size > 0.0);
        let mut search = Self {
            granularity,
            rows: system.row_ids().map(row).collect(),
            directions,
            scores: vec![0.0; count],
            rests: vec![0; count],
            broken: IndexSet::new(system.demands.len()),
            dear: IndexSet::new(count),
            least_cost: 0.5 * sizes.reduce(f64::min).unwrap_or(1.0),
            cost: system.cost_of(ones).nearest(),
            moves: 0,
            best: None,
            work: 4 * system.size(),
        };
        for row in system.row_ids() {
            let state = search.rows[row as usize];
            search.broken.set(row, state.violation(state.deficit) > 0.0);
            search.credit(system, row, state.weight);
        }
        for variable in system.variables() {
            search.dear.set(variable, search.price(system, variable) < 0.0);
        }
        search
    }

    /// Mends a random broken row, and then pays for that where it hurts least.
    pub fn step(&mut self, system: &System, rng: &mut ateam::Rng) {
        self.moves = self.moves.wrapping_add(1);
        self.work += 30;
        match self.broken.members().choose(rng) {
            Some(&row) => {
                if let Some(variable) = self.best_repair(system, row, rng) {
                    self.flip(system, variable, rng);
                }
            }
            None => self.record(system),
        }
        let limit = self.best.as_ref().map_or(f64::INFINITY, |best| self.granularity.cutoff(best.0));
        while self.cost > limit
            && let Some(variable) = self.best_saving(system, rng)
        {
            self.flip(system, variable, rng);
        }
        let broken = self.broken.members().len();
        if !(self.moves as usize).is_multiple_of(1 + (broken / MANY_BROKEN).pow(2)) {
            return;
        }
        for place in 0..broken {
            let row = self.broken.members()[place];
            let unit = self.rows[row as usize].unit;
            self.rows[row as usize].weight += unit;
            self.credit(system, row, unit);
        }
    }

    fn record(&mut self, system: &System) {
        let ones: Vec<u32> = system.variables().filter(|&variable| self.directions[variable as usize] < 0.0).collect();
        self.work += system.costs.len();
        // The running sum drifts.
        self.cost = system.cost_of(&ones).nearest();
        if self.best.as_ref().is_none_or(|best| self.cost < best.0) {
            self.best = Some((self.cost, ones));
        }
    }

    /// What flipping a variable would add to the cost.
    #[inline]
    fn price(&self, system: &System, variable: u32) -> f64 {
        self.directions[variable as usize] * system.costs[variable as usize]
    }

    /// Of some candidates with their merits, the best that is not resting; the oldest among equals.
    fn choose(&self, candidates: impl Iterator<Item = (u32, f64)>) -> Option<u32> {
        let mut best = (false, f64::NEG_INFINITY, 0, None);
        for (variable, merit) in candidates {
            let rest = self.rests[variable as usize];
            let key = (rest < self.moves, merit, !rest);
            if key >= (best.0, best.1, best.2) {
                best = (key.0, key.1, key.2, Some(variable));
            }
        }
        best.3
    }

    fn best_repair(&mut self, system: &System, row: u32, rng: &mut ateam::Rng) -> Option<u32> {
        let line = system.rows.line(row);
        let needed = self.rows[row as usize].deficit;
        self.work += 4 * line.len();
        let helpful =
            line.iter().filter(|&(variable, value)| value * self.directions[variable as usize] * needed > 0.0);
        let skipped = rng.random_range(0..=line.len().saturating_sub(4 * MOST_CANDIDATES));
        self.choose(helpful.clone().skip(skipped).chain(helpful.take(skipped)).take(4 * MOST_CANDIDATES).map(
            |(variable, _)| {
                let score = self.scores[variable as usize];
                let price = self.price(system, variable);
                // A flip that also saves is judged by its harm for each unit saved.
                let merit = match (score > 0.0, price < 0.0) {
                    (true, _) => score / price.max(self.least_cost),
                    (false, true) => score * self.least_cost / -price,
                    (false, false) => score * price.max(self.least_cost) / self.least_cost,
                };
                (variable, merit)
            },
        ))
    }

    fn best_saving(&mut self, system: &System, rng: &mut ateam::Rng) -> Option<u32> {
        let all = self.dear.members();
        let first = rng.random_range(0..=all.len().saturating_sub(MOST_CANDIDATES));
        let run = &all[first..all.len().min(first + MOST_CANDIDATES)];
        self.work += 4 * run.len();
        self.choose(
            run.iter().map(|&variable| (variable, self.scores[variable as usize] / -self.price(system, variable))),
        )
    }

    /// Adds a row's part in its variables' scores, at this weight.
    #[inline]
    fn credit(&mut self, system: &System, row: u32, weight: f64) {
        let state = self.rows[row as usize];
        // No one flip can break a row with this much to spare.
        if state.is_equality || state.deficit > -state.largest {
            let line = system.rows.line(row);
            self.work += 2 * line.len();
            line.visit(|variable, value| {
                self.scores[variable] += weight * state.relief(value * self.directions[variable])
            });
        }
    }

    fn flip(&mut self, system: &System, variable: u32, rng: &mut ateam::Rng) {
        let direction = self.directions[variable as usize];
        let score = self.scores[variable as usize];
        self.cost += self.price(system, variable);
        system.columns.line(variable).visit(|row, coefficient| {
            let before = self.rows[row];
            self.rows[row].deficit -= direction * coefficient;
            let after = self.rows[row];
            self.work += 6;
            self.broken.set(row as u32, after.violation(after.deficit) > 0.0);
            if before.is_equality || before.deficit.max(after.deficit) > -before.largest {
                let line = system.rows.line(row as u32);
                self.work += 2 * line.len();
                let shift = |change: f64| before.weight * (after.relief(change) - before.relief(change));
                let rising = shift(1.0);
                let falling = shift(-1.0);
                for &other in line.ones {
                    self.scores[other as usize] += if self.directions[other as usize] > 0.0 { rising } else { falling };
                }
                for (&other, value) in line.others.iter().zip(line.values) {
                    self.scores[other as usize] += shift(value * self.directions[other as usize]);
                }
            }
        });
        // Flipping back would undo exactly this.
        self.scores[variable as usize] = -score;
        self.directions[variable as usize] = -direction;
        self.rests[variable as usize] = self.moves.wrapping_add(rng.random_range(0..LONGEST_REST));
        self.dear.set(variable, self.price(system, variable) < 0.0);
    }
}
