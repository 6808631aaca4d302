//! A dive: take the columns that the master uses most, generate columns for the rest, and so on to a whole solution.

use ateam::Context;
use rand::Rng;

use super::generation::{Diligence, Generation};
use crate::model::Costed;
use crate::rows::LIMIT_TOLERANCE;
use crate::{Column, ColumnModel};

/// A value within this of a whole number is that, as the master is no more exact.
const NEGLIGIBLE: f64 = 0.02;
/// A dive takes a step once the master's error is below this. Half of it gains a twentieth of a percent, in twice
/// the time.
const GOOD_ENOUGH: f64 = 0.0015;
/// It does so anyway after this many rounds. The first step gets four times as many, as its master may be new.
const PATIENCE: f64 = 6.0;
/// Most is lost in the last steps, where rounds are cheap. So patience grows as the rows dwindle, up to this many
/// times.
const MOST_PATIENCE: f64 = 8.0;
/// The columns that are still to come can make up for an excess over a share of this much each.
const LEEWAY: f64 = 0.2;

/// How much care a dive takes.
#[derive(Clone, Copy)]
pub(crate) struct Care {
    /// The share of the columns still to be chosen that each step rounds up.
    pub stride: f64,
    /// Values are ranked with a random share of up to this added.
    pub noise: f64,
}

pub(crate) struct Dive {
    generation: Generation,
    care: Care,
    /// The rows that it began with.
    size: usize,
    taken: Vec<(Column, u32)>,
    cost: f64,
    /// Since the last step.
    rounds: usize,
}

pub(crate) enum Progress {
    Going,
    /// What is left cannot be done cheaply enough.
    Hopeless,
    /// The columns that it took. They may leave a row unmet.
    Ended(Vec<(Column, u32)>),
}

impl Dive {
    pub fn new(generation: Generation, care: Care) -> Self {
        Self { size: generation.master.open_count(), generation, care, taken: Vec::new(), cost: 0.0, rounds: 0 }
    }

    fn patience(&self) -> usize {
        let shrinkage = self.size as f64 / self.generation.master.open_count().max(1) as f64;
        (PATIENCE * if self.taken.is_empty() { 4.0 } else { shrinkage.min(MOST_PATIENCE) }) as usize
    }

    /// One round, and a step if it is time. It gives up once it expects to cost more than `limit`. Also returns its
    /// work.
    pub fn advance(&mut self, model: &ColumnModel, cx: &mut Context<ColumnModel>, limit: f64) -> (Progress, usize) {
        if !self.generation.master.rest().iter().any(|row| row.is_demanded()) {
            return (Progress::Ended(std::mem::take(&mut self.taken)), 0);
        }
        let round = self.generation.round(model, cx, Diligence::default());
        self.rounds += 1;
        if round.error > GOOD_ENOUGH && self.rounds < self.patience() {
            return (Progress::Going, round.work);
        } else if self.cost + self.generation.master.estimate() * (1.0 - round.error.min(1.0)) > limit {
            return (Progress::Hopeless, round.work);
        }
        let chosen = self.choose(model, cx);
        // Prices that are still rising may yet bring columns.
        if chosen.is_empty() && (round.error <= GOOD_ENOUGH || self.rounds > 2 * self.patience()) {
            return (Progress::Ended(std::mem::take(&mut self.taken)), round.work);
        } else if !chosen.is_empty() {
            self.generation.master.fix(&model.rows, &chosen);
            self.rounds = 0;
        }
        for (costed, times) in chosen {
            self.cost += costed.cost * f64::from(times);
            self.taken.push((costed.column, times));
        }
        (Progress::Going, round.work)
    }

    /// The whole parts of the values, and the highest of the others up to the stride, as far as they fit together.
    fn choose(&self, model: &ColumnModel, cx: &mut Context<ColumnModel>) -> Vec<(Costed, u32)> {
        let master = &self.generation.master;
        let rank = |(costed, value): (Costed, f64)| {
            (value * (1.0 + self.care.noise * cx.rng().random::<f64>()), value, costed)
        };
        let mut ranked: Vec<_> = master.support(NEGLIGIBLE).into_iter().map(rank).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut rest, mut chosen, mut left) = (master.rest().to_vec(), Vec::new(), master.usage().1);
        // Where values run well above 1, what is left of them is solved again before any is rounded up.
        let has_bulk = ranked.iter().any(|own| own.1 > 1.5);
        let mut rounded_up = if has_bulk { 0.0 } else { (self.care.stride * left).max(1.0).floor() };
        for (_, value, costed) in ranked {
            let (whole, entries) = ((value + NEGLIGIBLE).floor(), model.rows.entries(costed.column.rows()));
            let leeway = |row: u32| if model.rows.can_fall(row) { (LEEWAY * left).floor() } else { 0.0 };
            let rooms = entries
                .iter()
                .filter(|entry| entry.1 > 0.0)
                .map(|&(row, amount)| ((rest[row as usize].most + LIMIT_TOLERANCE + leeway(row)) / amount).floor());
            let times = rooms.fold(if whole >= 1.0 { whole } else { rounded_up.min(1.0) }, f64::min);
            if times >= 1.0 && entries.iter().any(|&(row, _)| rest[row as usize].is_demanded()) {
                for (row, amount) in entries {
                    rest[row as usize] = rest[row as usize].less(amount * times);
                }
                (rounded_up, left) = (rounded_up - f64::from(whole < 1.0), (left - times).max(0.0));
                chosen.push((costed, times as u32));
            }
        }
        chosen
    }
}
