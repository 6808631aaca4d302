//! What a search may use once the team has stopped.

use std::time::{Duration, Instant};

use tokio_util::sync::CancellationToken;

/// The time, the threads and the seed of a search for alternatives, a conflict or a tie-break, and the signal that stops it.
/// [`Solver::within`](crate::Solver::within) holds a team to all of them.
#[derive(Debug, Clone)]
pub struct Allowance {
    began: Instant,
    time: Duration,
    pub(crate) threads: usize,
    pub(crate) seed: u64,
    pub(crate) stop: CancellationToken,
    /// A limit on each team's steps, where the search must repeat exactly.
    pub(crate) steps: Option<u64>,
}

impl Allowance {
    pub(crate) fn new(time: Duration, threads: usize, seed: u64, stop: CancellationToken) -> Self {
        Self { began: Instant::now(), time, threads, seed, stop, steps: None }
    }

    /// The time that is left, which is none once the run has been told to stop.
    pub fn remaining(&self) -> Duration {
        if self.stop.is_cancelled() { Duration::ZERO } else { self.time.saturating_sub(self.began.elapsed()) }
    }

    /// A part that begins now, and lasts this share of the whole time, or what is left if that is less.
    #[must_use]
    pub fn part(&self, share: f64) -> Self {
        let time = Duration::try_from_secs_f64(share * self.time.as_secs_f64()).unwrap_or(self.time);
        Self { began: Instant::now(), time: time.min(self.remaining()), ..self.clone() }
    }
}
