//! Checks a stored result from scratch.

use std::sync::Arc;

use crate::api::erased::AnyInstance;
use crate::api::text::figure;
use crate::runtime::event::gap;
use crate::runtime::outcome::checked_objective;
use crate::{Outcome, Status};

fn recheck_alternatives(instance: &dyn AnyInstance, outcome: &Outcome) -> Result<(), String> {
    for (number, other) in (1..).zip(&outcome.alternatives) {
        let objective =
            checked_objective(instance, &other.solution).map_err(|cause| format!("alternative {number}: {cause}"))?;
        if objective != other.objective {
            return Err(format!("alternative {number} states the objective {}, but has {objective}", other.objective));
        }
    }
    Ok(())
}

/// Gives the objective. Without a certificate, a bound can only be checked for consistency.
pub(crate) fn recheck(instance: Arc<dyn AnyInstance>, outcome: &Outcome) -> Result<f64, String> {
    recheck_alternatives(&*instance, outcome)?;
    let Some(solution) = &outcome.solution else {
        let confirmed = instance
            .presolve(crate::files::checkpoint::FORMAT_VERSION)
            .err()
            .map_or(String::new(), |reason| format!("; none exists, as {reason}"));
        return Err(format!("it holds no solution{confirmed}"));
    };
    let objective = checked_objective(&*instance, solution)?;
    let agrees = |stated: f64, actual: f64| {
        stated == actual || instance.granularity().step() == 0.0 && (stated - actual).abs() <= 1e-9 * actual.abs()
    };
    let close = |stated: f64, actual: f64| agrees(stated, actual) || (stated - actual).abs() <= 1e-14 * actual.abs();
    if !outcome.objective.is_some_and(|stated| close(stated, objective)) {
        return Err(format!(
            "it states the objective {}, but the solution's is {objective}",
            outcome.objective.map_or("-".to_owned(), |stated| stated.to_string())
        ));
    }
    let proved = outcome.bound.is_some_and(|bound| close(bound, objective));
    if let Some(bound) = outcome.bound.filter(|&bound| !proved && (bound > objective) != instance.maximises()) {
        return Err(format!("its own solution, of objective {objective}, beats its bound of {bound}"));
    }
    match outcome.status {
        Status::Optimal if !proved => {
            return Err(format!("it says optimal, but its bound is {}", figure(outcome.bound)));
        }
        Status::Infeasible | Status::Unbounded | Status::Unknown => {
            return Err(format!("it says {}, but holds a solution", outcome.status));
        }
        _ => {}
    }
    match (outcome.gap, gap(Some(objective), outcome.bound)) {
        (Some(stated), Some(actual)) if (stated - actual).abs() > 1e-4 => {
            Err(format!("it states a gap of {stated}, but its figures give {actual}"))
        }
        _ => Ok(objective),
    }
}
