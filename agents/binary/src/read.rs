//! From a linear model to the instance that solves it best.

pub(crate) mod encoding;
mod stated;

use ateam::input::Input;
use ateam::{Loaded, Problem, ProblemOption, Result};
pub use ateam_linear::{Constraint, Format, Linear, LinearInput, Relation, Variable, WeightedSet};
use ateam_tables::options::{BUDGET, FIXING, MAX_SETS};
pub use stated::{Origin, Stated, asks_for_values, variables};

use crate::{IntegerInstance, LinearInstance, MaxSatInstance};

/// Those of a binary model. An integer one takes none.
const OPTIONS: &[&[ProblemOption]] = &[BUDGET, MAX_SETS, FIXING];

pub(crate) fn problems() -> [Problem; 3] {
    [
        Problem::loaded_by::<LinearInstance>("binary", load).options(OPTIONS),
        Problem::loaded_by::<IntegerInstance<LinearInstance>>("integer", load).like("binary"),
        Problem::loaded_by::<MaxSatInstance<LinearInstance>>("wcnf", load).like("binary").only_derived(),
    ]
    .map(|problem| problem.in_family("linear models"))
}

fn load(input: &Input) -> Result<Loaded> {
    Stated::read(input, Format::of(input)?)?.load(input, |_| None::<LinearInstance>)
}
