//! How the heuristics make way for the proofs.

use ateam::{Context, Outlook};

use crate::SteinerModel;

/// Within this gap a proof is often in reach.
pub(super) const CLOSING_GAP: f64 = 0.01;
/// An agent has stalled when it has taken this many steps, and this many times as many as before the team's last gain.
const LEAST_STEPS: usize = 30;
const PATIENCE: usize = 2;

/// Counts one agent's steps.
#[derive(Default)]
pub(super) struct Stall {
    incumbent: f64,
    steps: usize,
    steps_at_gain: usize,
}

impl Stall {
    /// Sets the agent's outlook for this step: its usual one, until the best tree has stood long and the gap is narrow.
    pub fn set_outlook(&mut self, cx: &mut Context<SteinerModel>, usual: Outlook) {
        self.steps += 1;
        if cx.incumbent() != self.incumbent {
            (self.incumbent, self.steps_at_gain) = (cx.incumbent(), self.steps);
        }
        let is_closing = cx.incumbent() - cx.bound() < CLOSING_GAP * cx.incumbent().abs();
        cx.set_outlook(match usual {
            _ if !is_closing || self.steps < LEAST_STEPS + PATIENCE * self.steps_at_gain => usual,
            Outlook::Good => Outlook::Poor,
            _ => Outlook::Hopeless,
        });
    }
}
