//! Chooses the variable to branch on.

use crate::pseudo_costs::PseudoCosts;
use crate::{Meaning, Program, Variable};

/// Above HiGHS's tolerance, so that its noise is never branched on.
const INTEGRALITY: f64 = 1e-6;
/// A hub this near 0 or 1 splits the search too unevenly to be preferred.
const LEAST_HUB_FRACTION: f64 = 0.01;

/// The fractional variable whose two branches promise most; a hub if there is one.
pub(super) fn choose(program: &Program, history: &PseudoCosts, values: &[f64], free: &[bool]) -> Option<Variable> {
    let merit = |variable: usize, value: f64| {
        let is_hub = matches!(program.meanings[variable], Meaning::Vertex(_));
        (is_hub && value.min(1.0 - value) > LEAST_HUB_FRACTION, history.promise(variable, value))
    };
    let fractional =
        values.iter().enumerate().filter(|&(variable, &value)| free[variable] && value.min(1.0 - value) > INTEGRALITY);
    let best = fractional
        .map(|(variable, &value)| (merit(variable, value), variable))
        .max_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    best.map(|(_, variable)| variable as Variable)
}
