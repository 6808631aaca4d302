//! The Lagrangian bound of the master's prices, by a pricing that proves.
//!
//! At the best prices countless columns have a reduced cost near zero, and a proof is at its dearest. Prices that are
//! scaled down a little are far cheaper to prove, and give up only that share of the bound.

use ateam::{Agent, AgentKind, Context, Outlook, Step};

use crate::{Column, ColumnModel, Prices, Request};

/// The shares that it gives up, one after another. Each costs a few times as much to prove as the one before.
const DISCOUNTS: [f64; 7] = [0.1, 0.04, 0.02, 0.01, 0.004, 0.001, 0.0];
/// Prices that have not settled give a weak bound, so it looks at those only when their error has shrunk this many
/// times.
const SHRINKAGE: f64 = 4.0;
/// While the bound is further than this below the prices' worth, it is what the user waits for.
const FAR: f64 = 0.03;

pub(super) fn kind() -> AgentKind {
    let build = |_: &_, _: &_| Bound { rung: 0, effort: 0, finished: 0, error: f64::INFINITY, has_proved: false };
    let kind = AgentKind::define("bound", "Proves the Lagrangian bound of the latest prices", build);
    kind.reads::<Prices>().writes::<Column>().exact().into()
}

/// Reads the prices, and claims their bound. Writes the columns that it meets, which the heuristics have missed.
struct Bound {
    /// Its place among the discounts.
    rung: usize,
    effort: u32,
    /// The serial number of the prices with which it can do no more.
    finished: u64,
    /// That of the prices that it last had.
    error: f64,
    has_proved: bool,
}

impl Agent<ColumnModel> for Bound {
    fn step(&mut self, model: &ColumnModel, cx: &mut Context<ColumnModel>) -> Step {
        let is_new = |latest: &Prices| super::is_settled(latest) || SHRINKAGE * latest.error <= self.error;
        let Some(latest) = cx.best::<Prices>().filter(|latest| latest.serial() != self.finished && is_new(latest))
        else {
            return Step::Sleep;
        };
        self.error = latest.error;
        let (worth, is_settled) = (model.rows.worth(&latest.multipliers).nearest(), super::is_settled(&latest));
        // A discount well below the prices' own error gains nothing.
        let can_climb = |rung: usize| rung + 1 < DISCOUNTS.len() && DISCOUNTS[rung] > 0.5 * latest.error;
        let is_worthwhile = |rung: usize| {
            model.granularity.round_up((1.0 - DISCOUNTS[rung].max(0.5 * latest.error)) * worth) > cx.bound()
        };
        while can_climb(self.rung) && !is_worthwhile(self.rung) {
            self.rung += 1;
        }
        if !is_worthwhile(self.rung) {
            return Step::Sleep;
        }

        let multipliers: Vec<f64> =
            latest.multipliers.iter().map(|price| (1.0 - DISCOUNTS[self.rung]) * price).collect();
        let found = model.price(cx, Request::new(&model.rows, &model.rows.prices(&multipliers), self.effort));
        cx.claim_bound(model.bound(model.rows.worth(&multipliers), found.least));
        cx.spend(found.work);
        for (_, costed) in found.columns.into_iter().take(model.rows.count()) {
            cx.write(costed.column);
        }
        // The proof's share of the gap sets its share of the time.
        cx.set_outlook(match worth - cx.bound() {
            lack if is_settled && lack > FAR * worth => Outlook::Good,
            lack if is_settled && lack > 0.25 * (cx.incumbent() - worth) => Outlook::Fair,
            _ => Outlook::Poor,
        });
        self.has_proved |= found.least.is_finite();
        match (is_settled, found.is_complete) {
            (true, false) if self.effort < Request::MOST_EFFORT => self.effort += 1,
            (true, false) if !self.has_proved => return cx.leave("the pricer proves nothing"),
            (true, true) if can_climb(self.rung) => self.rung += 1,
            _ => self.finished = latest.serial(),
        }
        Step::Continue
    }
}
