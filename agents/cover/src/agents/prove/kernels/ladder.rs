//! Iterative deepening: how a depth-first search proves a bound before it can prove the optimum.
//!
//! A search that finds no solution up to some cost, its *rung*, has proved a bound. Its work grows
//! about exponentially with the rung, so the lower rungs together cost less than the last.

use serde::{Deserialize, Serialize};

/// Each rung is placed to take this many times the work of the one before.
const GROWTH: f64 = 3.0;
/// It goes straight to the top if that should take at most this many times the last rung's work.
/// The lower rungs then add about a quarter to a proof.
const LEAP: f64 = 20.0;
/// A rung that takes less than this, a few milliseconds, says nothing about the next ones.
const TELLING_WORK: f64 = 3e6;

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Ladder {
    /// The last two rungs that were searched to the end, each with its work.
    earlier: Option<(f64, f64)>,
    last: Option<(f64, f64)>,
}

impl Ladder {
    pub fn climbed(&mut self, rung: f64, work: usize) {
        self.earlier = self.last.replace((rung, work.max(1) as f64));
    }

    /// The next rung: at least `bound`, at most `top`, and at least `stride` above the last.
    pub fn next(&self, bound: f64, top: f64, stride: f64) -> f64 {
        let rung = match (self.earlier, self.last) {
            (Some((lower, lower_work)), Some((upper, upper_work))) if upper_work > TELLING_WORK => {
                // One lucky rung must not lead to a leap, so strides at most double.
                let growth = (upper_work / lower_work).max(GROWTH.sqrt());
                let rise = |factor: f64| (upper - lower) * factor.ln() / growth.ln();
                if upper + rise(LEAP) >= top { top } else { upper + rise(GROWTH).max(stride) }
            }
            (_, Some((upper, _))) => upper + stride,
            _ => bound,
        };
        rung.max(bound).min(top)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lower_rungs_cost_less_than_the_top() {
        let work = |rung: f64| 1.5_f64.powf(rung) as usize;
        let mut ladder = Ladder::default();
        let mut rungs = vec![ladder.next(10.0, 50.0, 1.0)];
        while let Some(&rung) = rungs.last().filter(|&&rung| rung < 50.0) {
            ladder.climbed(rung, work(rung));
            rungs.push(ladder.next(rung, 50.0, 1.0));
        }
        let total: usize = rungs.iter().copied().map(work).sum();
        assert!(rungs.len() > 5 && (total as f64) < 1.3 * work(50.0) as f64, "{rungs:?}");
    }
}
