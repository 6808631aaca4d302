//! `ateam verify`.

mod certificate;

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;

use super::load::Reading;
use super::{Exit, Invocation, print};
use crate::api::erased::AnyInstance;
use crate::api::text::{figure, printable};
use crate::input::Source;
use crate::runtime::event::gap;
use crate::runtime::outcome::checked_objective;
use crate::{Outcome, Result, Status};

#[derive(Args)]
pub(super) struct Verify {
    /// The instance
    file: PathBuf,
    /// A result that `solve` wrote as JSON, or a solution in PACE's .sol form
    result: PathBuf,
    /// Also check the certificate in this folder, by the program `veripb`
    #[arg(long, value_name = "DIR")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

impl Verify {
    pub fn run(self, invocation: &Invocation) -> Result<Exit> {
        let source = Source::open(&self.result)?;
        let verdict = if is_json(&source) {
            let outcome = Outcome::read(&source)?;
            let loaded = self.reading.instance(invocation, &self.file, Some((source.name(), &outcome.problem)))?;
            let solution = recheck_alternatives(&*loaded.instance, &outcome)
                .and_then(|()| recheck(loaded.instance.clone(), &outcome));
            match &self.certificate {
                Some(folder) if outcome.solution.is_none() => certificate::check(folder, &*loaded.instance, &outcome)?,
                Some(folder) if solution.is_ok() => certificate::check(folder, &*loaded.instance, &outcome)?
                    .and_then(|proved| Ok(format!("{}; {proved}", in_words(solution?)))),
                _ => solution.map(in_words),
            }
        } else if self.certificate.is_some() {
            return Err(source.error("a certificate goes with a result as JSON"));
        } else {
            let instance = self.reading.instance(invocation, &self.file, None)?.instance;
            let answer = instance.parse_solution(source.text()).map_err(|cause| source.error(cause))?;
            checked_objective(&*instance, &answer).map(in_words)
        };
        match verdict {
            Ok(finding) => {
                print::result(&format!("valid: {finding}\n"))?;
                Ok(Exit::Success)
            }
            Err(cause) => {
                print::aside(format_args!("not verified: {}: {}", source.name(), printable(&cause)));
                Ok(Exit::Failure)
            }
        }
    }
}

fn in_words(objective: f64) -> String {
    format!("the solution is feasible and its objective is {}", figure(Some(objective)))
}

/// Anything but a `.sol` file, whose lines are comments and numbers, is taken for a result.
pub(super) fn is_json(source: &Source) -> bool {
    let mut words = source.text().lines().filter_map(|line| line.split_whitespace().next());
    words.find(|word| *word != "c").is_none_or(|word| word.parse::<usize>().is_err())
}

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

/// Without a certificate, a bound can only be checked for consistency.
fn recheck(instance: Arc<dyn AnyInstance>, outcome: &Outcome) -> Result<f64, String> {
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
            figure(outcome.objective)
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
        Status::Infeasible | Status::Unknown => {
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
