//! Takes multipliers the last stretch to the LP's bound, where the volume algorithm stalls.
//!
//! It is the primal-dual hybrid gradient method (Chambolle and Pock) with their diagonal steps, in
//! Halpern's form with restarts (Lu and Yang).

use crate::part::Part;

/// Iterations between restarts.
const STRETCH: usize = 150;
/// It ends after this many stretches, or after a few in a row that gained less than a share of the bound.
const MOST_STRETCHES: usize = 100;
const FRUITLESS_STRETCHES: usize = 20;
const LEAST_GAIN: f64 = 2e-5;

pub(crate) struct Pdhg {
    /// The variables' levels, and then the rows' prices: now, and at the last restart.
    point: Vec<f64>,
    anchor: Vec<f64>,
    steps: Vec<f64>,
    pub prices: Vec<f64>,
    /// The bound of those prices as a plain float sum.
    pub estimate: f64,
    gained_at: (usize, f64),
    iterations: usize,
}

impl Pdhg {
    pub fn new(part: &Part, levels: &[f64], prices: Vec<f64>, estimate: f64) -> Self {
        let mut sizes = vec![0.0; levels.len() + prices.len()];
        for variable in 0..levels.len() {
            for (row, entry) in part.column(variable) {
                sizes[variable] += entry.abs() as f64;
                sizes[levels.len() + row] += entry.abs() as f64;
            }
        }
        let point = [levels, &prices].concat();
        let norm =
            |range: std::ops::Range<usize>| range.map(|at| sizes[at] * point[at] * point[at]).sum::<f64>().sqrt();
        // Each side moves in proportion to its own size.
        let balance = norm(levels.len()..point.len()).max(1e-9) / norm(0..levels.len()).max(1e-9);
        let step = |(at, size): (usize, &f64)| if at < levels.len() { 1.0 / balance } else { balance } / size.max(1.0);
        let steps = sizes.iter().enumerate().map(step).collect();
        Self { anchor: point.clone(), point, steps, prices, estimate, gained_at: (0, estimate), iterations: 0 }
    }

    pub fn is_over(&self) -> bool {
        self.iterations >= (MOST_STRETCHES * STRETCH).min(self.gained_at.0 + FRUITLESS_STRETCHES * STRETCH)
    }

    pub fn iterate(&mut self, part: &Part) {
        let (levels, prices) = self.point.split_at(part.variables.len());
        let mut deficits: Vec<f64> = part.needs.iter().map(|&need| need as f64).collect();
        let mut value = prices.iter().zip(&deficits).map(|(price, need)| price * need).sum::<f64>();
        let mut next = Vec::with_capacity(self.point.len());
        for (variable, &level) in levels.iter().enumerate() {
            let paid: f64 = part.column(variable).map(|(row, entry)| prices[row] * entry as f64).sum();
            let reduced_cost = part.costs[variable] as f64 - paid;
            value += reduced_cost.min(0.0);
            next.push((level - self.steps[variable] * reduced_cost).clamp(0.0, 1.0));
            let ahead = 2.0 * next[variable] - level;
            if ahead != 0.0 {
                part.column(variable).for_each(|(row, entry)| deficits[row] -= ahead * entry as f64);
            }
        }
        let steps = &self.steps[levels.len()..];
        next.extend(
            prices.iter().zip(deficits).zip(steps).map(|((price, deficit), step)| (price + step * deficit).max(0.0)),
        );
        // Only just after a restart are the prices sure to be none below 0.
        let age = self.iterations % STRETCH;
        if age == 0 && value > self.estimate {
            (self.estimate, self.prices) = (value, prices.to_vec());
        }
        if self.estimate > self.gained_at.1 + LEAST_GAIN * self.estimate.abs() {
            self.gained_at = (self.iterations, self.estimate);
        }
        self.iterations += 1;
        if age + 1 == STRETCH {
            (self.anchor, self.point) = (next.clone(), next);
            return;
        }
        let pull = 1.0 / (age + 2) as f64;
        for ((own, next), anchor) in self.point.iter_mut().zip(next).zip(&self.anchor) {
            *own = (1.0 - pull) * (2.0 * next - *own) + pull * anchor;
        }
    }
}
