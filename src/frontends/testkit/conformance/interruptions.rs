//! Runs that are killed or stopped.

use std::sync::Arc;
use std::time::Duration;

use super::{Checked, PATIENCE, Trial, ensure, wait_until};
use crate::files::checkpoint::{Saver, digest};
use crate::{Control, Solver};

/// Enough for most of a default team's agents to have begun.
const STEPS_UNDER_WAY: u64 = 40;
/// A stop should take some milliseconds. This allows for a busy machine, and no search that ignores it.
const PROMPT: Duration = Duration::from_secs(10);
/// Lets a search that follows the team's get going.
const HEAD_START: Duration = Duration::from_millis(50);

fn is_under_way(control: &Control) -> bool {
    let progress = control.progress();
    control.0.score.is_closed() || progress.objective.is_some() && progress.steps >= STEPS_UNDER_WAY
}

impl Trial<'_> {
    /// The resumed run has the instance as a worker gets it, so that must give the same model.
    pub(super) fn check_resume(&self) -> Checked {
        let path = self.path("killed.ckpt");
        let run = self.solver().start()?;
        let control = run.control();
        wait_until(PATIENCE, "a solution", || is_under_way(&control))?;
        ensure(!control.0.score.is_closed(), || "the run has ended already; give a harder sample".to_owned())?;
        let before = control.progress();
        // A dual counts as soon as it is sent, and a checkpoint has it only once its memory does.
        if let Some(board) = control.0.ready_board() {
            futures::executor::block_on(board.settle());
        }
        Saver::new(path.clone(), &*self.loaded.instance, None)?.save_last(&control.0);
        control.stop();
        self.without_faults(run.wait()?)?;

        let received = self.registry.unpack(&self.loaded.to_bytes()?)?;
        for steps in [0, STEPS_UNDER_WAY] {
            let resumed = self.solver_of(received.clone()).resume(&path).max_steps(steps).solve()?;
            let resumed = self.without_faults(resumed)?;
            let least = |bound: Option<f64>| bound.map_or(f64::NEG_INFINITY, |bound| self.cost(Some(bound)));
            let is_whole = self.cost(resumed.objective) <= self.cost(before.objective)
                && least(resumed.bound) >= least(before.bound);
            ensure(is_whole, || format!("{before:?} resumes as {:?} and {:?}", resumed.objective, resumed.bound))?;
        }
        Ok(())
    }

    pub(super) fn check_stops(&self) -> Checked {
        self.check_stop_in_reading()?;
        self.check_stop("presolve", |solver| solver, |_| true)?;
        self.check_stop("the search", |solver| solver.threads(2), is_under_way)?;
        // Where there is no solution, the search for a conflict stands in this one's place.
        let with_alternatives = |solver: Solver| solver.max_steps(STEPS_UNDER_WAY).solutions(50).min_difference(0.5);
        self.check_stop("what follows the search", with_alternatives, |control| {
            std::thread::sleep(HEAD_START);
            control.0.score.is_closed()
        })
    }

    /// A reader that is cut short may fail, but must not give a part of the instance.
    fn check_stop_in_reading(&self) -> Checked {
        let remarks = &self.input.source().remarks;
        remarks.lock().stop.cancel();
        let read = self.registry.read(self.input);
        remarks.lock().stop = Default::default();
        let Ok(loaded) = read else { return Ok(()) };
        let is_same = digest(&*loaded.instance)? == digest(&*self.loaded.instance)?;
        ensure(is_same, || "a reader that is stopped gives another instance".to_owned())
    }

    fn check_stop(
        &self,
        phase: &str,
        set_up: impl Fn(Solver) -> Solver,
        has_begun: impl Fn(&Control) -> bool,
    ) -> Checked {
        let loaded = self.registry.read(self.input)?;
        // Every thread of a run holds its instance.
        let instance = Arc::downgrade(&loaded.instance);
        let run = set_up(self.solver_of(loaded)).start()?;
        let control = run.control();
        wait_until(PATIENCE, phase, || has_begun(&control))?;
        let before = control.progress().objective;
        control.stop();
        drop(control);
        let waiter = std::thread::spawn(|| run.wait());
        wait_until(PROMPT, &format!("the end of {phase}"), || instance.strong_count() == 0)?;
        let outcome = waiter.join().map_err(|_| "the run panicked")??;
        let is_kept = self.cost(outcome.objective) <= self.cost(before);
        ensure(is_kept, || format!("a stop in {phase} turns {before:?} into {:?}", outcome.objective))
    }
}
