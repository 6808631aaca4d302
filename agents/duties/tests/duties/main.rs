//! Duties, from the files to the reports.

mod enumeration;
mod feeds;
mod random;
mod reading;
mod rules;

use ateam::input::{Input, Source};
use ateam::{Loaded, Outcome, Registry, Solver};

fn registry() -> Registry {
    Registry::new().with(ateam_duties::register)
}

/// Each file is an option and its text. Rules with no line break are a name.
fn input(trips: &str, files: &[(&str, &str)]) -> Input {
    let with = |input: Input, &(option, text): &(&str, &str)| match text.contains('\n') {
        true => input.with_source(option, Source::from_text(option, text)),
        false => input.with(option, text),
    };
    files.iter().fold(Input::new(Source::from_text("trips.csv", trips)).with("problem", "duties"), with)
}

fn solve(loaded: &Loaded) -> Outcome {
    let solver = Solver::for_loaded(&registry(), loaded.clone()).threads(1).max_steps(20_000);
    let outcome = solver.time(std::time::Duration::from_secs(600)).solve().unwrap();
    assert!(outcome.agents.iter().all(|agent| agent.failure.is_none() && agent.rejected == 0), "{:?}", outcome.agents);
    outcome
}

/// The cost of a table of duties, or the first rule that it breaks.
fn price(loaded: &Loaded, plan: &str) -> Result<f64, String> {
    let baseline = loaded.baseline(&Source::from_text("plan.csv", plan)).unwrap();
    baseline.objective.ok_or_else(|| baseline.fault.unwrap())
}
