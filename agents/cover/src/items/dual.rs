//! A dual vector, which proves a bound.

use std::sync::Arc;

use ateam::Item;
use serde::{Deserialize, Serialize};

use crate::matrix::positions;
use crate::{CoverModel, Cut};

/// Lagrange multipliers for the rows, and for some cuts. It holds those cuts itself, so a cut
/// lives for as long as any dual refers to it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Dual {
    multipliers: Vec<f64>,
    pub(crate) cuts: Vec<(Arc<Cut>, f64)>,
}

/// What a dual says about each column.
pub(crate) struct Pricing {
    /// The Lagrangian bound, for solutions that cost less than `ceiling`.
    pub bound: f64,
    pub ceiling: f64,
    pub reduced_costs: Vec<f64>,
}

impl Pricing {
    /// Reduced-cost fixing: the columns that a solution of cost `cutoff` or less can have.
    pub fn open_columns(&self, cutoff: f64) -> Vec<u32> {
        let slack = if cutoff < self.ceiling { cutoff - self.bound } else { f64::INFINITY };
        positions(&self.reduced_costs, |&reduced_cost| reduced_cost.max(0.0) <= slack)
    }
}

impl Dual {
    /// One multiplier for each row. In covering, none may be negative.
    pub fn new(multipliers: Vec<f64>) -> Self {
        Self { multipliers, cuts: Vec::new() }
    }

    /// Adds cuts, each with its multiplier. Those at zero are left out.
    #[must_use]
    pub fn with_cuts(mut self, cuts: impl IntoIterator<Item = (Arc<Cut>, f64)>) -> Self {
        self.cuts.extend(cuts.into_iter().filter(|(_, multiplier)| *multiplier != 0.0));
        self
    }

    /// The rows' multipliers.
    pub fn multipliers(&self) -> &[f64] {
        &self.multipliers
    }

    /// For a dual that a memory has checked.
    pub(crate) fn price(&self, model: &CoverModel) -> Pricing {
        let mut reduced_costs: Vec<f64> = model.matrix.reduced_costs(&self.multipliers).collect();
        let (mut bound, mut ceiling) = (self.multipliers.iter().sum::<f64>(), f64::INFINITY);
        let mut magnitude: f64 = self.multipliers.iter().map(|multiplier| multiplier.abs()).sum();
        for (inequality, multiplier) in
            self.cuts.iter().filter_map(|(cut, multiplier)| Some((cut.inequality(model).ok()?, multiplier)))
        {
            inequality.columns.iter().for_each(|&column| reduced_costs[column as usize] -= multiplier);
            bound += multiplier * inequality.demand;
            magnitude += multiplier * inequality.demand;
            ceiling = ceiling.min(inequality.ceiling);
        }
        let shortfall: f64 = reduced_costs.iter().map(|reduced_cost| reduced_cost.min(0.0)).sum();
        // Huge multipliers that cancel must not round their way to a false bound.
        let float_error = f64::EPSILON * (16 + self.multipliers.len()) as f64 * (magnitude - shortfall);
        Pricing { bound: model.offset + bound + shortfall - float_error, ceiling, reduced_costs }
    }
}

impl Item<CoverModel> for Dual {
    const KIND: &'static str = "dual";
    const PROVES_BOUND: bool = true;

    fn check(&self, model: &CoverModel) -> Result<f64, String> {
        if self.multipliers.len() != model.row_count() {
            return Err(format!("it has {} multipliers for {} rows", self.multipliers.len(), model.row_count()));
        }
        let sound = |multiplier: f64, free: bool| multiplier.abs() < 1e100 && (free || multiplier >= 0.0);
        if !self.multipliers.iter().all(|&multiplier| sound(multiplier, model.has_equalities()))
            || !self.cuts.iter().all(|cut| sound(cut.1, false))
        {
            return Err("a multiplier is negative or not a usable number".to_owned());
        }
        self.cuts.iter().try_for_each(|(cut, _)| cut.inequality(model).map(drop))?;
        let pricing = self.price(model);
        Ok(pricing.bound.min(pricing.ceiling))
    }

    fn fingerprint(&self) -> u64 {
        self.multipliers
            .iter()
            .fold(self.cuts.len() as u64, |hash, multiplier| ateam::fingerprint((hash, multiplier.to_bits())))
    }

    fn distance(&self, other: &Self) -> Option<f64> {
        Some(self.multipliers.iter().zip(&other.multipliers).map(|(a, b)| (a - b).abs()).sum())
    }
}
