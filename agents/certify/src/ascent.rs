//! Finds a part's multipliers in floats, and then says exactly what they prove as whole numbers.

use ateam::Proof;
use ateam_search::ascent::{Pace, Volume};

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

pub(crate) struct Ascent {
    volume: Volume,
    /// Each row over its greatest entry, so that all weigh alike. Multipliers are for rows in that form.
    scales: Vec<f64>,
    /// Absent if they are all 1, which is the usual case and much quicker.
    entries: Option<Vec<f64>>,
    subgradient: Vec<f64>,
    /// The estimate of the LP's solution.
    pub average: Vec<f64>,
    /// The variables at 1 of the cheapest subproblem's solution that met every row, and its cost.
    pub solution: Option<(i64, Vec<u32>)>,
    pub iterations: usize,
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

impl Ascent {
    /// `prices` are for the rows as they stand.
    pub fn new(part: &Part, prices: &[f64], pace: Pace) -> Self {
        let mut scales = vec![1.0; part.rows.len()];
        let mut entries = None;
        if part.coefficients.iter().any(|&entry| entry != 1) {
            let all = || (0..part.variables.len()).flat_map(|variable| part.column(variable));
            all().for_each(|(row, entry)| scales[row] = f64::max(scales[row], entry.abs() as f64));
            entries = Some(all().map(|(row, entry)| entry as f64 / scales[row]).collect());
        }
        let mut volume = Volume::new(prices.iter().zip(&scales).map(|(price, scale)| price * scale).collect(), 0);
        volume.set_pace(pace);
        let average = vec![0.0; part.variables.len()];
        Self { volume, subgradient: scales.clone(), scales, entries, average, solution: None, iterations: 0 }
    }

    /// The best bound so far as a plain float sum: good to steer by, and no proof.
    pub fn estimate(&self) -> f64 {
        self.volume.best()
    }

    pub fn step_size(&self) -> f64 {
        self.volume.pace().step
    }

    pub fn prices(&self) -> Vec<f64> {
        self.volume.centre().iter().zip(&self.scales).map(|(multiplier, scale)| multiplier / scale).collect()
    }

    /// One step toward the proof's cutoff. Returns whether nothing is left to gain.
    pub fn climb(&mut self, part: &Part, proof: &Proof) -> bool {
        let cutoff = proof.cutoff().map(|(cutoff, _)| cutoff as f64);
        let reached = if self.iterations == 0 { part.fixed_cost as f64 } else { self.estimate() };
        let gap = match cutoff {
            Some(cutoff) => cutoff - reached + (OVERSHOOT * cutoff.abs()).max(0.5),
            None => BLIND_GAP * reached.abs().max(10.0),
        };
        self.iterate(part, gap.max(0.5));
        part.rows.is_empty() || self.estimate() > cutoff.unwrap_or_else(|| part.ceiling() as f64) + ROUNDING_MARGIN
    }

    /// One step, which is sized as if the bound could rise by `gap`.
    fn iterate(&mut self, part: &Part, gap: f64) {
        let trial = self.volume.trial();
        for ((slope, &need), scale) in self.subgradient.iter_mut().zip(&part.needs).zip(&self.scales) {
            *slope = need as f64 / scale;
        }
        let mut value = part.fixed_cost as f64 + trial.iter().zip(&self.subgradient).map(|(a, b)| a * b).sum::<f64>();
        let mut taken = Vec::new();
        for (variable, rows) in part.columns.iter().enumerate() {
            let entries = self.entries.as_ref().map(|entries| &entries[part.span(variable)]);
            let paid = match entries {
                Some(entries) => rows.iter().zip(entries).map(|(&row, entry)| trial[row as usize] * entry).sum(),
                None => ateam_search::sparse::sum_at(trial, rows),
            };
            if (part.costs[variable] as f64) < paid {
                value += part.costs[variable] as f64 - paid;
                taken.push(variable as u32);
                for (place, &row) in rows.iter().enumerate() {
                    self.subgradient[row as usize] -= entries.map_or(1.0, |entries| entries[place]);
                }
            }
        }
        let blend = self.volume.advance(value, &self.subgradient, gap);
        // Flushed to zero, as denormal numbers are slow.
        self.average.iter_mut().for_each(|share| *share = if *share < 1e-9 { 0.0 } else { *share * (1.0 - blend) });
        taken.iter().for_each(|&variable| self.average[variable as usize] += blend);
        if self.subgradient.iter().all(|&slope| slope <= 1e-9) {
            let cost = part.fixed_cost + taken.iter().map(|&variable| part.costs[variable as usize]).sum::<i64>();
            if self.solution.as_ref().is_none_or(|best| cost < best.0) {
                self.solution =
                    Some((cost, [ateam_search::sparse::pick(&part.variables, &taken), part.ones.clone()].concat()));
            }
        }
        self.iterations += 1;
    }

    /// Any multipliers from 0 up give a true bound, so rounding them can only weaken it.
    pub fn combination(&self, part: &Part) -> Combination {
        let size: f64 = part.coefficients.iter().chain(&part.needs).map(|entry| entry.abs() as f64).sum();
        let costs: f64 = part.costs.iter().chain([&part.fixed_cost]).map(|cost| cost.abs() as f64).sum();
        let weight = (PRECISION * size).min(LARGEST_PRODUCT / costs).max(1.0).log2().ceil().exp2();
        let whole = |price: f64| (price * weight).round().min(LARGEST_PRODUCT * 1e6 / size.max(1.0)) as i128;
        let multipliers: Vec<i128> = self.prices().into_iter().map(whole).collect();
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
        Combination { weight, multipliers, reduced_costs, bound }
    }
}

impl Combination {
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
