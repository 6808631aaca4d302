//! A small sample's results against all its answers, and in the files that they are saved to.

use serde_json::Value;

use super::{Checked, Trial, ensure};
use crate::files::result::recheck;
use crate::input::Source;
use crate::runtime::outcome::checked_objective;
use crate::{Outcome, Status, Team};

/// Far more than a small sample needs. A team with no exact agent takes them all.
pub(super) const STEPS: u64 = 400;
/// Before any agent has run, amid the first solutions, and amid the proof.
const INTERRUPTIONS: [u64; 3] = [0, 3, 12];
/// Two sums of the same terms may differ by this share.
const ROUNDING: f64 = 1e-12;
/// The forms that hold enough for `--start`.
const STARTS: [&str; 3] = ["json", "sol", "csv"];

impl Trial<'_> {
    pub(super) fn check_against(&self, answers: &[Value]) -> Checked {
        let objectives = answers.iter().map(|answer| checked_objective(&*self.loaded.instance, answer).ok());
        let least = objectives.map(|objective| self.cost(objective)).fold(f64::INFINITY, f64::min);
        let has_proof = self.has_exact_agent()?;
        for (seed, steps) in (1..).zip(INTERRUPTIONS) {
            let solver = || self.solver().seed(seed).threads(1 + seed as usize % 2);
            self.compare(solver().max_steps(STEPS).solutions(3).min_difference(0.0).solve()?, least, has_proof)?;

            let checkpoint = self.path(&format!("{steps}.ckpt"));
            self.check_claims(&solver().max_steps(steps).checkpoint(&checkpoint).solve()?, least)?;
            // A run that presolve refutes has no memories to save.
            if checkpoint.exists() {
                self.compare(solver().max_steps(STEPS).resume(&checkpoint).solve()?, least, has_proof)?;
            }
        }
        Ok(())
    }

    fn has_exact_agent(&self) -> Checked<bool> {
        let problem = self.registry.problem(self.loaded.solved_as())?;
        let team = Team::load(self.registry, problem.name)?;
        let mut kinds = team.agents.iter().filter_map(|agent| self.registry.agent_kind(problem, &agent.kind).ok());
        Ok(kinds.any(|kind| kind.exact && kind.build.is_ok()))
    }

    /// What must hold however early a run ends. `least` is the optimum as a cost, or infinity.
    fn check_claims(&self, outcome: &Outcome, least: f64) -> Checked {
        let slack = if least.is_finite() { ROUNDING * least.abs() } else { 0.0 };
        let is_true = self.cost(outcome.objective) >= least - slack
            && outcome.bound.is_none_or(|bound| self.cost(Some(bound)) <= least + slack)
            && (outcome.status != Status::Infeasible || least.is_infinite());
        ensure(is_true, || format!("the least cost of the listed answers is {least}, against {outcome:?}"))
    }

    fn compare(&self, outcome: Outcome, least: f64, has_proof: bool) -> Checked {
        let outcome = self.without_faults(outcome)?;
        self.check_claims(&outcome, least)?;
        let is_found = self.cost(outcome.objective) <= least + ROUNDING * least.abs();
        let is_proved = matches!(outcome.status, Status::Optimal | Status::Infeasible);
        ensure(is_found && (is_proved || !has_proof), || format!("the least cost is {least}, against {outcome:?}"))?;
        if outcome.solution.is_some() {
            recheck(self.loaded.instance.clone(), &outcome)?;
        }
        Ok(())
    }

    pub(super) fn check_saved_results(&self) -> Checked {
        let instance = &self.loaded.instance;
        let outcome = self.solver().max_steps(STEPS).solve()?;
        let Some(objective) = outcome.objective else {
            return ensure(recheck(instance.clone(), &outcome).is_err(), || "verify accepts no solution".to_owned());
        };
        for form in ["json"].iter().chain(instance.report().renders()) {
            let path = self.path(&format!("result.{form}"));
            ensure(self.loaded.save(&outcome, &path)?, || format!("it offers .{form}, and gives none"))?;
            match (Source::open(&path).and_then(|source| self.loaded.start(&source)), STARTS.contains(form)) {
                (Ok(earlier), true) => self.check_start(&earlier, objective)?,
                (Err(error), true) => return Err(error.into()),
                (Ok(_), false) => return Err(format!("--start takes a .{form} file for a solution").into()),
                (Err(error), false) => ensure(error.file().is_some(), || format!("`{error}` names no file"))?,
            }
        }

        let mut saved = Outcome::read(&Source::open(self.path("result.json"))?)?;
        let verified = recheck(instance.clone(), &saved)?;
        ensure(verified == objective, || format!("verify finds {verified} where the run found {objective}"))?;
        saved.objective = Some(objective + 1.0 + objective.abs());
        ensure(recheck(instance.clone(), &saved).is_err(), || "verify accepts a false objective".to_owned())
    }

    /// The run must have the start, and so must its agents.
    fn check_start(&self, earlier: &Outcome, objective: f64) -> Checked {
        let run = self.solver().start_from(earlier).max_steps(0).start()?;
        let shared = run.control().0;
        let outcome = self.without_faults(run.wait()?)?;
        ensure(outcome.objective == Some(objective), || format!("a start of {objective} gives {outcome:?}"))?;
        // A run whose start meets the first bound may end before its own model is ready.
        let presolved = shared.instance.clone().presolve(shared.settings.checkpoint_version);
        let model = presolved.map_err(|_| "presolve refutes an instance that has a solution")?.model;
        let adopted = earlier.solution.as_ref().and_then(|answer| shared.instance.adopt(&*model, answer));
        ensure(adopted.is_some(), || "the agents do not get the start; implement `Instance::adopt`".to_owned())
    }
}
