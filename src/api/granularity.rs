//! The step between possible objective values, which lets bounds round up.

use serde::{Deserialize, Serialize};

/// Relative difference below which two objectives with no common step count as equal.
const TOLERANCE: f64 = 1e-9;
/// But they must also agree to this share of the least cost, or one huge cost would hide the rest.
const SHARE_OF_LEAST_COST: f64 = 1e-4;
/// With continuous variables, an objective is the result of an LP, and is good to this share of itself or of the least cost.
const CONTINUOUS_TOLERANCE: f64 = 1e-7;
/// Beside a tiny cost it must agree more closely, but no LP gets closer than this.
const FINEST_TOLERANCE: f64 = 1e-10;
/// A solution that uses the tolerance of its rows may lie about this far below a true bound.
const ROW_TOLERANCE: f64 = 1e-6;
const MOST_DECIMALS: u32 = 6;
/// Beyond this many steps, dividing by the step is too rough to find the nearest multiple.
const MOST_STEPS: f64 = (1_u64 << 50) as f64;

/// A number of which every objective value is a multiple, when there is one.
///
/// ```
/// use ateam::Granularity;
///
/// assert_eq!(Granularity::of([200.0, 500.0]).round_up(601.0), 700.0);
/// assert_eq!(Granularity::of([0.25, 1.5]).round_up(1.3), 1.5);
/// assert_eq!(Granularity::WHOLE.round_up(7.000_000_001), 7.0);
/// ```
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Granularity {
    /// The step is `units / scale`; zero units mean that there is none.
    units: u64,
    scale: f64,
    /// With a step: how far a sum of the costs as floats can be from the decimals they stand for.
    #[serde(default)]
    noise: f64,
    /// With none: the size of the least cost that is not zero, if that is known.
    #[serde(default)]
    least_cost: Option<f64>,
    /// Whether objectives come from continuous variables. The serde form of older instances has no such field.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    is_continuous: bool,
}

/// Two are equal when they have the same step.
impl PartialEq for Granularity {
    fn eq(&self, other: &Self) -> bool {
        self.step() == other.step()
    }
}

/// A cost as a whole number and its count of decimals, if it has few enough.
fn decimal(cost: f64) -> Option<(u128, u32)> {
    (0..=MOST_DECIMALS).find_map(|decimals| {
        let scale = f64::from(10_u32.pow(decimals));
        let digits = (cost * scale).round();
        (digits / scale == cost && digits <= 4.0 * MOST_STEPS).then_some((digits as u128, decimals))
    })
}

impl Granularity {
    /// Objectives are whole numbers.
    pub const WHOLE: Self = Self { units: 1, ..Self::NONE };
    /// Objectives may be any real number.
    pub const NONE: Self = Self { units: 0, scale: 1.0, noise: 0.0, least_cost: None, is_continuous: false };

    /// The greatest common step of `costs`, looking as far as six decimals.
    pub fn of(costs: impl IntoIterator<Item = f64>) -> Self {
        let mut common = Some((0_u128, 0));
        let mut noise = 0.0;
        let mut least_cost = f64::INFINITY;
        for cost in costs.into_iter().map(f64::abs).filter(|&cost| cost != 0.0) {
            least_cost = least_cost.min(cost);
            // A cast, as `fract` is a library call on baseline x86-64.
            let is_whole = cost as u64 as f64 == cost;
            if !is_whole {
                noise += f64::EPSILON * cost;
            } else if matches!(common, Some((1, _))) {
                continue;
            }
            common = common.and_then(|common| Some(common_step(common, decimal(cost)?)));
        }
        let stepless = Self { least_cost: Some(least_cost).filter(|cost| cost.is_finite()), ..Self::NONE };
        let Some((units, decimals)) = common else { return stepless };
        let stepped = Self { units: units.max(1) as u64, scale: 10_u32.pow(decimals).into(), noise, ..Self::NONE };
        // Noise of a quarter step could carry a sum to the wrong multiple.
        if 4.0 * noise < stepped.step() { stepped } else { stepless }
    }

    /// For an objective with these costs, some of which are on continuous variables. It has no step, and values
    /// count as equal if they differ by less than 1e-7 of themselves.
    pub fn continuous(costs: impl IntoIterator<Item = f64>) -> Self {
        let least_cost = costs.into_iter().map(f64::abs).filter(|&cost| cost != 0.0).reduce(f64::min);
        Self { least_cost, is_continuous: true, ..Self::NONE }
    }

    /// The step, or zero.
    pub fn step(self) -> f64 {
        self.units as f64 / self.scale
    }

    /// The least possible objective at or above `bound`, allowing for float error in the bound.
    pub fn round_up(self, bound: f64) -> f64 {
        if !self.resolves(bound) {
            return bound;
        }
        self.multiple(((bound - self.guard(bound)) / self.step()).ceil())
    }

