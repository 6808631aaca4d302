//! A team that works inside an agent of another.

use std::time::Duration;

use serde::de::DeserializeOwned;

use crate::{Context, Model, Result, Run, Solver};

/// What a step of the inner team is charged: the quota of a full one.
const STEP_WORK: usize = 3_000_000;
/// The outer run's end drops the inner one, so it needs no deadline.
const FOREVER: Duration = Duration::from_secs(1 << 30);

/// A whole team on a subproblem, as one agent's tool. It works only while that agent waits for it, so it
/// takes no core of its own, and it repeats if the outer run does. Dropping it ends it.
pub struct Subteam(Run);

impl Subteam {
    /// Starts a solver, on one thread and with no time limit.
    pub fn start(solver: Solver) -> Result<Self> {
        let mut solver = solver.threads(1).max_steps(u64::MAX).time(FOREVER);
        solver.settings.is_stepped = true;
        solver.start().map(Self)
    }

    /// Lets it take one step, at the agent's expense. Returns false once it has ended.
    pub fn step<M: Model>(&mut self, cx: &mut Context<M>) -> bool {
        let run = self.0.control().0;
        run.scheduler.grant_step();
        cx.spend(STEP_WORK);
        !run.score.is_closed()
    }

    /// The cost of its best solution, as a minimisation, or infinity.
    pub fn incumbent(&self) -> f64 {
        self.0.control().0.score.incumbent()
    }

    /// No solution of the subproblem costs less. It is infinite if there is none.
    pub fn bound(&self) -> f64 {
        let run = self.0.control().0;
        if run.score.infeasible().is_some() { f64::INFINITY } else { run.score.bound() }
    }

    /// Its best answer.
    pub fn answer<A: DeserializeOwned>(&self) -> Option<A> {
        serde_json::from_value(self.0.control().0.best_answer()?).ok()
    }
}
