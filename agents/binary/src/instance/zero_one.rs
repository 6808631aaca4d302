//! What a model with other variables, or with clauses, needs of the instance that it is restated as.

use ateam::{Certifiable, Former, Instance};
use ateam_tables::Answer;
use serde::Serialize;

use crate::{LinearInstance, Program};

/// An instance over 0-1 variables.
pub trait ZeroOne: Instance<Answer = Answer> + Certifiable<Answer> + Clone {
    /// The same question as a minimisation.
    fn to_program(&self) -> Program;

    /// The same instance with exact rows, if the tolerance makes a difference to any.
    fn without_tolerance(&self) -> Option<Self> {
        None
    }
}

/// An instance with exact rows, as it was stored before linear models had a tolerance.
pub(super) fn before_tolerance(exact: &impl Serialize) -> Former {
    Former::new(exact).without_proofs("it did not allow for the rows' tolerance")
}

impl ZeroOne for LinearInstance {
    fn to_program(&self) -> Program {
        self.program.clone()
    }

    fn without_tolerance(&self) -> Option<Self> {
        Some(Self { program: self.program.without_tolerance()?, ..self.clone() })
    }
}
