//! Multipliers and rays that are exact enough for the program's own check.

use super::{LIFT, Lp, LpStatus};
use crate::matrix::dot;
use crate::program::{Pricing, Program};

/// An entry below one of these shares of the largest may be the rounding of a zero, or may be meant. Each is tried.
const NOISES: [f64; 3] = [1e-13, 1e-20, 1e-10];

fn without_noise(vector: &[f64], share: f64) -> impl Iterator<Item = f64> {
    let least = share * vector.iter().fold(0.0, |largest, value| value.abs().max(largest));
    vector.iter().map(move |&value| if value.abs() > least { value / LIFT } else { 0.0 })
}

impl Lp {
    /// Prices the multipliers of a solve that has ended so, within bounds that hold for the LP's solutions. The bound
    /// is infinite if they show that there is none. Returns the multipliers.
    pub fn prove(
        &mut self,
        program: &Program,
        status: LpStatus,
        bounds: &[[f64; 2]],
        pricing: &mut Pricing,
    ) -> Vec<f64> {
        if status == LpStatus::Infeasible {
            let mut target = vec![0.0; self.state.basis.len()];
            target[self.witness.0] = LIFT * self.witness.1;
            let multipliers = self.price(program, &target, 0.0, bounds, pricing);
            if pricing.bound > 0.0 {
                pricing.bound = f64::INFINITY;
                return multipliers;
            }
        }
        let target: Vec<f64> = self.state.basis.iter().map(|&basic| LIFT * self.state.costs[basic as usize]).collect();
        self.price(program, &target, 1.0, bounds, pricing)
    }

    /// Finds the multipliers that give each basic column its target, and refines them if they prove nothing.
    fn price(
        &mut self,
        program: &Program,
        target: &[f64],
        weight: f64,
        bounds: &[[f64; 2]],
        pricing: &mut Pricing,
    ) -> Vec<f64> {
        let first_logical = self.scaled.columns.len();
        let mut duals = target.to_vec();
        self.lu.solve_transposed(&mut duals);
        let mut multipliers = Vec::new();
        for (attempt, noise) in NOISES[..1].iter().chain(&NOISES).enumerate() {
            if attempt == 1 {
                let residual = |(&basic, target): (&u32, &f64)| match (basic as usize).checked_sub(first_logical) {
                    Some(row) => target - duals[row],
                    None => target - dot(self.scaled.columns.line(basic as usize), &duals),
                };
                let mut residuals: Vec<f64> = self.state.basis.iter().zip(target).map(residual).collect();
                self.lu.solve_transposed(&mut residuals);
                duals.iter_mut().zip(residuals).for_each(|(dual, residual)| *dual += residual);
            }
            let units = &self.scaled.units[first_logical..];
            multipliers =
                without_noise(&duals, *noise).zip(units).map(|(dual, unit)| -dual * self.cost_unit / unit).collect();
            program.price(&multipliers, weight, bounds, pricing);
            self.work += program.size() + 8 * self.bounds.len();
            if pricing.bound > f64::NEG_INFINITY {
                break;
            }
        }
        multipliers
    }

    /// The rows, with their multipliers, in whose sum a basic variable is the only one, and has the coefficient 1.
    pub fn tableau_row(&mut self, column: u32) -> Vec<(usize, f64)> {
        let own = LIFT * self.scaled.units[column as usize];
        let mut duals: Vec<f64> =
            self.state.basis.iter().map(|&basic| if basic == column { own } else { 0.0 }).collect();
        self.lu.solve_transposed(&mut duals);
        self.work += 6 * duals.len();
        let units = &self.scaled.units[self.scaled.columns.len()..];
        let multipliers = without_noise(&duals, NOISES[0]).zip(units).map(|(dual, unit)| -dual / unit);
        multipliers.enumerate().filter(|row| row.1 != 0.0).collect()
    }

    /// After a solve that ended as unbounded: the ray, as cleared of noise in each of several ways.
    pub fn rays(&mut self) -> Vec<Vec<f64>> {
        let ((entering, way), first_logical) = (self.witness, self.scaled.columns.len());
        let mut ray = vec![0.0; self.bounds.len()];
        ray[entering] = LIFT * way;
        // The first pass finds the basic variables' moves, and the second refines them.
        for _ in 0..2 {
            let rows = self.scaled.rows.lines().zip(&ray[first_logical..]);
            let mut residuals: Vec<f64> = rows.map(|(row, own)| dot(row, &ray) + own).collect();
            self.lu.solve(&mut residuals);
            self.state.basis.iter().zip(residuals).for_each(|(&basic, residual)| ray[basic as usize] -= residual);
        }
        let unscaled =
            |noise| without_noise(&ray[..first_logical], noise).zip(&self.scaled.units).map(|(way, unit)| way * unit);
        NOISES.iter().map(|&noise| unscaled(noise).collect()).collect()
    }
}
