//! Keeps bounds, proofs and first steps from taking a short run's time from the improvers.

use super::budget::Budget;
use super::tuning::*;
use crate::Role;

/// The CPU that each role has had.
#[derive(Default)]
pub(super) struct Allowances {
    pub racers: f64,
    bounds: f64,
    proofs: f64,
    /// The part of those that went on first steps.
    pub openings: f64,
}

impl Allowances {
    pub fn total(&self) -> f64 {
        self.racers + self.bounds + self.proofs
    }

    pub fn allows_opening(&self, budget: Budget) -> bool {
        self.openings <= (OPENING_ALLOWANCE * budget.whole()).max(OPENING_SHARE * self.total())
    }

    /// Records a step, and says whether its role has had more than its allowance.
    pub fn draw(&mut self, role: Role, cost: f64, budget: Budget) -> bool {
        let (drawn, share) = match role {
            Role::Start | Role::Improver => (&mut self.racers, f64::INFINITY),
            Role::Bound => (&mut self.bounds, BOUND_ALLOWANCE),
            Role::Proof => (&mut self.proofs, PROOF_ALLOWANCE),
        };
        *drawn += cost;
        *drawn > share * budget.whole()
    }
}
