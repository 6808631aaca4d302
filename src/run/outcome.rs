//! The result of a run, checked against the user's own instance.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Shared;
use super::event::gap;
use super::score::Holder;
use crate::input::Source;
use crate::problem::erased::AnyInstance;
use crate::text::serialize_objective;
use crate::{Error, Result};

const FORMAT_VERSION: u32 = 1;

/// How far a run got.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// The bound meets the objective.
    Optimal,
    /// There is a solution, and perhaps a better one.
    Feasible,
    /// It is proved that there is no solution.
    Infeasible,
    /// No solution was found, and none was ruled out.
    Unknown,
}

impl std::fmt::Display for Status {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// The result of a run. Its serde form is the JSON that `--json` prints.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The version of this format.
    pub format_version: u32,
    /// The problem's name.
    pub problem: String,
    /// How far the run got.
    pub status: Status,
    /// Why there is no solution, when that is proved.
    pub reason: Option<String>,
    /// The solution's objective.
    #[serde(default, serialize_with = "serialize_objective")]
    pub objective: Option<f64>,
    /// No solution is better than this.
    #[serde(default, serialize_with = "serialize_objective")]
    pub bound: Option<f64>,
    /// The distance between the two, as a fraction of the objective.
    pub gap: Option<f64>,
    /// Time from start to end.
    #[serde(default)]
    pub seconds: f64,
    /// Time from the start until the solution was found.
    pub seconds_to_best: Option<f64>,
    /// The seed of the run.
    #[serde(default)]
    pub seed: u64,
    /// The solution in the user's numbering; [`answer`](Self::answer) gives it a type.
    pub solution: Option<Value>,
    /// What each agent contributed.
    #[serde(default)]
    pub agents: Vec<AgentReport>,
}

/// What one agent did, over all its copies and all machines.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct AgentReport {
    /// Its name in the team.
    pub name: String,
    /// Steps taken.
    pub steps: u64,
    /// Time spent in them.
    pub seconds: f64,
    /// Items that a memory took.
    pub writes: u64,
    /// Times it improved the objective or the bound.
    pub improvements: u64,
    /// Items and claims refused as invalid.
    pub rejected: u64,
    /// Items refused because the memory already had them.
    pub duplicates: u64,
    /// The message of the panic that retired it.
    pub failure: Option<String>,
}

impl Outcome {
    /// The solution as the problem's own answer type.
    pub fn answer<A: DeserializeOwned>(&self) -> Option<A> {
        A::deserialize(self.solution.as_ref()?).ok()
    }

    pub(crate) fn read(source: &Source) -> Result<Self> {
        #[derive(Deserialize)]
        struct Header {
            format_version: u32,
        }
        let unreadable =
            |error: serde_json::Error| source.error(format!("this is not a JSON result of ateam: {error}"));
        let Header { format_version } = serde_json::from_str(source.text()).map_err(unreadable)?;
        if format_version != FORMAT_VERSION {
            return Err(source.error(format!(
                "this result has format version {format_version}; this ateam reads version {FORMAT_VERSION}"
            )));
        }
        serde_json::from_str(source.text()).map_err(unreadable)
    }

    pub(super) fn of(run: &Shared) -> Result<Self> {
        let score = &run.score;
        let solution = run.best_answer();
        let objective = solution.as_ref().map(|answer| checked_objective(&*run.instance, answer)).transpose();
        let objective = objective
            .map_err(|cause| Error::new(format!("internal fault: the best solution fails its final check: {cause}")))?;
        let cost = objective.map_or(f64::INFINITY, |objective| score.flip(objective));
        let cutoff = |value| score.granularity.cutoff(value);
        if objective.is_some() && cost <= cutoff(score.bound()) {
            return Err(Error::new(format!(
                "internal fault: a solution of cost {cost} lies below the bound {}",
                score.bound()
            )));
        }
        let reason = score.infeasible().filter(|_| solution.is_none());
        let (status, bound) = match (objective, &reason) {
            (Some(_), _) if score.bound() > cutoff(cost) => (Status::Optimal, objective),
            (Some(_), _) => (Status::Feasible, score.for_user(score.bound())),
            (None, Some(_)) => (Status::Infeasible, None),
            (None, None) => (Status::Unknown, score.for_user(score.bound())),
        };
        Ok(Self {
            format_version: FORMAT_VERSION,
            problem: run.instance.problem().to_owned(),
            status,
            reason,
            objective,
            bound,
            gap: gap(objective, bound),
            seconds: run.clock.elapsed().as_secs_f64(),
            seconds_to_best: score.best().map(|best| best.seconds),
            seed: run.settings.seed,
            solution,
            agents: run.agent_reports(),
        })
    }
}

pub(crate) fn checked_objective(instance: &dyn AnyInstance, answer: &Value) -> Result<f64, String> {
    instance.check(answer).map(|objective| instance.granularity().tidy(objective))
}

impl Shared {
    pub fn best_answer(&self) -> Option<Value> {
        match self.score.best()?.holder {
            Holder::Answer(answer) => Some(Value::clone(&answer)),
            Holder::Solution(solution) => {
                Some(self.instance.answer(&*self.board.wait().as_ref()?.model.model, &*solution))
            }
        }
    }

    /// One report for each of the scheduler's members, in their order.
    pub fn agent_reports(&self) -> Vec<AgentReport> {
        let members = self.scheduler.members();
        let reports = members.iter().map(|member| AgentReport {
            name: member.name().to_owned(),
            steps: member.tally.steps.get(),
            seconds: self.scheduler.seconds(member),
            writes: member.tally.writes.get(),
            improvements: member.tally.improvements.get(),
            rejected: member.tally.rejected.get(),
            duplicates: member.tally.duplicates.get(),
            failure: member.account.lock().failure.clone(),
        });
        reports.collect()
    }
}
