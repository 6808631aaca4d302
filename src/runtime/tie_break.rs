//! The choice among answers that are as good as the best, for a problem that has a second aim.

use std::time::Duration;

use super::Shared;
use crate::Alternative;

/// One part in this many of the budget is kept for it.
pub(crate) const TIME_PER_TIE_BREAK: u32 = 20;
/// After a proof it takes one part in this many of the time so far, and not the rest of the budget.
const PROOF_PER_TIE_BREAK: u32 = 4;
/// But at least this long.
const LEAST_TIME: Duration = Duration::from_millis(300);
/// What it gets where a run must repeat exactly. That is about as long.
const STEPS: u64 = 100;

impl Shared {
    pub(super) fn with_tie_broken(&self, best: Alternative) -> Alternative {
        let kept = self.settings.tie_break_time;
        if kept.is_zero() || self.interrupt.is_cancelled() {
            return best;
        }
        let left = kept.saturating_add(self.clock.remaining());
        let steps = self.settings.max_steps.filter(|_| self.settings.is_repeatable()).map(|steps| steps.min(STEPS));
        let enough = (self.clock.elapsed() / PROOF_PER_TIE_BREAK).max(LEAST_TIME);
        let mut allowance = self.allowance(if steps.is_some() { left } else { left.min(enough) });
        allowance.steps = steps;
        let known = best.solution.clone();
        let found = self
            .search_within(&allowance, move |instance, allowance| instance.alternatives().break_tie(&known, allowance));
        let is_as_good = |other: &Alternative| self.score.flip(other.objective) <= self.score.flip(best.objective);
        found.and_then(|answer| self.checked(answer).ok()).filter(is_as_good).unwrap_or(best)
    }
}
