//! What the memories of a binary model hold.

use ateam::Item;
use ateam_search::Pricing;
use serde::{Deserialize, Serialize};

use crate::BinaryModel;
use crate::kernels::cdcl::Literal;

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

/// A level from 0 to 1 for each variable: an estimate of the LP's solution, to round or to search around.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Relaxed {
    levels: Vec<f32>,
}

impl Relaxed {
    /// These levels.
    pub fn new(levels: &[f64]) -> Self {
        Self { levels: levels.iter().map(|&level| (level as f32).clamp(0.0, 1.0)).collect() }
    }

    /// The levels.
    pub fn levels(&self) -> &[f32] {
        &self.levels
    }
}

impl Item<BinaryModel> for Relaxed {
    const KIND: &'static str = "relaxed";

    /// The less it misses the rows by, the higher it ranks.
    fn check(&self, model: &BinaryModel) -> Result<f64, String> {
        let system = model.system();
        if self.levels.len() != system.costs.len() || !self.levels.iter().all(|level| (0.0..=1.0).contains(level)) {
            return Err("it needs a level from 0 to 1 for each variable".to_owned());
        }
        let levels: Vec<f64> = self.levels.iter().map(|&level| level.into()).collect();
        let miss = |row: u32| {
            let line = system.rows.line(row);
            let deficit = (system.demands[row as usize] - line.dot(&levels)) / line.largest().max(f64::MIN_POSITIVE);
            if system.is_equality(row) { deficit.abs() } else { deficit.max(0.0) }
        };
        Ok(-system.row_ids().map(miss).sum::<f64>())
    }

    fn fingerprint(&self) -> u64 {
        self.levels.iter().fold(0, |hash, level| ateam::fingerprint((hash, level.to_bits())))
    }
}

/// Somebody's word that one of these literals holds in every solution that beats the incumbent. With
/// one literal it is a fixing.
///
/// A memory checks only its form. A heuristic may believe it, and an exact agent first confirms it with
/// [`Cdcl::add_confirmed`](crate::toolkit::Cdcl::add_confirmed).
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Clause {
    literals: Vec<Literal>,
}

impl Clause {
    /// These literals, of distinct variables.
    pub fn new(mut literals: Vec<Literal>) -> Self {
        literals.sort_unstable();
        Self { literals }
    }

    /// The literals.
    pub fn literals(&self) -> &[Literal] {
        &self.literals
    }
}

impl Item<BinaryModel> for Clause {
    const KIND: &'static str = "clause";

    /// The shorter it is, the higher it ranks.
    fn check(&self, model: &BinaryModel) -> Result<f64, String> {
        let is_in_range = self.literals.last().is_some_and(|last| (last.variable() as usize) < model.costs().len());
        match is_in_range && self.literals.is_sorted_by(|a, b| a.variable() < b.variable()) {
            true => Ok(-(self.literals.len() as f64)),
            false => Err("it is empty, or a variable is repeated or out of range".to_owned()),
        }
    }

    fn fingerprint(&self) -> u64 {
        ateam::fingerprint(&self.literals)
    }
}
