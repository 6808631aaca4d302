//! Judges by the bound's pace whether a proof is likely.

use ateam::{Context, Outlook};
use ateam_cover_model::CoverModel;
use ateam_search::Headway;

/// With only a few units left of a large total, the missing piece is often the cover, which one
/// long call of the solver finds. Its pace then says nothing.
const LAST_UNITS: u64 = 10;
const NEAR_RATIO: u64 = 200;

#[derive(Default)]
pub(super) struct Forecast(Headway);

#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub work: usize,
    pub bound: u64,
}

impl Forecast {
    /// Sets the agent's outlook. The incumbent and the team's bound are weights, as the search's own bound is.
    pub fn tell(&mut self, cx: &mut Context<CoverModel>, now: Mark, incumbent: u64, team_bound: u64) {
        let (work, gap) = (now.work as f64, incumbent.saturating_sub(now.bound));
        let outlook = match cx.forecast(work, self.0.work_left(work, now.bound as f64, incumbent as f64)) {
            Outlook::Hopeless if gap <= LAST_UNITS && gap * NEAR_RATIO <= now.bound => Outlook::Good,
            // While its bound is the team's, it at least narrows the gap.
            Outlook::Hopeless if now.bound >= team_bound => Outlook::Poor,
            // A pace is weaker evidence than a tree's progress.
            outlook => outlook.min(Outlook::Good),
        };
        cx.set_outlook(outlook);
    }
}
