//! What agents keep in checkpoints.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use ateam::{Outcome, Registry, Step};

use crate::toy::*;

/// Counts its steps over all runs, and writes a better number for each.
const COUNTER: Behaviour = |cx| {
    let count = cx.shared::<AtomicU64>();
    if let Some(earlier) = cx.resume(|count: u64| Some(count)) {
        count.store(earlier, Ordering::SeqCst);
    }
    cx.write(Number(2 * LIMIT - count.fetch_add(1, Ordering::SeqCst) - 1));
    cx.keep(move || count.load(Ordering::SeqCst));
    Step::Continue
};

fn with(name: &'static str, behaviour: Behaviour) -> Registry {
    registry().with(|registry| _ = registry.add_agent(scripted(name, behaviour)))
}

fn run(registry: &Registry, agent: &str, steps: u64, file: &Path) -> Outcome {
    let solver = solver(registry, &[(agent, "")]).max_steps(steps).checkpoint(file);
    if file.exists() { solver.resume(file) } else { solver }.solve().unwrap()
}

#[test]
fn a_state_outlasts_a_run_without_its_agent() {
    let (registry, folder) = (with("counter", COUNTER), tempfile::tempdir().unwrap());
    let file = folder.path().join("run.ckpt");
    let objectives = [("counter", 5), ("idle", 9), ("counter", 0), ("counter", 3)]
        .map(|(agent, steps)| run(&registry, agent, steps, &file).objective.unwrap());
    assert_eq!(objectives, [1995.0, 1995.0, 1995.0, 1992.0]);
}

#[test]
fn a_state_that_does_not_fit_is_left_with_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("run.ckpt");
    let wordy: Behaviour = |cx| {
        cx.keep(|| "no number");
        Step::Continue
    };
    run(&with("counter", wordy), "counter", 1, &file);
    let outcome = run(&with("counter", COUNTER), "counter", 1, &file);
    assert!(outcome.objective == Some(1999.0) && outcome.warnings[0].contains("starts over"), "{outcome:?}");
}

/// Such a state could say that a node is closed, though its solution is in no result and no checkpoint.
#[test]
fn a_state_is_not_saved_after_a_solution_has_come_too_late() {
    let late: Behaviour = |cx| {
        let has_written = Arc::new(AtomicBool::new(false));
        let (seen, is_waiting) = (has_written.clone(), cx.shared::<AtomicBool>());
        cx.keep(move || {
            // The last save begins first, and sees all of the step.
            is_waiting.store(true, Ordering::SeqCst);
            wait_until(|| seen.load(Ordering::SeqCst));
            500
        });
        cx.write(Number(3 * LIMIT));
        wait_until(|| cx.shared::<AtomicBool>().load(Ordering::SeqCst));
        wait_until(|| !cx.spend(0));
        cx.write(Number(LIMIT));
        has_written.store(true, Ordering::SeqCst);
        Step::Done
    };
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("run.ckpt");
    let first = solver(&with("counter", late), &[("counter", "")]).checkpoint(&file).start().unwrap();
    wait_until(|| first.control().progress().objective.is_some());
    first.control().stop();
    first.wait().unwrap();
    assert_eq!(run(&with("counter", COUNTER), "counter", 1, &file).objective, Some(1999.0));
}
