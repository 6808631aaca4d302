//! A team that works inside an agent of another.

use std::sync::Arc;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::files::checkpoint::{Checkpoint, FORMAT_VERSION, Recorder};
use crate::runtime::scheduler::tuning::FULL_QUOTA;
use crate::{Context, Model, Result, Run, Solver};

/// What a step of the inner team is charged: the quota of a full one.
const STEP_WORK: usize = FULL_QUOTA as usize;
/// Two tolerances of one objective differ by rounding.
const SAME_TOLERANCE: f64 = 1.001;
/// The outer run's end drops the inner one, so it needs no deadline.
const FOREVER: Duration = Duration::from_secs(1 << 30);

/// A whole team on a subproblem, as one agent's tool. It works only while that agent waits for it, so it
/// takes no core of its own, and it repeats if the outer run does. Dropping it ends it.
pub struct Subteam {
    run: Run,
    recorder: Arc<Recorder>,
    stands_in: bool,
}

impl Subteam {
    /// Starts a solver, on one thread and with no time limit.
    pub fn start(solver: Solver) -> Result<Self> {
        Self::launch(solver.threads(1).max_steps(u64::MAX), false)
    }

    /// Starts a solver that does the work of the agent's whole run in another form. It has the run's threads, so the
    /// agent's copies may [share](Context::shared) it and step it at once. It allots CPU by what is left of the run's budget.
    pub fn stand_in<M: Model>(solver: Solver, cx: &Context<M>) -> Result<Self> {
        let means = cx.means();
        let mut solver = solver.threads(means.threads);
        solver.settings.max_steps = means.is_repeatable.then_some(u64::MAX);
        Self::launch(solver, true)
    }

    fn launch(solver: Solver, stands_in: bool) -> Result<Self> {
        let mut solver = solver.time(FOREVER);
        (solver.settings.is_stepped, solver.settings.is_inner) = (true, true);
        let recorder = Arc::new(Recorder::new(solver.resume.as_ref().and_then(|(_, read)| read.as_ref())));
        Ok(Self { run: solver.start()?, recorder, stands_in })
    }

    /// Moves the team to a larger instance, such as one with more columns, in whose model its items mean what they did.
    /// It keeps its memories, what it has learnt of its agents' merits, and their records, also if it had ended.
    /// Each agent builds its own tables again at its next step.
    pub fn grow(&mut self, mut solver: Solver) -> Result<()> {
        solver.predecessor = Some(self.run.control());
        *self = Self::start(solver)?;
        // Its record is whole only once it has taken over.
        self.run.control().0.board.wait();
        Ok(())
    }

    /// Has the result list this team's agents after the agent itself, as `outer/inner`, in place of any team shown
    /// before.
    pub fn show<M: Model>(&self, cx: &mut Context<M>) {
        cx.show_inner(self.run.control().0);
    }

    /// Has the agent [keep](Context::keep) this team's memories and searches, with whatever it needs to
    /// state the subproblem again.
    pub fn keep<M: Model, T: Serialize + Send + Sync + 'static>(&self, cx: &mut Context<M>, subproblem: T) {
        let (control, recorder, subproblem) = (self.run.control(), self.recorder.clone(), Arc::new(subproblem));
        cx.keep(move || Some((subproblem.clone(), recorder.record(&control.0, control.0.ready_board()?).ok()?)));
    }

    /// The team that the agent has [kept](Self::keep), if the run resumes one. `restate` must give a solver of
    /// the very same instance, and may give anything else that the agent makes on the way.
    pub fn resume<M: Model, T: DeserializeOwned, R>(
        cx: &mut Context<M>,
        restate: impl FnOnce(T) -> Option<(Solver, R)>,
    ) -> Option<(Self, R)> {
        cx.resume(|(subproblem, checkpoint): (T, Checkpoint)| {
            // A subproblem is no user's instance, so it does not keep the presolve of earlier versions.
            let checkpoint = Some(checkpoint).filter(|checkpoint| checkpoint.format_version == FORMAT_VERSION)?;
            let (mut solver, made) = restate(subproblem)?;
            solver.resume = Some(("the inner team's checkpoint".into(), Some(checkpoint)));
            Some((Self::start(solver).ok()?, made))
        })
    }

    /// Lets it take one step, at the agent's expense. Returns false once it has ended.
    pub fn step<M: Model>(&self, cx: &mut Context<M>) -> bool {
        let run = self.run.control().0;
        run.scheduler.grant_step(self.stands_in.then(|| cx.means().work_left));
        cx.spend(STEP_WORK);
        !run.score.is_closed()
    }

    /// The cost of its best solution, as a minimisation, or infinity.
    pub fn incumbent(&self) -> f64 {
        self.run.control().0.score.incumbent()
    }

    /// No solution of the subproblem costs less. It is infinite if there is none.
    pub fn bound(&self) -> f64 {
        self.bound_within(0.0)
    }

    /// The [bound](Self::bound), for an agent to claim where the subproblem's costs are part of its model's. If
    /// neither has a common step, a proof holds only to a tolerance, and this keeps the inner team's where that is no wider.
    pub fn bound_for<M: Model>(&self, cx: &Context<M>) -> f64 {
        self.bound_within(SAME_TOLERANCE * cx.tolerance())
    }

    fn bound_within(&self, tolerance: f64) -> f64 {
        let score = &self.run.control().0.score;
        match score.infeasible() {
            Some(_) => f64::INFINITY,
            None if score.tolerance() <= tolerance => score.bound(),
            // Its searches pass over solutions that are better by less than their own tolerance.
            None => score.bound().min(score.granularity.cutoff(score.incumbent())),
        }
    }

    /// Its best answer.
    pub fn answer<A: DeserializeOwned>(&self) -> Option<A> {
        serde_json::from_value(self.run.control().0.best_answer()?).ok()
    }
}
