//! The time budget, which stands still during a pause and can be extended.

use std::time::{Duration, Instant};

use parking_lot::Mutex;

pub(crate) struct Clock {
    state: Mutex<State>,
}

struct State {
    started: Instant,
    past_pauses: Duration,
    budget: Duration,
    paused_at: Option<Instant>,
}

impl Clock {
    pub fn new(started: Instant, budget: Duration) -> Self {
        Self { state: Mutex::new(State { started, past_pauses: Duration::ZERO, budget, paused_at: None }) }
    }

    /// Without pauses.
    pub fn elapsed(&self) -> Duration {
        let state = self.state.lock();
        state.paused_at.unwrap_or_else(Instant::now).saturating_duration_since(state.started + state.past_pauses)
    }

    pub fn time_paused(&self) -> Duration {
        let state = self.state.lock();
        state.past_pauses + state.paused_at.map_or(Duration::ZERO, |since| since.elapsed())
    }

    /// How long the run may work.
    pub fn limit(&self) -> Duration {
        self.state.lock().budget
    }

    pub fn remaining(&self) -> Duration {
        self.limit().saturating_sub(self.elapsed())
    }

    pub fn extend(&self, extra: Duration) {
        let mut state = self.state.lock();
        state.budget = state.budget.saturating_add(extra);
    }

    pub fn set_paused(&self, paused: bool) {
        let mut state = self.state.lock();
        if let Some(since) = state.paused_at.take() {
            state.past_pauses += since.elapsed();
        }
        state.paused_at = paused.then(Instant::now);
    }

    pub fn is_paused(&self) -> bool {
        self.state.lock().paused_at.is_some()
    }
}
