//! Moves CPU toward agents whose work has lately led to improvements.

use std::sync::Arc;

use crate::runtime::member::Member;

/// The most that success multiplies a weight by. Failure never lowers it, so no agent starves.
const MOST_BOOST: f64 = 4.0;
/// The merit that earns the whole boost when no agent has more, so that boosts fade with rewards.
const FULL_MERIT: f64 = 4.0;
/// Rewards fade over this fraction of the work so far: quickly at first, when they come easily.
const HORIZON: f64 = 0.25;

/// Added to each agent's share of recent effort, so that one lucky short step is not worth everything.
const LEAST_EFFORT: f64 = 0.1;

#[derive(Default)]
pub(super) struct Weights {
    total_cost: f64,
}

impl Weights {
    /// Records a step's cost, and returns the weight at which to charge it.
    pub fn charge(&mut self, members: &[Arc<Member>], payer: &Member, priority: f64, cost: f64) -> f64 {
        self.total_cost += cost;
        let keep = (-cost / (HORIZON * self.total_cost).max(1.0)).exp();
        payer.account.lock().effort += 1.0 - keep;
        let mut own = 0.0;
        let mut top = FULL_MERIT;
        for member in members {
            let mut account = member.account.lock();
            let mut credit = member.author.credit.lock();
            credit.reward *= keep;
            account.effort *= keep;
            let merit = credit.reward / (LEAST_EFFORT + account.effort);
            top = top.max(merit);
            if std::ptr::eq(&**member, payer) {
                own = merit;
            }
        }
        payer.account.lock().share.unwrap_or(priority * (1.0 + (MOST_BOOST - 1.0) * own / top))
    }
}
