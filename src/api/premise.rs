//! Reasoning that an item's check takes on trust.

use super::erased::{Dynamic, cast};
use crate::Model;

/// A statement about all solutions that the model cannot check, such as a cut of an outside family. The run tests
/// it against the solutions that it meets, and one that it rules out discredits all of its source.
pub trait Premise<M: Model>: Send + Sync {
    /// What made it, in words, such as ``the family of cuts `odd-hole` ``.
    fn source(&self) -> String;

    /// Equal for equal statements.
    fn fingerprint(&self) -> u64;

    /// Whether it rules out this solution, which has this cost.
    fn excludes(&self, model: &M, solution: &M::Solution, cost: f64) -> bool;

    /// Solutions that it is likely to rule out if it is wrong. They are checked before they count.
    fn challengers(&self, _model: &M) -> Vec<M::Solution> {
        Vec::new()
    }
}

pub(crate) trait AnyPremise: Send + Sync {
    fn source(&self) -> String;
    fn fingerprint(&self) -> u64;
    fn excludes(&self, model: &Dynamic, solution: &Dynamic, cost: f64) -> bool;
    fn challengers(&self, model: &Dynamic) -> Vec<Box<Dynamic>>;
}

impl<M: Model> AnyPremise for Box<dyn Premise<M>> {
    fn source(&self) -> String {
        Premise::source(&**self)
    }

    fn fingerprint(&self) -> u64 {
        Premise::fingerprint(&**self)
    }

    fn excludes(&self, model: &Dynamic, solution: &Dynamic, cost: f64) -> bool {
        Premise::excludes(&**self, cast(model), cast(solution), cost)
    }

    fn challengers(&self, model: &Dynamic) -> Vec<Box<Dynamic>> {
        Premise::challengers(&**self, cast(model)).into_iter().map(|solution| Box::new(solution) as _).collect()
    }
}
