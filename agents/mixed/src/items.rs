//! What the memories of a mixed model hold.

use ateam::Item;
use serde::{Deserialize, Serialize};

use crate::MixedModel;
use crate::kernels::simplex::Basis;
use crate::program::{Pricing, TOLERANCE};

fn fingerprint<'a>(values: impl IntoIterator<Item = &'a f64>) -> u64 {
    values.into_iter().fold(0, |hash, value| ateam::fingerprint((hash, value.to_bits())))
}

pub(crate) fn check_numbers(values: &[f64], count: usize) -> Result<(), String> {
    match values.len() == count && values.iter().all(|value| value.abs() < 1e100) {
        true => Ok(()),
        false => Err(format!("it needs {count} usable numbers")),
    }
}

/// A solution: a value for each variable of a [`MixedModel`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Point {
    values: Vec<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    ray: Option<Vec<f64>>,
}

impl Point {
    /// These values. A write checks them against the user's own rows.
    pub fn new(values: Vec<f64>) -> Self {
        Self { values, ray: None }
    }

    /// The same, with a way in which it improves without end. That shows the model to be unbounded.
    #[must_use]
    pub fn with_ray(self, ray: Vec<f64>) -> Self {
        Self { ray: Some(ray), ..self }
    }

    /// The values.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// Its ray, if it has one.
    pub fn ray(&self) -> Option<&[f64]> {
        self.ray.as_deref()
    }
}

impl Item<MixedModel> for Point {
    const KIND: &'static str = "primal";

    fn check(&self, model: &MixedModel) -> Result<f64, String> {
        let cost = model.cost_of(&self.values)?;
        if self.ray.as_ref().is_some_and(|ray| !model.program().is_endless(&self.values, ray)) {
            return Err("its ray meets a limit, or does not improve it".to_owned());
        }
        Ok(cost)
    }

    fn fingerprint(&self) -> u64 {
        fingerprint(self.values.iter().chain(self.ray.iter().flatten()))
    }

    /// The number of variables in which the two differ.
    fn distance(&self, other: &Self) -> Option<f64> {
        Some(self.values.iter().zip(&other.values).filter(|(a, b)| (*a - *b).abs() > TOLERANCE).count() as f64)
    }
}

/// A Lagrange multiplier for each row: positive for its lower limit, and negative for its upper one.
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

    /// Their bound and reduced costs. A dual whose bound is infinite is refused by a memory.
    pub fn price(&self, model: &MixedModel) -> Pricing {
        let mut pricing = Pricing::default();
        model.program().price(&self.multipliers, 1.0, &model.program().bounds, &mut pricing);
        pricing
    }
}

impl Item<MixedModel> for Dual {
    const KIND: &'static str = "dual";
    const PROVES_BOUND: bool = true;

    fn check(&self, model: &MixedModel) -> Result<f64, String> {
        check_numbers(&self.multipliers, model.program().rows.len())?;
        Ok(self.price(model).bound)
    }

    fn fingerprint(&self) -> u64 {
        fingerprint(&self.multipliers)
    }
}

/// A solution of the LP, to round or to search around, and a basis to start from.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Relaxed {
    values: Vec<f64>,
    basis: Basis,
}

impl Relaxed {
    /// These values. The basis may be the default, which is none.
    pub fn new(values: Vec<f64>, basis: Basis) -> Self {
        Self { values, basis }
    }

    /// The values.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The basis.
    pub fn basis(&self) -> &Basis {
        &self.basis
    }
}

impl Item<MixedModel> for Relaxed {
    const KIND: &'static str = "relaxed";

    /// The nearer its integers are to whole, the higher it ranks.
    fn check(&self, model: &MixedModel) -> Result<f64, String> {
        check_numbers(&self.values, model.program().costs.len())?;
        let values = model.program().integers.iter().map(|&column| self.values[column as usize]);
        Ok(-values.map(|value| (value - value.round()).abs()).sum::<f64>())
    }

    fn fingerprint(&self) -> u64 {
        fingerprint(&self.values)
    }
}
