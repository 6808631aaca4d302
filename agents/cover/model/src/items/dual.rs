//! A dual vector, which proves a bound.

use std::sync::Arc;

use ateam::{Item, Premise};
use ateam_search::sparse::positions;
use ateam_search::{Pricing, SafeSum};
use serde::{Deserialize, Serialize};

use crate::{CoverModel, Cut};

/// Lagrange multipliers for the rows, and for some cuts. It holds those cuts itself, so a cut
/// lives for as long as any dual refers to it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Dual {
    multipliers: Vec<f64>,
    pub(crate) cuts: Vec<(Arc<Cut>, f64)>,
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

    /// The cuts that it uses, each with its multiplier.
    pub fn cuts(&self) -> &[(Arc<Cut>, f64)] {
        &self.cuts
    }

    /// The bound and the reduced costs of a dual from a memory. They hold for the solutions that cost
    /// less than its [`ceiling`](Self::ceiling).
    pub fn price(&self, model: &CoverModel) -> Pricing {
        let mut reduced_costs = model.matrix.lower_reduced_costs(&self.multipliers);
        let mut income = model.constant + self.multipliers.iter().copied().sum::<SafeSum>();
        for (cut, multiplier) in &self.cuts {
            let Ok(inequality) = cut.inequality(model) else { continue };
            // Outside covering a cut is a limit, so its multiplier counts the other way.
            let price = if model.has_equalities() { -multiplier } else { *multiplier };
            income += SafeSum::product(price, inequality.demand);
            for &column in &inequality.columns {
                let reduced_cost = &mut reduced_costs[column as usize];
                *reduced_cost = (SafeSum::from(*reduced_cost) - price).lower();
            }
        }
        Pricing::new(income, reduced_costs)
    }

    /// Its conditional cuts hold for every solution that costs less than this.
    pub fn ceiling(&self, model: &CoverModel) -> f64 {
        let inequalities = self.cuts.iter().flat_map(|(cut, _)| cut.inequality(model));
        inequalities.map(|inequality| inequality.ceiling).fold(f64::INFINITY, f64::min)
    }

    /// Reduced-cost fixing: the columns that a solution of cost `cutoff` or less can have.
    pub fn open_columns(&self, model: &CoverModel, cutoff: f64) -> Vec<u32> {
        let pricing = self.price(model);
        let slack = if cutoff < self.ceiling(model) { pricing.slack(cutoff.into()) } else { f64::INFINITY };
        positions(&pricing.reduced_costs, |&reduced_cost| reduced_cost.max(0.0) <= slack)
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
        Ok(self.price(model).bound.lower().min(self.ceiling(model)))
    }

    fn premises(&self, model: &CoverModel) -> Vec<Box<dyn Premise<CoverModel>>> {
        self.cuts.iter().flat_map(|(cut, _)| cut.premises(model)).collect()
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
