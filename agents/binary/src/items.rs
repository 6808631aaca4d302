//! What the memories of a binary model hold.

use ateam::Item;
use ateam_lagrangian::Pricing;
use serde::{Deserialize, Serialize};

use crate::BinaryModel;

/// A solution: the variables of a [`BinaryModel`] that are 1.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Assignment {
    ones: Vec<u32>,
}

impl Assignment {
    /// These variables, in any order. A write checks whether they are a solution.
    pub fn new(mut ones: Vec<u32>) -> Self {
        ones.sort_unstable();
        ones.dedup();
        Self { ones }
    }

    /// The variables at 1, in rising order.
    pub fn ones(&self) -> &[u32] {
        &self.ones
    }
}

impl Item<BinaryModel> for Assignment {
    const KIND: &'static str = "primal";

    fn check(&self, model: &BinaryModel) -> Result<f64, String> {
        let is_in_range = self.ones.last().is_none_or(|&last| (last as usize) < model.costs().len());
        if !is_in_range || !self.ones.is_sorted_by(|a, b| a < b) {
            return Err("a variable is repeated or out of range".to_owned());
        }
        match model.system().broken_row(&self.ones) {
            Some(row) => Err(format!("row {row} of the model is not met")),
            None => Ok(model.total(&self.ones).nearest()),
        }
    }

    fn fingerprint(&self) -> u64 {
        ateam::fingerprint(&self.ones)
    }

    /// The number of variables in which the two differ.
    fn distance(&self, other: &Self) -> Option<f64> {
        let shared = self.ones.iter().filter(|variable| other.ones.binary_search(variable).is_ok()).count();
        Some((self.ones.len() + other.ones.len() - 2 * shared) as f64)
    }
}

/// A Lagrange multiplier for each row. Only those of equalities may be negative.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Dual {
    multipliers: Vec<f64>,
}

impl Dual {
    /// These multipliers. A write computes their bound.
    pub fn new(multipliers: Vec<f64>) -> Self {
        Self { multipliers }
    }

    /// The multipliers.
    pub fn multipliers(&self) -> &[f64] {
        &self.multipliers
    }

    /// The bound and the reduced costs of a dual from a memory.
    pub fn price(&self, model: &BinaryModel) -> Pricing {
        let mut pricing = model.system().price(&self.multipliers);
        pricing.bound = model.part.cost + pricing.bound;
        pricing
    }
}

impl Item<BinaryModel> for Dual {
    const KIND: &'static str = "dual";
    const PROVES_BOUND: bool = true;

    fn check(&self, model: &BinaryModel) -> Result<f64, String> {
        let rows = model.demands().len();
        if self.multipliers.len() != rows {
            return Err(format!("it has {} multipliers for {rows} rows", self.multipliers.len()));
        }
        let is_sound = |(row, &multiplier): (usize, &f64)| {
            multiplier.abs() < 1e100 && (multiplier >= 0.0 || row < model.equalities())
        };
        if !self.multipliers.iter().enumerate().all(is_sound) {
            return Err("a multiplier is negative or not a usable number".to_owned());
        }
        Ok(self.price(model).bound.lower())
    }

    fn fingerprint(&self) -> u64 {
        self.multipliers.iter().fold(0, |hash, multiplier| ateam::fingerprint((hash, multiplier.to_bits())))
    }
}
