//! An ascent for large programs, in which each multiplier moves at a pace of its own.
//!
//! The volume algorithm keeps a step only if the whole bound rises, and has one step size for all.
//! On a large map some region always loses, and a step that suits a desert throws a town about.
//! Here every step is kept. Its size comes from the costs nearby, divided by the recent size of the
//! multiplier's own slope, as in Kingma and Ba's Adam. So the number of steps does not grow with
//! the map. The multipliers jitter, and their running mean is what gives the bound.

use crate::{Cut, Program, Variable};

/// A local length is the cost of this rank among some arcs, as the very cheapest vary too much.
const RANK: usize = 8;
/// The first step, as a share of the local length. With more, multipliers outrun the core.
const FIRST_RATE: f64 = 0.012;
/// Steps are half as long after this many, a third after twice as many, and so on.
const HALVING: f64 = 200.0;
/// The weights of a new slope in the running means: of the slope, which damps its zigzag; of its
/// square; and of the multipliers and the solution. They did best on maps of 1,000 to 13,000 points.
const SLOPE_BLEND: f32 = 0.12;
const SQUARE_BLEND: f32 = 0.02;
const MEAN_BLEND: f64 = 0.04;
/// Added to each square, so that a row that is nearly always met takes short steps.
const LEAST_SQUARE: f32 = 0.1;
/// A multiplier at zero whose mean is below this share of a step counts as idle.
const IDLE: f64 = 0.01;

pub(crate) struct Drift {
    pub trial: Vec<f64>,
    pub mean: Vec<f64>,
    moments: Vec<Moments>,
    /// The first so many multipliers may be negative.
    free: usize,
    node_lengths: Vec<f64>,
    steps: f64,
}

#[derive(Clone, Copy)]
struct Moments {
    length: f32,
    /// Running means of the slope, and of its square.
    slope: f32,
    square: f32,
}

impl Moments {
    fn new(length: f64, slope: f64) -> Self {
        Self { length: length as f32, slope: slope as f32, square: 1.0 }
    }
}

impl Drift {
    /// `start` has multipliers for the rows, and then for these cuts.
    pub fn new<'a>(program: &Program, start: Vec<f64>, cuts: impl Iterator<Item = &'a Cut>) -> Self {
        let lengths: Vec<_> =
            program.entering.iter().map(|arcs| length(program, arcs.iter().map(|arc| arc.1))).collect();
        let typical = lengths.iter().flatten().sum::<f64>() / lengths.iter().flatten().count().max(1) as f64;
        let of_row =
            |row: &crate::program::Row| length(program, row.entries.iter().map(|entry| entry.0)).unwrap_or(typical);
        let mut drift = Self {
            trial: start.clone(),
            mean: start,
            moments: program.rows.iter().map(|row| Moments::new(of_row(row), 0.0)).collect(),
            free: program.equalities,
            node_lengths: lengths.into_iter().map(|length| length.unwrap_or(typical)).collect(),
            steps: 0.0,
        };
        for cut in cuts {
            drift.moments.push(Moments::new(drift.length_of(cut), 0.0));
        }
        drift
    }

    /// Adds a multiplier at zero.
    pub fn push(&mut self, cut: &Cut, violation: f64) {
        self.trial.push(0.0);
        self.mean.push(0.0);
        self.moments.push(Moments::new(self.length_of(cut), violation));
    }

    /// Keeps only the multipliers whose flag is set.
    pub fn retain(&mut self, keep: &[bool]) {
        fn retain<T>(values: &mut Vec<T>, keep: &[bool]) {
            let mut flags = keep.iter();
            values.retain(|_| flags.next() == Some(&true));
        }
        retain(&mut self.trial, keep);
        retain(&mut self.mean, keep);
        retain(&mut self.moments, keep);
    }

    /// Takes a subgradient at `trial`, and moves on. Returns the weight of this step in the means.
    pub fn advance(&mut self, subgradient: &[f64]) -> f64 {
        self.steps += 1.0;
        let rate = FIRST_RATE / self.maturity();
        let state = self.trial.iter_mut().zip(&mut self.mean).zip(&mut self.moments);
        for (index, (((trial, mean), own), &slope)) in state.zip(subgradient).enumerate() {
            let slope = slope as f32;
            // The tiny term keeps an idle slope from fading into denormal numbers, which are slow.
            own.slope += SLOPE_BLEND * (slope - own.slope) + 1e-20;
            own.square += SQUARE_BLEND * (slope * slope + LEAST_SQUARE - own.square);
            *trial += rate * f64::from(own.length * own.slope / own.square.sqrt());
            if index >= self.free && *trial < 1e-9 * f64::from(own.length) {
                *trial = 0.0;
                // Or its mean would never reach zero, and an idle cut would never be dropped.
                if *mean < IDLE * rate * f64::from(own.length) {
                    *mean = 0.0;
                }
            }
            *mean += MEAN_BLEND * (*trial - *mean);
        }
        MEAN_BLEND
    }

    /// Grows from 1 with each step, and steps shrink in proportion.
    pub fn maturity(&self) -> f64 {
        1.0 + self.steps / HALVING
    }

    fn length_of(&self, cut: &Cut) -> f64 {
        cut.nodes.iter().map(|&node| self.node_lengths[node as usize]).sum::<f64>() / cut.nodes.len() as f64
    }
}

fn length(program: &Program, variables: impl Iterator<Item = Variable>) -> Option<f64> {
    let mut costs: Vec<f64> =
        variables.map(|variable| program.costs[variable as usize]).filter(|&cost| cost > 0.0).collect();
    let rank = costs.len().checked_sub(1)?.min(RANK);
    Some(*costs.select_nth_unstable_by(rank, f64::total_cmp).1)
}
