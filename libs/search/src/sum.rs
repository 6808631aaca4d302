//! The one way in which ateam adds up a bound.
//!
//! A plain float sum may round either way, and a bound that rounds up is false. A [`SafeSum`]
//! has no comparison and no conversion to a float but those that say which way they err.
//!
//! ```
//! use ateam_search::SafeSum;
//!
//! let sum = SafeSum::from(1e15) + 0.01 - 1e15;
//! assert!(sum.lower() <= 0.01 && 0.01 <= sum.upper());
//! assert_eq!((sum.nearest(), 1e15 + 0.01 - 1e15), (0.01, 0.0));
//! ```

use std::ops::{Add, AddAssign, Neg, Sub, SubAssign};

/// A sum that carries what rounding took from it.
///
/// The exact sum lies within `doubt` of `high + low`. While every addition is exact, as with
/// whole numbers below 2^53, `low` and `doubt` stay zero and nothing is given away.
#[derive(Debug, Clone, Copy, Default)]
pub struct SafeSum {
    high: f64,
    low: f64,
    doubt: f64,
}

/// The rounded sum, and exactly what the rounding dropped (Knuth's two-sum).
#[inline]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let from_b = sum - a;
    let dropped = (a - (sum - from_b)) + (b - from_b);
    (sum, if sum.is_finite() { dropped } else { 0.0 })
}

impl SafeSum {
    /// The empty sum.
    pub const ZERO: Self = Self { high: 0.0, low: 0.0, doubt: 0.0 };

    /// The product of two floats.
    #[inline]
    pub fn product(a: f64, b: f64) -> Self {
        let high = a * b;
        // Nearly every coefficient is 1 or -1, and a fused multiply may be a library call.
        let is_exact = b.abs() == 1.0 || !high.is_finite();
        Self { high, low: if is_exact { 0.0 } else { a.mul_add(b, -high) }, doubt: 0.0 }
    }

    /// What a plain float sum of `terms` terms came to, when their sizes add up to at most
    /// `magnitude`. This is the cheap and rough way in, for hot loops.
    #[inline]
    pub fn rounded(value: f64, terms: usize, magnitude: f64) -> Self {
        // Each addition errs by at most half an epsilon of a partial sum.
        Self { high: value, low: 0.0, doubt: f64::EPSILON * terms as f64 * magnitude }
    }

    /// The exact sum is at least this.
    #[inline]
    pub fn lower(self) -> f64 {
        if self.low == 0.0 && self.doubt == 0.0 || !self.high.is_finite() {
            return self.high;
        }
        let (sum, dropped) = two_sum(self.high, (self.low - self.doubt).next_down());
        if dropped < 0.0 { sum.next_down() } else { sum }
    }

    /// The exact sum is at most this.
    #[inline]
    pub fn upper(self) -> f64 {
        -(-self).lower()
    }

    /// The float nearest the exact sum: for the cost of a solution, never for a bound.
    #[inline]
    pub fn nearest(self) -> f64 {
        self.high + self.low
    }

    /// Whether the exact sum is certainly above `limit`.
    #[inline]
    pub fn exceeds(self, limit: impl Into<Self>) -> bool {
        let limit = limit.into();
        if !self.high.is_finite() || !limit.high.is_finite() {
            return self.high > limit.high;
        }
        (self - limit).lower() > 0.0
    }

    /// A float so far below the exact sum that a plain float sum of up to `terms` such floats is
    /// still a lower bound. Kernels that pick a cheapest subset can then work on plain floats.
    #[inline]
    pub fn shaded(self, terms: usize) -> f64 {
        let lower = self.lower();
        Self::rounded(lower, terms + 1, lower.abs()).lower()
    }
}

impl From<f64> for SafeSum {
    #[inline]
    fn from(high: f64) -> Self {
        Self { high, low: 0.0, doubt: 0.0 }
    }
}

impl<T: Into<SafeSum>> Add<T> for SafeSum {
    type Output = Self;

    #[inline]
    fn add(self, other: T) -> Self {
        let other = other.into();
        let (high, dropped) = two_sum(self.high, other.high);
        // Only the two additions that make `low` can round.
        let rounding = f64::EPSILON * (self.low.abs() + other.low.abs() + dropped.abs()) * 2.0;
        Self { high, low: self.low + other.low + dropped, doubt: self.doubt + other.doubt + rounding }
    }
}

impl<T: Into<SafeSum>> Sub<T> for SafeSum {
    type Output = Self;

    #[inline]
    fn sub(self, other: T) -> Self {
        self.add(-other.into())
    }
}

impl Neg for SafeSum {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low, doubt: self.doubt }
    }
}

impl<T: Into<SafeSum>> AddAssign<T> for SafeSum {
    #[inline]
    fn add_assign(&mut self, other: T) {
        *self = *self + other;
    }
}

impl<T: Into<SafeSum>> SubAssign<T> for SafeSum {
    #[inline]
    fn sub_assign(&mut self, other: T) {
        *self = *self - other;
    }
}

impl<T: Into<SafeSum>> std::iter::Sum<T> for SafeSum {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::SafeSum;

    /// Terms are multiples of 2^-20, so that this makes each a whole number.
    const SCALE: f64 = (1 << 20) as f64;

    fn term() -> impl Strategy<Value = f64> {
        (any::<i32>(), 0..60).prop_map(|(digits, shift)| f64::from(digits) * 2_f64.powi(shift) / SCALE)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn the_exact_sum_is_enclosed(terms in prop::collection::vec((term(), -9..9_i32), 0..40)) {
            let terms: Vec<(f64, i32)> = terms;
            let exact: i128 = terms.iter().map(|&(term, factor)| (term * SCALE) as i128 * i128::from(factor)).sum();
            let products = || terms.iter().map(|&(term, factor)| SafeSum::product(term, factor.into()));
            let sum: SafeSum = products().sum();
            prop_assert!((sum.lower() * SCALE).ceil() as i128 <= exact && exact <= (sum.upper() * SCALE).floor() as i128);
            let shaded: f64 = products().map(|product| product.shaded(terms.len())).sum();
            prop_assert!((shaded * SCALE).ceil() as i128 <= exact);
        }
    }

    #[test]
    fn whole_numbers_lose_nothing_and_infinities_compare() {
        let sum: SafeSum = [4e15, 1.0, -3.0].into_iter().sum();
        assert_eq!((sum.lower(), sum.upper()), (4e15 - 2.0, 4e15 - 2.0));
        assert!((sum + f64::INFINITY).exceeds(1e300) && !sum.exceeds(f64::INFINITY));
    }
}
