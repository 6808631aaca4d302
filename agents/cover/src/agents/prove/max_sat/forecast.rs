//! Judges by the bound's pace whether a proof is likely.

use ateam::Outlook;

/// In about 0.1 s it finds the easy cores, and then its pace shows.
const TRIAL_WORK: usize = 100_000_000;
/// Cores get harder, so even at its latest pace a proof must be within about 20 s to be likely.
const PROMISING_WORK: f64 = 2e10;
/// With only a few units left of a large total, the missing piece is often the cover, which one
/// long call of the solver finds. Its pace then says nothing.
const LAST_UNITS: u64 = 10;
const NEAR_RATIO: u64 = 200;

#[derive(Default)]
pub(super) struct Forecast {
    /// The last two times at which the work had doubled. The pace is measured from the earlier.
    marks: [Mark; 2],
}

#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    pub work: usize,
    pub bound: u64,
}

impl Forecast {
    /// The incumbent and the team's bound are weights, as the search's own bound is.
    pub fn outlook(&mut self, now: Mark, incumbent: u64, team_bound: u64) -> Outlook {
        if now.work > 2 * self.marks[1].work {
            self.marks = [self.marks[1], now];
        }
        let work_per_unit = (now.work - self.marks[0].work) as f64 / (now.bound - self.marks[0].bound) as f64;
        let gap = incumbent.saturating_sub(now.bound);
        match now.work {
            ..TRIAL_WORK => Outlook::Fair,
            _ if work_per_unit * (gap as f64) < PROMISING_WORK => Outlook::Good,
            _ if gap <= LAST_UNITS && gap * NEAR_RATIO <= now.bound => Outlook::Good,
            // While its bound is the team's, it at least narrows the gap.
            _ if now.bound >= team_bound => Outlook::Poor,
            _ => Outlook::Hopeless,
        }
    }
}