    /// Removes the float error from a sum of costs.
    pub fn tidy(self, objective: f64) -> f64 {
        if !self.resolves(objective) {
            return objective + 0.0;
        }
        self.multiple((objective / self.step()).round())
    }

    /// Like [`tidy`](Self::tidy), for a value that need not be a multiple: one that is not stays as it is.
    pub(crate) fn tidy_if_near(self, objective: f64) -> f64 {
        Some(self.tidy(objective)).filter(|tidy| (tidy - objective).abs() <= self.guard(objective)).unwrap_or(objective)
    }

    /// The value that a bound must exceed to show that nothing is cheaper than `incumbent`.
    /// A solution is an improvement exactly when its cost does not exceed it.
    pub fn cutoff(self, incumbent: f64) -> f64 {
        if !incumbent.is_finite() {
            return incumbent;
        }
        // The gain may be too small to show in a float of this size.
        (incumbent - self.least_gain(incumbent)).min(incumbent.next_down())
    }

    /// By how much a cost must lie below `incumbent` to be an improvement.
    pub fn least_gain(self, incumbent: f64) -> f64 {
        if self.units > 0 {
            return self.step() - self.guard(incumbent);
        }
        if self.is_continuous {
            let (size, least_cost) = (incumbent.abs(), self.least_cost.unwrap_or(1.0));
            let relative = (SHARE_OF_LEAST_COST * least_cost).min(CONTINUOUS_TOLERANCE * size);
            return relative.max(FINEST_TOLERANCE * size).max(CONTINUOUS_TOLERANCE * least_cost.min(1.0));
        }
        let relative = (TOLERANCE * incumbent.abs()).max(f64::MIN_POSITIVE);
        self.least_cost.map_or(relative, |cost| relative.min(SHARE_OF_LEAST_COST * cost))
    }

    /// Whether a bound lies above a cost by more than float error and the rows' tolerance explain.
    pub(crate) fn contradicts(self, bound: f64, cost: f64) -> bool {
        bound > cost + if self.is_continuous { ROW_TOLERANCE } else { TOLERANCE } * (1.0 + cost.abs())
    }

    fn resolves(self, value: f64) -> bool {
        value.abs() < MOST_STEPS * self.step()
    }

    /// Bounds of outside agents may be plain float sums, which this covers unless they cancel.
    /// Half a step is always enough, as the exact value is a multiple.
    fn guard(self, value: f64) -> f64 {
        (1e-6 * self.step() + 1e-11 * value.abs() + self.noise).min(0.5 * self.step())
    }

    fn multiple(self, steps: f64) -> f64 {
        // Adding zero turns -0 into 0.
        steps * self.units as f64 / self.scale + 0.0
    }
}

/// The greatest common divisor of two decimals.
fn common_step(a: (u128, u32), b: (u128, u32)) -> (u128, u32) {
    let decimals = a.1.max(b.1);
    let [mut units, mut other] = [a, b].map(|(digits, own)| digits * 10_u128.pow(decimals - own));
    while other != 0 && units != 1 {
        (units, other) = (other, units % other);
    }
    (units, decimals)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_common_step() {
        assert_eq!(Granularity::of([6.0, -9.0, 0.0]).step(), 3.0);
        assert_eq!(Granularity::of([2.0, 0.1, 0.35]).step(), 0.05);
        assert_eq!(Granularity::of([1.0, 1.0 / 3.0]), Granularity::NONE);
        assert_eq!(Granularity::of([1.0, 1e-9]), Granularity::NONE);
    }

    #[test]
    fn tidies_decimal_sums() {
        assert_eq!(Granularity::of([0.1, 0.2]).tidy(0.1 + 0.2), 0.3);
    }

    #[test]
    fn the_cutoff_separates_improvements_from_ties() {
        for granularity in [Granularity::WHOLE, Granularity::NONE, Granularity::continuous([3.0])] {
            for incumbent in [-5.0, 0.0, 12.0] {
                let cutoff = granularity.cutoff(incumbent);
                assert!(incumbent - 1.0 <= cutoff && cutoff < incumbent);
            }
        }
        let huge = 2_f64.powi(52) + 2.0;
        assert_eq!(Granularity::WHOLE.cutoff(huge), huge - 1.0);
    }

    #[test]
    fn one_huge_cost_hides_no_small_one() {
        assert_eq!(Granularity::of([3.0, 1e12, 0.000_001]).step(), 0.000_001);
        assert!(Granularity::of([1.0 / 3.0, 1e12]).cutoff(1e12) > 1e12 - 0.01);
        assert!(Granularity::continuous([1.0, 1e9]).cutoff(1e9) > 1e9 - 0.5);
    }
}
