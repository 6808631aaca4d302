//! Mixed models against answers that are found without the solver.

mod endings;
mod exact;
mod members;
mod networks;
mod planted;
mod small;

use ateam::input::{Input, Source};
use ateam::{Loaded, Outcome, Registry, Solver, Status, Team};

fn registry() -> Registry {
    Registry::new().with(ateam_mixed::register)
}

fn read(file: &str) -> Loaded {
    let input = Input::new(Source::from_text("model.lp", file)).with("problem", "mixed");
    registry().read(&input).unwrap_or_else(|error| panic!("{file}{error}"))
}

/// It ends by its steps, so a run repeats.
fn solver(file: &str) -> Solver {
    Solver::for_loaded(&registry(), read(file)).threads(1).max_steps(200_000).time(std::time::Duration::from_secs(600))
}

/// A team of these exact agents.
fn team_of(kinds: &[&str]) -> Team {
    let agents = kinds.iter().map(|kind| format!("agent.{kind} = {{ kind = '{kind}', writes = ['m'] }}\n"));
    Team::parse(
        &registry(),
        "test",
        &format!("problem = 'mixed'\nmemory.m.holds = 'primal'\n{}", String::from_iter(agents)),
    )
    .unwrap()
}

/// `least` is infinite if there is no solution, or no best one.
#[track_caller]
fn expect(outcome: &Outcome, least: f64, file: &str) {
    let slack = 1e-6 * least.abs().max(1.0);
    let is_right = match outcome.status {
        Status::Optimal => (outcome.objective.unwrap() - least).abs() <= slack && least.is_finite(),
        Status::Infeasible => least == f64::INFINITY,
        Status::Unbounded => least == f64::NEG_INFINITY,
        _ => false,
    };
    assert!(
        is_right && outcome.warnings.iter().all(|own| own.contains("highs")),
        "{file}\n{outcome:?} against {least}"
    );
}

fn terms(terms: impl IntoIterator<Item = (usize, f64)>) -> String {
    terms.into_iter().map(|(variable, value)| format!(" {value:+} x{variable}")).collect()
}
