//! Moves CPU toward agents whose work has lately led to improvements.

use std::sync::Arc;

use crate::runtime::member::{Member, Writing};

/// The most that success multiplies a weight by.
const MOST_BOOST: f64 = 4.0;
/// The merit that earns the whole boost when no agent has more, so that boosts fade with rewards.
const FULL_MERIT: f64 = 4.0;
/// Rewards fade over this fraction of the work so far: quickly at first, when they come easily.
const HORIZON: f64 = 0.25;

/// Added to each agent's share of recent effort, so that one lucky short step is not worth everything.
const LEAST_EFFORT: f64 = 0.1;

/// What is left of the weight of an agent that fails while its rivals succeed. It is not zero, and
/// returns in full when they stall too, so an agent that helps only late still gets its turn.
const STARVED: f64 = 0.15;
/// An agent fails if it has less than this share of its best rival's merit.
const FAILING: f64 = 0.1;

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
        let mut best_rival = 0.0_f64;
        for member in members {
            let mut account = member.account.lock();
            let mut credit = member.author.credit.lock();
            credit.reward *= keep;
            account.effort *= keep;
            let merit = credit.reward / (LEAST_EFFORT + account.effort);
            top = top.max(merit);
            if std::ptr::eq(&**member, payer) {
                own = merit;
            } else if are_rivals(member, payer) {
                best_rival = best_rival.max(merit);
            }
        }
        let boost = 1.0 + (MOST_BOOST - 1.0) * own / top;
        // Until it has written something, it has not had its chance.
        let has_tried = payer.tally.writes.get() + payer.tally.duplicates.get() > 0;
        let ration = if has_tried { ration(own, best_rival) } else { 1.0 };
        let mut account = payer.account.lock();
        let is_starved = ration < 2.0 * STARVED && account.share.is_none();
        if std::mem::replace(&mut account.is_starved, is_starved) != is_starved {
            let news = if is_starved { "is starved: it fails while a rival succeeds" } else { "is starved no longer" };
            tracing::debug!(agent = payer.name(), merit = own, best_rival, "{news}");
        }
        account.share.unwrap_or(priority * boost * ration)
    }
}

/// Rivals are heuristics that write to one memory. An exact agent has none: its reward comes at the end.
fn are_rivals(a: &Member, b: &Member) -> bool {
    let shares_memory = |mine: &Writing| b.writes.iter().any(|theirs| Arc::ptr_eq(&mine.memory, &theirs.memory));
    !a.kind.exact && !b.kind.exact && a.writes.iter().any(shares_memory)
}

/// The part of its weight that an agent of this merit keeps.
fn ration(own: f64, best_rival: f64) -> f64 {
    let failure = if own < FAILING * best_rival { 1.0 - own / (FAILING * best_rival) } else { 0.0 };
    1.0 - (1.0 - STARVED) * failure * (best_rival / FULL_MERIT).min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_agent_starves_only_while_it_fails_and_a_rival_succeeds() {
        assert!(ration(0.0, 20.0) < 0.2);
        assert_eq!([ration(3.0, 20.0), ration(0.0, 0.0), ration(20.0, 0.0)], [1.0; 3]);
        assert!(ration(0.0, 0.01) > 0.99);
    }
}
