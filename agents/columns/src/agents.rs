//! The agents, one to a file.

mod bound;
mod branch_and_price;
mod dive;
mod master;
mod neighbourhood;
mod price;
mod recombine;

use ateam::{Context, Item, Registry, StartingOrder, Stored};
use rustc_hash::FxHashMap;

use crate::kernels::master::Master;
use crate::model::Costed;
use crate::{Column, ColumnModel, Fractional, Plan, Prices, Row};

/// Prices with no more error than this are good enough to dive from. Dives from rougher ones were clearly worse.
const SETTLED: f64 = 0.001;
/// Reading one column of the memory, and adding it to a master.
const WORK_PER_COLUMN: usize = 150;

pub(crate) fn register(registry: &mut Registry) {
    let kinds = [
        master::kind,
        price::kind,
        bound::kind,
        dive::kind,
        neighbourhood::kind,
        recombine::kind,
        branch_and_price::kind,
    ];
    for kind in kinds {
        registry.add_agent(kind());
    }
    registry.add_order(order);
}

/// All the others wait for the master's prices, so it starts at once.
fn order(_: &ColumnModel) -> StartingOrder {
    &[("master", 0)]
}

/// Whether prices are near enough to the optimum to steer by.
fn is_settled(prices: &Prices) -> bool {
    prices.error <= SETTLED
}

fn settled_prices(cx: &mut Context<ColumnModel>) -> Option<Stored<Prices>> {
    cx.best::<Prices>().filter(|prices| is_settled(prices))
}

fn costed(stored: &Stored<Column>) -> Costed {
    Costed { column: Column::clone(stored), cost: -stored.value() }
}

/// The columns in memory, each with its value in the master's solution.
fn pool(cx: &mut Context<ColumnModel>) -> Vec<(Costed, f64)> {
    let values: FxHashMap<u64, f32> = cx.best::<Fractional>().iter().flat_map(|own| own.0.iter().copied()).collect();
    let columns = cx.read_all::<Column>();
    cx.spend(WORK_PER_COLUMN * columns.len());
    columns.iter().map(|stored| (costed(stored), values.get(&stored.id()).map_or(0.0, |&value| value.into()))).collect()
}

/// The size of a usual price: the mean over all that is demanded, if that is not nothing.
fn scale_of(model: &ColumnModel, multipliers: &[f64]) -> Option<f64> {
    let demanded = || model.rows.own().iter().zip(multipliers).filter(|(row, _)| row.is_demanded());
    let total: f64 = demanded().map(|(row, price)| row.least * price.abs()).sum();
    Some(total / demanded().map(|(row, _)| row.least).sum::<f64>()).filter(|scale| scale.is_normal())
}

/// A master with no columns, for what is left of the rows.
fn master_at(model: &ColumnModel, rest: Vec<Row>, multipliers: &[f64]) -> Master {
    Master::new(&model.rows, rest, multipliers, scale_of(model, multipliers).unwrap_or(1.0))
}

/// Writes some columns if they are a solution, and gives its cost.
fn offer(model: &ColumnModel, cx: &mut Context<ColumnModel>, plan: Plan) -> Option<f64> {
    cx.spend(100 * model.rows.count());
    let cost = plan.check(model).ok()?;
    cx.write(plan);
    Some(cost)
}
