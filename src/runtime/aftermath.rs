//! The searches that follow the team's, for alternatives and for a conflict. The result waits for them only so long.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::Builder;
use std::time::{Duration, Instant};

use super::{Shared, background};
use crate::Allowance;
use crate::api::erased::AnyInstance;

/// Soon enough to feel at once.
const LOOK_AT_STOP: Duration = Duration::from_millis(10);
/// What a search gets beyond its time, or after a stop, to hand over what it has.
pub(super) const GRACE: Duration = Duration::from_millis(300);
/// As much as a main thread has.
const STACK: usize = 8 << 20;

impl Shared {
    pub(super) fn allowance(&self, time: Duration) -> Allowance {
        Allowance::new(time, self.settings.threads, self.settings.seed, self.interrupt.clone())
    }

    /// Gives up on a search that overruns or panics, so that neither can cost the user the result.
    pub(super) fn search_within<T: Send + 'static>(
        &self,
        allowance: &Allowance,
        search: impl FnOnce(&dyn AnyInstance, &Allowance) -> Option<T> + Send + 'static,
    ) -> Option<T> {
        let (sender, found) = mpsc::channel();
        let (instance, own) = (self.instance.clone(), allowance.clone());
        background::spawn(Builder::new().stack_size(STACK), move || drop(sender.send(search(&*instance, &own))))
            .ok()?;
        let mut last_in_time = Instant::now();
        while last_in_time.elapsed() < GRACE {
            match found.recv_timeout(LOOK_AT_STOP) {
                Err(RecvTimeoutError::Timeout) if allowance.remaining().is_zero() => {}
                Err(RecvTimeoutError::Timeout) => last_in_time = Instant::now(),
                ended => return ended.ok().flatten(),
            }
        }
        None
    }
}
