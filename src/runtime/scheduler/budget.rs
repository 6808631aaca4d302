//! How much CPU a run has, and what it can therefore afford.

use super::tuning::*;
use crate::Outlook;

/// In the unit of work.
#[derive(Clone, Copy, Default)]
pub(crate) struct Budget {
    /// What the agents have had.
    pub spent: f64,
    /// What they can still have.
    pub left: f64,
}

impl Budget {
    /// What reading and presolve have taken is no part of it.
    pub fn whole(self) -> f64 {
        self.spent + self.left
    }

    /// 1 for a short budget, falling to 0 for an ample one. Each cut for want of time is raised to this power.
    pub fn haste(self) -> f64 {
        ((AMPLE_BUDGET / self.whole()).ln() / (AMPLE_BUDGET / SHORT_BUDGET).ln()).clamp(0.0, 1.0)
    }

    /// The most work that a proof may still need, if it is to be worth much of the CPU.
    fn reach(self) -> f64 {
        (SLACK * self.left).min(FIRST_REACH.max(REACH_GROWTH * self.spent))
    }

    /// For a proof that has had `work`.
    pub fn outlook(self, work: f64, work_left: f64) -> Outlook {
        if work < TRIAL_WORK {
            Outlook::Fair
        } else if work_left <= self.reach() {
            if work < SETTLED_WORK { Outlook::Good } else { Outlook::Decisive }
        } else {
            Outlook::Hopeless
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SECOND: f64 = 1e9;
    const HOUR: f64 = 3600.0 * SECOND;

    #[test]
    fn a_proof_gets_much_only_if_its_end_fits() {
        let outlook = |spent, left, work_left| Budget { spent, left }.outlook(SECOND, work_left);
        assert_eq!(outlook(SECOND, 9.0 * SECOND, 5.0 * SECOND), Outlook::Decisive);
        assert_eq!(outlook(9.0 * SECOND, SECOND, 5.0 * SECOND), Outlook::Hopeless);
        assert_eq!(outlook(HOUR, 5.0 * HOUR, 3.0 * HOUR), Outlook::Decisive);
        assert_eq!(outlook(SECOND, 6.0 * HOUR, 3.0 * HOUR), Outlook::Hopeless);
        assert_eq!(outlook(HOUR, f64::INFINITY, f64::NAN), Outlook::Hopeless);
    }
}
