//! Column generation on the whole problem, or on what some fixed columns and some pairs leave of it.

use ateam::Context;

use super::master::Master;
use crate::model::{Costed, Found};
use crate::{ColumnModel, Pair, Request};

/// The master keeps about this many columns for each row, which leaves room for several rounds' worth beside a basis.
const POOL_PER_ROW: usize = 8;
/// So few cost nothing to keep, nor to add in one round.
const LEAST_POOL: usize = 500;
const LEAST_ADDED: usize = 20;
/// Rows that are missed by some share leave the master's value off by about this part of it, as their errors cancel.
const ERROR_PER_INFEASIBILITY: f64 = 0.25;
/// So many moves of the master's centre take about as long as the quickest pricing.
const MOVES_PER_ROUND: usize = 60;

pub(crate) struct Generation {
    pub master: Master,
    pub together: Vec<Pair>,
    pub apart: Vec<Pair>,
}

/// How hard a round works.
#[derive(Clone, Copy, Default)]
pub(crate) struct Diligence {
    /// Whether the master is solved exactly instead, where it can be.
    pub is_exact: bool,
    /// The pricer's.
    pub effort: u32,
}

/// What one round came to.
pub(crate) struct Round {
    pub found: Found,
    /// How many columns were new.
    pub added: usize,
    /// The multipliers that were priced.
    pub multipliers: Vec<f64>,
    /// A guess at the share by which the master's value is off the optimum.
    pub error: f64,
    pub work: usize,
}

impl Generation {
    pub fn new(master: Master) -> Self {
        Self { master, together: Vec::new(), apart: Vec::new() }
    }

    fn request<'a>(&'a self, model: &'a ColumnModel, prices: &'a [f64], effort: u32) -> Request<'a> {
        Request { together: &self.together, apart: &self.apart, ..Request::new(&model.rows, prices, effort) }
    }

    /// Adds a column with a first value, if it keeps to the pairs.
    pub fn add(&mut self, model: &ColumnModel, costed: &Costed, value: f64) -> bool {
        self.request(model, &[], 0).allows(&*model.pricer, costed.column.rows())
            && self.master.add(&model.rows, costed, value)
    }

    /// Solves the master further, prices, and adds what is found.
    pub fn round(&mut self, model: &ColumnModel, cx: &mut Context<ColumnModel>, diligence: Diligence) -> Round {
        let exactly = if diligence.is_exact { self.master.solve_exactly() } else { None };
        let work = exactly.unwrap_or_else(|| self.master.solve(MOVES_PER_ROUND, cx.rng()));
        let multipliers = self.master.multipliers();
        let mut prices = model.rows.prices(&multipliers);
        for (price, row) in prices.iter_mut().zip(self.master.rest()) {
            if row.most < 1.0 {
                *price = f64::NEG_INFINITY;
            }
        }
        let found = model.price(cx, self.request(model, &prices, diligence.effort));

        // At best, a solution trades each of its columns for one of the best that were found.
        let (size, (mean_cost, count)) = (self.master.open_count(), self.master.usage());
        let gain: f64 = found.columns.iter().take(count as usize + 1).map(|(reduced_cost, _)| -reduced_cost).sum();
        let of_prices = gain / (mean_cost * count.min(size as f64).max(1.0));
        let of_values = ERROR_PER_INFEASIBILITY * self.master.infeasibility();
        // Where the columns lag, the prices may move faster; and where the prices overshoot, they must not.
        self.master.hasten(if of_values > of_prices { 2.0 } else { 0.5 });

        self.master.shrink((POOL_PER_ROW * size).max(LEAST_POOL));
        let mut added = 0;
        for (_, costed) in found.columns.iter().take(size.max(LEAST_ADDED)) {
            added += usize::from(self.master.add(&model.rows, costed, 0.0));
        }
        Round { work: work + found.work, found, added, multipliers, error: of_prices.max(of_values) }
    }
}
