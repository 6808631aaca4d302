//! A team for 0-1 programs at work on some units of a reserve.

use ateam::{Context, Subteam};

use crate::{ReserveModel, Selection};

/// An inner team, whose first variables are the free units.
pub(super) struct Solve {
    pub team: Subteam,
    pub free: Vec<u32>,
    pub is_chosen: Vec<bool>,
    pub written: f64,
    pub steps: usize,
}

impl Solve {
    /// Returns false once the inner team has ended.
    pub fn step(&mut self, model: &ReserveModel, cx: &mut Context<ReserveModel>) -> bool {
        let goes_on = self.team.step(cx);
        self.steps += 1;
        if let Some(ones) = (self.team.incumbent() < self.written).then(|| self.team.answer::<Vec<u32>>()).flatten() {
            self.written = self.team.incumbent();
            for (variable, &unit) in (0..).zip(&self.free) {
                self.is_chosen[unit as usize] = ones.binary_search(&variable).is_ok();
            }
            super::offer(model, cx, Selection::of(&self.is_chosen));
        }
        goes_on
    }
}
