//! What agents see: the rows, and a pricer whose word is checked where it can be.

use std::any::Any;
use std::sync::Arc;

use ateam::input::MOST_COST;
use ateam::{Context, Granularity, Model};
use ateam_search::SafeSum;
use rand::Rng;

use crate::{Column, Plan, Pricer, Request, Rows};

/// A pricer adds up a column's prices in plain floats. That errs by less than this share of the largest sum of so many.
const PRICER_ROUNDING: f64 = 1e-14;
/// What a call of a pricer is taken to cost for each row, at least.
const WORK_PER_ROW: usize = 500;

/// A problem that is given by a [`Pricer`].
pub struct ColumnModel {
    pub(crate) pricer: Arc<dyn Pricer>,
    pub(crate) rows: Rows,
    pub(crate) granularity: Granularity,
}

/// A column that has passed its check.
#[derive(Clone)]
pub(crate) struct Costed {
    pub column: Column,
    pub cost: f64,
}

/// What a call of the pricer came to.
pub(crate) struct Found {
    /// Those of negative reduced cost, each with that, the lowest first.
    pub columns: Vec<(f64, Costed)>,
    /// No column has a reduced cost below this, which is at most 0.
    pub least: f64,
    /// Whether more effort could find nothing better.
    pub is_complete: bool,
    pub work: usize,
}

impl ColumnModel {
    /// The model of a pricer's rows.
    pub fn new(pricer: Arc<dyn Pricer>) -> Self {
        Self { rows: pricer.rows(), granularity: pricer.granularity(), pricer }
    }

    /// The pricer, for an agent that serves only its problem.
    pub fn pricer<P: Pricer>(&self) -> Option<&P> {
        (&*self.pricer as &dyn Any).downcast_ref()
    }

    /// Its rows.
    pub fn rows(&self) -> &Rows {
        &self.rows
    }

    /// Checks a column, and gives its cost.
    pub fn cost(&self, column: &Column) -> Result<f64, String> {
        let rows = column.rows();
        if !rows.is_sorted() || rows.last().is_some_and(|&last| last as usize >= self.rows.count()) {
            return Err(format!(
                "the column {rows:?} is out of order, or has a row beyond the {} that there are",
                self.rows.count()
            ));
        } else if !rows.iter().any(|&row| self.rows.constraints[row as usize].is_demanded()) {
            return Err(format!("the column {rows:?} holds no row that is demanded"));
        }
        let (cost, range) = (self.pricer.cost(rows)?, self.pricer.cost_range());
        match (0.0..=MOST_COST).contains(&cost) && range.contains(&cost) {
            true => Ok(cost),
            false => Err(format!(
                "the column {rows:?} costs {cost}, which is not from {} to {}",
                range.start().max(0.0),
                range.end().min(MOST_COST)
            )),
        }
    }

    /// Calls the pricer. One that gives a wrong column cannot be believed in anything, so that retires the agent.
    pub(crate) fn price(&self, cx: &mut Context<Self>, request: Request) -> Found {
        let seed = cx.rng().random();
        let request = &Request { seed, has_ended: &|| cx.has_ended(), ..request };
        let priced = self.pricer.price(request);
        let largest =
            request.prices.iter().filter(|price| price.is_finite()).fold(0.0_f64, |most, price| most.max(price.abs()));
        let mut work = priced.work.max(WORK_PER_ROW * self.rows.count());
        let (mut columns, mut best, mut size) = (Vec::new(), 0.0_f64, largest);
        for column in priced.columns.into_iter().map(Column::new) {
            let is_idle = |&row: &u32| self.rows.own().get(row as usize).is_some_and(|row| !row.is_demanded());
            // Such a column is no column, but its worth may have hidden the best one from the pricer.
            if column.rows().iter().all(is_idle) {
                best = best.min(-request.worth(column.rows()));
                continue;
            }
            let fault =
                |cause| format!("the pricer gave the column {:?}, which fails its check: {cause}", column.rows());
            // This way skips the panic hook, which would print.
            let cost = self.cost(&column).unwrap_or_else(|cause| std::panic::resume_unwind(Box::new(fault(cause))));
            let reduced_cost = cost - request.worth(column.rows());
            (best, size) = (best.min(reduced_cost), size.max(cost + largest * column.rows().len() as f64));
            work += 50 * column.rows().len();
            if reduced_cost < 0.0 && request.allows(&*self.pricer, column.rows()) {
                columns.push((reduced_cost, Costed { column, cost }));
            }
        }
        columns.sort_by(|a, b| a.0.total_cmp(&b.0));
        let others = if request.has_ended() { f64::NEG_INFINITY } else { priced.others };
        Found { columns, least: best.min(others) - PRICER_ROUNDING * size, is_complete: others >= best, work }
    }

    /// The bound of multipliers that are [worth](Rows::worth) so much, and price no column below `least`.
    ///
    /// A solution of `n` columns costs at least `worth + n * least`. There `n` is at most the rows' own cap (Lasdon),
    /// and at most the solution's cost over that of the cheapest column (Farley).
    pub(crate) fn bound(&self, worth: SafeSum, least: f64) -> f64 {
        if !least.is_finite() {
            return f64::NEG_INFINITY;
        }
        let (most, cheapest) = (self.rows.most_columns(), *self.pricer.cost_range().start());
        let by_count = if most.is_finite() { (worth + SafeSum::product(least, most)).lower() } else { 0.0 };
        let stretch = (1.0 + (-least / cheapest).next_up()).next_up();
        by_count.max(if cheapest > 0.0 { (worth.lower() / stretch).next_down() } else { 0.0 })
    }
}

impl Model for ColumnModel {
    type Solution = Plan;

    /// Plans differ little, and only the best few are worth recombining.
    fn capacity(&self) -> usize {
        10
    }

    fn floor(&self) -> f64 {
        0.0
    }

    /// If there is a solution, the best costs no more than this.
    fn ceiling(&self) -> f64 {
        let payable = self.rows.own().iter().filter(|row| row.is_demanded() && row.penalty.is_finite());
        let most = self.rows.most_columns();
        let columns = if most == 0.0 { 0.0 } else { most * self.pricer.cost_range().end() };
        columns + payable.map(|row| row.least * row.penalty).sum::<f64>()
    }

    fn known_solution(&self) -> Option<Plan> {
        self.rows.penalties([]).is_ok().then(Plan::default)
    }
}
