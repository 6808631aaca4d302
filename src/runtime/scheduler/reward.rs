//! What an improvement earns for those who had a hand in it.

use parking_lot::Mutex;

use super::tuning::*;

/// For a better bound, which has closed this share of the gap.
pub(crate) fn for_bound(closed: f64) -> f64 {
    (closed / GAP_PER_REWARD).min(1.0)
}

/// How much a better solution has lately taken off the gap. That, and not the gap, is the measure of
/// the next one, as much of a gap is often the bound's fault.
#[derive(Default)]
pub(crate) struct UsualGain(Mutex<Option<f64>>);

impl UsualGain {
    /// For a solution that is better by `gain`, which is infinite for the first.
    pub fn reward(&self, gain: f64) -> f64 {
        if !gain.is_normal() {
            return 1.0;
        }
        let mut usual = self.0.lock();
        let usual = usual.get_or_insert(gain);
        let ratio = gain / *usual;
        *usual *= ratio.powf(LATEST_GAIN);
        ratio.powf(GAIN_POWER).clamp(1.0 / MOST_REWARD, MOST_REWARD)
    }
}

#[test]
fn a_larger_gain_earns_more_whatever_the_unit() {
    let rewards = |unit: f64| {
        let usual = UsualGain::default();
        [f64::INFINITY, 8.0, 8.0, 32.0, 1.0].map(|gain| usual.reward(gain * unit))
    };
    let [first, second, same, large, small] = rewards(1.0);
    assert!([first, second, same] == [1.0; 3] && large > 1.5 && small < 0.5);
    assert_eq!(rewards(1024.0), rewards(1.0));
}
