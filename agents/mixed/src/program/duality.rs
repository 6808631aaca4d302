//! What multipliers and rays prove, whoever found them.

use ateam_search::SafeSum;

use super::{Change, LOWER, Program, UPPER, USEFUL, WAY};

/// A sum this small beside its terms is taken for 0 where nothing else would let it prove anything. No float makes a
/// free variable's reduced cost exactly 0. So a proof holds for numbers that differ from the user's by this share.
pub(crate) const ROUNDING: f64 = 1e-12;
/// Times a bound beyond this, the rounding of a reduced cost would spoil the bound, so it counts as no bound.
pub(crate) const WIDE: f64 = 1e5;

/// The Lagrangian bound of some multipliers.
#[derive(Debug, Clone, Default)]
pub struct Pricing {
    /// No solution within the variables' bounds costs less.
    pub bound: f64,
    /// For each variable, the least that the bound rises by for each unit that it leaves its cheaper bound. The sign
    /// is that of its reduced cost.
    pub reduced_costs: Vec<f64>,
    sizes: Vec<f64>,
}

impl Program {
    /// Prices a multiplier for each row, within some bounds. One whose row has no limit on its side counts as 0.
    ///
    /// Each solution costs at least its cost less the multiples of its rows' slacks, and that is least with each
    /// variable at one of its bounds. With a `weight` of 0 on the costs, a bound above 0 shows that there is none.
    pub fn price(&self, multipliers: &[f64], weight: f64, bounds: &[[f64; 2]], pricing: &mut Pricing) {
        let Pricing { reduced_costs, sizes, .. } = pricing;
        reduced_costs.clear();
        reduced_costs.extend(self.costs.iter().map(|cost| weight * cost));
        sizes.clear();
        sizes.extend(reduced_costs.iter().map(|cost| cost.abs()));
        let (mut bound, mut size) = (SafeSum::from(weight * self.constant), 0.0);
        for (((row, limits), doubt), &multiplier) in
            self.rows.lines().zip(&self.limits).zip(&self.doubts).zip(multipliers)
        {
            let limit = limits[if multiplier > 0.0 { LOWER } else { UPPER }];
            if multiplier == 0.0 || limit.is_infinite() {
                continue;
            }
            bound += multiplier * limit - multiplier.abs() * doubt;
            size += (multiplier * limit).abs();
            for &(column, value) in row {
                reduced_costs[column as usize] -= multiplier * value;
                sizes[column as usize] += (multiplier * value).abs();
            }
        }
        let columns = reduced_costs.iter_mut().zip(&*sizes).zip(bounds).zip(self.columns.lines());
        for (((cost, &own_size), &[lower, upper]), column) in columns {
            let error = f64::EPSILON * (column.len() + 1) as f64 * own_size;
            let is_wide = lower.abs().max(upper.abs()) > WIDE;
            if own_size == 0.0 || is_wide && cost.abs() <= error.max(ROUNDING * own_size) {
                *cost = 0.0;
                continue;
            }
            let cheaper = if *cost > 0.0 { lower } else { upper };
            let (term, doubt) = match cost.abs() > error {
                true if cheaper == 0.0 => (0.0, 0.0),
                true => (*cost * cheaper, error * cheaper.abs()),
                false => (0.0, 2.0 * error * lower.abs().max(upper.abs())),
            };
            if term != 0.0 || doubt != 0.0 {
                bound += term - doubt;
                size += term.abs();
            }
            *cost = (cost.abs() - error).max(0.0).copysign(*cost);
        }
        // Each term has been rounded at most twice on its way into the sum.
        let bound = (bound - 2.0 * f64::EPSILON * size).lower();
        pricing.bound = if bound < f64::INFINITY { bound } else { f64::NEG_INFINITY };
    }

    /// Some bounds, without the values at which these multipliers show that the cost passes `cutoff`.
    pub fn narrowed(&self, bounds: &[[f64; 2]], multipliers: &[f64], cutoff: f64) -> Vec<[f64; 2]> {
        let (mut narrowed, mut pricing) = (bounds.to_vec(), Pricing::default());
        if cutoff.is_finite() {
            self.price(multipliers, 1.0, bounds, &mut pricing);
            for (column, &cost) in pricing.reduced_costs.iter().enumerate() {
                if let Some(change) = self.limit_by_cost(column, bounds[column], cost, cutoff - pricing.bound) {
                    narrowed[column][change.side] = change.value;
                }
            }
        }
        narrowed
    }

    /// A variable cannot leave its cheaper bound by more than its reduced cost leaves room for.
    #[inline]
    pub fn limit_by_cost(&self, column: usize, [lower, upper]: [f64; 2], cost: f64, room: f64) -> Option<Change> {
        /// Well above the rounding of the room, and of the bound that follows.
        const MARGIN: f64 = 1e-9;
        if cost == 0.0 || cost.abs() * (upper - lower) <= room {
            return None;
        }
        let (side, near) = if cost > 0.0 { (UPPER, lower) } else { (LOWER, upper) };
        let length = room.max(0.0) / cost.abs() * (1.0 + MARGIN);
        let value =
            near + WAY[side] * if self.is_integer[column] { length.floor() } else { length + MARGIN * near.abs() };
        Some(Change::new(column, side, value))
            .filter(|change| value.abs() < USEFUL && change.excess([lower, upper][side]) > 0.0)
    }

    /// Whether a solution can move along a ray without end, and get cheaper all the way.
    ///
    /// The model's numbers are rational, so some multiple of the ray keeps the whole variables whole.
    pub fn is_endless(&self, values: &[f64], ray: &[f64]) -> bool {
        let slope = |terms: &mut dyn Iterator<Item = f64>| {
            let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
            if f64::abs(sum) <= ROUNDING * size { 0.0 } else { sum }
        };
        let is_open = |slope: f64, limits: &[f64; 2]| slope == 0.0 || limits[usize::from(slope > 0.0)].is_infinite();
        let row_slope =
            |row: &[(u32, f64)]| slope(&mut row.iter().map(|&(column, value)| value * ray[column as usize]));
        ray.len() == self.costs.len()
            && ray.iter().zip(&self.bounds).all(|(&way, bounds)| way.abs() < 1e100 && is_open(way, bounds))
            && self.rows.lines().zip(&self.limits).all(|(row, limits)| is_open(row_slope(row), limits))
            && self.switches.iter().all(|switch| {
                values[switch.binary as usize] != f64::from(switch.on)
                    || WAY[switch.then.side] * ray[switch.then.column as usize] <= 0.0
            })
            && slope(&mut self.costs.iter().zip(ray).map(|(cost, way)| cost * way)) < 0.0
    }
}
