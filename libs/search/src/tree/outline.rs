//! A subproblem as lists, from which anyone who has the model can make it again.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Subproblem;
use super::branch::Parent;
use crate::sparse::{are_below, are_rising_below};

/// The solutions that have these `ones`, and no other variable at 1 but among these `variables`. All
/// is in the model's numbering.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Outline {
    /// The free variables, in rising order.
    pub variables: Vec<u32>,
    /// The variables that are fixed at 1.
    pub ones: Vec<u32>,
    /// The rows that still matter, in rising order.
    pub rows: Vec<u32>,
    /// One for each of those, to start from.
    pub multipliers: Vec<f64>,
}

/// Makes the subproblem of an outline, with at least one of its optima; `None` if it does not fit the model.
pub type Rebuild<'a, S> = &'a dyn Fn(&Outline) -> Option<S>;

impl Outline {
    pub(super) fn of(subproblem: &impl Subproblem, multipliers: &[f64]) -> Self {
        Self {
            variables: subproblem.variables().to_vec(),
            ones: subproblem.ones().to_vec(),
            rows: subproblem.rows(),
            multipliers: multipliers.to_vec(),
        }
    }

    /// Whether its lists are in order, and within a model of this size.
    pub fn fits(&self, rows: usize, variables: usize) -> bool {
        are_rising_below(&self.rows, rows)
            && are_rising_below(&self.variables, variables)
            && are_below(&self.ones, variables)
            && self.multipliers.len() == self.rows.len()
    }

    /// What it fixes each of the model's `count` variables at. It must [fit](Self::fits).
    pub fn values(&self, count: usize) -> Vec<Option<bool>> {
        let mut values = vec![Some(false); count];
        for (variables, value) in [(&self.variables, None), (&self.ones, Some(true))] {
            for &variable in variables {
                values[variable as usize] = value;
            }
        }
        values
    }

    /// The multiplier of one of the model's rows, which is 0 if that is not listed.
    fn multiplier(&self, row: u32) -> f64 {
        self.rows.binary_search(&row).map_or(0.0, |place| self.multipliers[place])
    }

    pub(super) fn root<S: Subproblem>(&self, rebuild: Rebuild<S>) -> Option<Arc<Parent<S>>> {
        let subproblem = rebuild(self)?;
        let mut multipliers: Vec<f64> = subproblem.rows().iter().map(|&row| self.multiplier(row)).collect();
        // An ascent keeps its start if it finds nothing better, so that must have the right signs too.
        for multiplier in &mut multipliers[subproblem.equalities()..] {
            *multiplier = multiplier.max(0.0);
        }
        Some(Parent::root(subproblem, multipliers))
    }
}
