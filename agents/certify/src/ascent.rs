//! Finds a part's multipliers in floats, and then says exactly what they prove as whole numbers.

use ateam::Proof;
use ateam_search::ascent::{Ascent, Oracle, Pace};
use ateam_search::sparse::{pick, sum_at};

use crate::part::Part;

/// Rounding the multipliers costs the bound less than one part in this many of a unit.
const PRECISION: f64 = 128.0;
/// Products stay below this, so that their sums fit a wide integer.
const LARGEST_PRODUCT: f64 = 1e30;
/// Steps aim this share beyond the cutoff, or half a unit, so that they do not vanish just short of it.
const OVERSHOOT: f64 = 0.002;
/// With no solution known, the bound is guessed to be able to rise by this share.
const BLIND_GAP: f64 = 0.1;
/// An estimate must pass a cost by this much, to do so still when its multipliers are rounded.
const ROUNDING_MARGIN: f64 = 0.02;

pub(crate) struct PartOracle {
    /// Absent if they are all 1, which is the usual case and much quicker.
    entries: Option<Vec<f64>>,
    /// The subproblem's solution.
    taken: Vec<u32>,
    /// The variables at 1 of the cheapest subproblem's solution that met every row, and its cost.
    pub solution: Option<(i64, Vec<u32>)>,
}

/// A sum of rows, against the costs times `weight`.
pub(crate) struct Combination {
    pub weight: i128,
    pub multipliers: Vec<i128>,
    /// For each variable, its cost times the weight, less its entry in the sum.
    pub reduced_costs: Vec<i128>,
    /// No solution of the part costs less than this over the weight.
    pub bound: i128,
}

impl PartOracle {
    /// Each row weighs as if its greatest entry were 1.
    pub fn ascent(part: &Part, prices: Vec<f64>, pace: Pace) -> Ascent<Self> {
        let mut oracle = Self { entries: None, taken: Vec::new(), solution: None };
        if part.coefficients.iter().all(|&entry| entry == 1) {
            return Ascent::new(oracle, prices, 0, pace);
        }
        let all = || (0..part.variables.len()).flat_map(|variable| part.column(variable));
        let mut scales = vec![1.0; part.rows.len()];
        for (row, entry) in all() {
            scales[row] = f64::min(scales[row], 1.0 / entry.abs() as f64);
        }
        oracle.entries = Some(all().map(|(_, entry)| entry as f64).collect());
        Ascent::scaled(oracle, prices, scales, 0, pace)
    }
}

/// One step toward the proof's cutoff. Returns whether nothing is left to gain.
pub(crate) fn climb(ascent: &mut Ascent<PartOracle>, part: &Part, proof: &Proof) -> bool {
    let cutoff = proof.cutoff().map(|(cutoff, _)| cutoff as f64);
    ascent.iterate(part, cutoff.unwrap_or(f64::INFINITY));
    part.rows.is_empty() || ascent.estimate() > cutoff.unwrap_or_else(|| part.ceiling() as f64) + ROUNDING_MARGIN
}

impl Oracle for PartOracle {
    type Problem = Part;

    const LEAST_STEP: f64 = 1e-3;

    fn solve(&mut self, part: &Part, prices: &mut [f64], subgradient: &mut [f64]) -> (f64, usize) {
        for (slope, &need) in subgradient.iter_mut().zip(&part.needs) {
            *slope = need as f64;
        }
        let mut value = part.fixed_cost as f64 + prices.iter().zip(&*subgradient).map(|(a, b)| a * b).sum::<f64>();
        self.taken.clear();
        for (variable, rows) in part.columns.iter().enumerate() {
            let entries = self.entries.as_ref().map(|entries| &entries[part.span(variable)]);
            let paid = match entries {
                Some(entries) => rows.iter().zip(entries).map(|(&row, entry)| prices[row as usize] * entry).sum(),
                None => sum_at(prices, rows),
            };
            if (part.costs[variable] as f64) < paid {
                value += part.costs[variable] as f64 - paid;
                self.taken.push(variable as u32);
                for (place, &row) in rows.iter().enumerate() {
                    subgradient[row as usize] -= entries.map_or(1.0, |entries| entries[place]);
                }
            }
        }
        if subgradient.iter().all(|&slope| slope <= 0.0) {
            let cost = part.fixed_cost + self.taken.iter().map(|&variable| part.costs[variable as usize]).sum::<i64>();
            if self.solution.as_ref().is_none_or(|best| cost < best.0) {
                self.solution = Some((cost, [pick(&part.variables, &self.taken), part.ones.clone()].concat()));
            }
        }
        (value, part.size())
    }

    fn gap(&self, _: &Part, reached: f64, cutoff: f64) -> f64 {
        match cutoff.is_finite() {
            true => (cutoff - reached + (OVERSHOOT * cutoff.abs()).max(0.5)).max(0.5),
            false => BLIND_GAP * reached.abs().max(10.0),
        }
    }

    fn variables(&self, part: &Part) -> usize {
        part.variables.len()
    }

    fn add_solution(&self, weight: f64, average: &mut [f64]) {
        for &variable in &self.taken {
            average[variable as usize] += weight;
        }
    }
}

impl Combination {
    /// Any multipliers from 0 up give a true bound, so rounding them can only weaken it.
    pub fn of(part: &Part, prices: &[f64]) -> Self {
        let size: f64 = part.coefficients.iter().chain(&part.needs).map(|entry| entry.abs() as f64).sum();
        let costs: f64 = part.costs.iter().chain([&part.fixed_cost]).map(|cost| cost.abs() as f64).sum();
        let weight = (PRECISION * size).min(LARGEST_PRODUCT / costs).max(1.0).log2().ceil().exp2();
        let whole = |price: f64| (price * weight).round().min(LARGEST_PRODUCT * 1e6 / size.max(1.0)) as i128;
        let multipliers: Vec<i128> = prices.iter().copied().map(whole).collect();
        let weight = weight as i128;
        let reduced_cost = |variable: usize| {
            let paid: i128 = part.column(variable).map(|(row, entry)| multipliers[row] * i128::from(entry)).sum();
            weight * i128::from(part.costs[variable]) - paid
        };
        let reduced_costs: Vec<i128> = (0..part.variables.len()).map(reduced_cost).collect();
        let income: i128 =
            multipliers.iter().zip(&part.needs).map(|(multiplier, &need)| multiplier * i128::from(need)).sum();
        let bound =
            weight * i128::from(part.fixed_cost) + income + reduced_costs.iter().map(|&cost| cost.min(0)).sum::<i128>();
        Self { weight, multipliers, reduced_costs, bound }
    }

    /// The start of the rule that adds up the rows, on top of a first constraint.
    pub fn rule(&self, part: &Part, first: &str) -> String {
        use std::fmt::Write;
        let mut rule = format!("pol {first}");
        for (row, multiplier) in part.rows.iter().zip(&self.multipliers).filter(|(_, multiplier)| **multiplier > 0) {
            let _ = write!(rule, " {row} {multiplier} * +");
        }
        rule
    }
}
