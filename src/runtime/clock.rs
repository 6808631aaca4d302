//! The time budget, which stands still during a pause and can be extended.

use std::time::{Duration, Instant};

use parking_lot::Mutex;

pub(crate) struct Clock {
    started: Instant,
    state: Mutex<State>,
}

struct State {
    budget: Duration,
    paused_at: Option<Instant>,
}

impl Clock {
    pub fn new(started: Instant, budget: Duration) -> Self {
        Self { started, state: Mutex::new(State { budget, paused_at: None }) }
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// When the run ends, counted from its start.
    pub fn limit(&self) -> Duration {
        let state = self.state.lock();
        state.budget.saturating_add(state.paused_at.map_or(Duration::ZERO, |since| since.elapsed()))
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
            state.budget = state.budget.saturating_add(since.elapsed());
        }
        state.paused_at = paused.then(Instant::now);
    }

    pub fn is_paused(&self) -> bool {
        self.state.lock().paused_at.is_some()
    }
}
