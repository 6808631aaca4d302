//! The step between possible objective values, which lets bounds round up.

use serde::{Deserialize, Serialize};

/// Relative difference below which two objectives with no common step count as equal.
const TOLERANCE: f64 = 1e-9;

/// A number of which every objective value is a multiple, when there is one.
///
/// ```
/// use ateam::Granularity;
///
/// assert_eq!(Granularity::of([200.0, 500.0]).round_up(601.0), 700.0);
/// assert_eq!(Granularity::of([0.25, 1.5]).round_up(1.3), 1.5);
/// assert_eq!(Granularity::WHOLE.round_up(7.000_000_001), 7.0);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Granularity {
    /// The step is `units / scale`; zero units mean that there is none.
    units: u64,
    scale: f64,
}

impl Granularity {
    /// Objectives are whole numbers.
    pub const WHOLE: Self = Self { units: 1, scale: 1.0 };
    /// Objectives may be any real number.
    pub const NONE: Self = Self { units: 0, scale: 1.0 };

    /// The greatest common step of `costs`, looking as far as six decimals.
    pub fn of(costs: impl IntoIterator<Item = f64>) -> Self {
        let (mut units, mut scale) = (0_u64, 1.0);
        for cost in costs.into_iter().map(f64::abs) {
            while (cost * scale).round() / scale != cost {
                if scale >= 1e6 {
                    return Self::NONE;
                }
                (units, scale) = (units.saturating_mul(10), scale * 10.0);
            }
            if cost * scale > 1e15 || units as f64 > 1e15 {
                return Self::NONE;
            }
            let mut other = (cost * scale).round() as u64;
            while other != 0 && units != 1 {
                (units, other) = (other, units % other);
            }
        }
        Self { units: units.max(1), scale }
    }

    /// The step, or zero.
    pub fn step(self) -> f64 {
        self.units as f64 / self.scale
    }

    /// The least possible objective at or above `bound`, allowing for float error in the bound.
    pub fn round_up(self, bound: f64) -> f64 {
        if self.units == 0 || !bound.is_finite() {
            return bound;
        }
        self.multiple(((bound - self.guard(bound)) / self.step()).ceil())
    }

    /// Removes the float error from a sum of costs.
    pub fn tidy(self, objective: f64) -> f64 {
        if self.units == 0 || !objective.is_finite() {
            return objective + 0.0;
        }
        self.multiple((objective / self.step()).round())
    }

    /// The value that a bound must exceed to show that nothing is cheaper than `incumbent`.
    /// A solution is an improvement exactly when its cost does not exceed it.
    pub fn cutoff(self, incumbent: f64) -> f64 {
        if !incumbent.is_finite() {
            incumbent
        } else if self.units == 0 {
            incumbent - TOLERANCE * incumbent.abs().max(f64::MIN_POSITIVE / TOLERANCE)
        } else {
            incumbent - self.step() + self.guard(incumbent)
        }
    }

    fn guard(self, value: f64) -> f64 {
        (1e-6 * self.step() + 1e-11 * value.abs()).min(0.5 * self.step())
    }

    fn multiple(self, steps: f64) -> f64 {
        // Adding zero turns -0 into 0.
        steps * self.units as f64 / self.scale + 0.0
    }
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
        for granularity in [Granularity::WHOLE, Granularity::NONE] {
            for incumbent in [-5.0, 0.0, 12.0] {
                let cutoff = granularity.cutoff(incumbent);
                assert!(incumbent - 1.0 <= cutoff && cutoff < incumbent);
            }
        }
    }
}
