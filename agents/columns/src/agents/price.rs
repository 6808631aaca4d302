//! Prices beside the master, on any spare core or worker.

use ateam::{Agent, AgentKind, Context, Outlook, Role, Step};
use rand::Rng;

use crate::{Column, ColumnModel, Prices, Request};

/// Four times the labels of the master's own pricing, which finds what that misses.
const EFFORT: u32 = 2;
/// Copies that had the same prices would find the same columns, so each price is shaken by half of their error, up
/// to this.
const MOST_NOISE: f64 = 0.05;
/// It writes a column for this many rows. More would flush the memory before the master has looked.
const ROWS_PER_COLUMN: usize = 3;

pub(super) fn kind() -> AgentKind {
    let kind = AgentKind::define("price", "Looks harder for columns at the latest prices", |_, _| Price { priced: 0 });
    kind.reads::<Prices>().writes::<Column>().role(Role::Bound).into()
}

/// Reads the prices, and writes the columns of the lowest reduced costs.
struct Price {
    /// The serial number of the prices that it last had.
    priced: u64,
}

impl Agent<ColumnModel> for Price {
    fn step(&mut self, model: &ColumnModel, cx: &mut Context<ColumnModel>) -> Step {
        let Some(latest) = cx.best::<Prices>().filter(|latest| latest.serial() != self.priced) else {
            return Step::Sleep;
        };
        self.priced = latest.serial();
        cx.set_outlook(if super::is_settled(&latest) { Outlook::Hopeless } else { Outlook::Good });
        let noise = (0.5 * latest.error).min(MOST_NOISE);
        let exact = model.rows.prices(&latest.multipliers);
        let prices: Vec<f64> =
            exact.iter().map(|price| price * (1.0 + noise * cx.rng().random_range(-1.0..1.0))).collect();
        let request = Request::new(&model.rows, &prices, EFFORT);
        let found = model.price(cx, request);
        for (_, costed) in found.columns.into_iter().take(model.rows.count().div_ceil(ROWS_PER_COLUMN)) {
            cx.write(costed.column);
        }
        cx.spend(found.work);
        Step::Sleep
    }
}
