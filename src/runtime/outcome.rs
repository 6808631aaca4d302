//! The result of a run, checked against the user's own instance.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Shared;
use super::event::gap;
use super::score::Holder;
use crate::api::erased::AnyInstance;
use crate::api::text::serialize_objective;
use crate::{AgentState, Error, FoundBy, Result};

pub(crate) const FORMAT_VERSION: u32 = 1;
/// The answer is known while a conflict is sought, so that gets no more of the budget than this.
const LONGEST_EXPLANATION: Duration = Duration::from_secs(5);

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
    /// It is proved that there are solutions, and that each can be improved without end.
    Unbounded,
    /// No solution was found, and none was ruled out.
    Unknown,
}

impl std::fmt::Display for Status {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// What ended a run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum StoppedBy {
    /// The answer is proved optimal, or it is proved that there is no best one.
    Proof,
    /// The time budget.
    Time,
    /// The limit on steps.
    Steps,
    /// The target objective was reached.
    Target,
    /// The proven gap became small enough.
    Gap,
    /// Ctrl-C, or a program's or the page's word.
    Signal,
    /// No agent had anything left to do.
    Idle,
}

/// The result of a run. Its serde form is the JSON that `--json` prints.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The version of this format.
    pub format_version: u32,
    /// The problem's name.
    pub problem: String,
    /// The options with which its file was read, by their names without dashes. Results of the first releases do not say.
    #[serde(default)]
    pub options: BTreeMap<String, Vec<String>>,
    /// How far the run got.
    pub status: Status,
    /// Why there is no solution, or no best one, when that is proved.
    pub reason: Option<String>,
    /// Then, for a linear problem: the names of a few rows, limits and fixed sets that cannot all hold.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub conflict: Vec<String>,
    /// What ended the run. Results of the first releases do not say.
    #[serde(default)]
    pub stopped_by: Option<StoppedBy>,
    /// The solution's objective.
    #[serde(default, serialize_with = "serialize_objective")]
    pub objective: Option<f64>,
    /// No solution is better than this.
    #[serde(default, serialize_with = "serialize_objective")]
    pub bound: Option<f64>,
    /// With a [certificate](crate::Solver::certificate): the bound that its proof shows.
    #[serde(default, serialize_with = "serialize_objective", skip_serializing_if = "Option::is_none")]
    pub certified_bound: Option<f64>,
    /// The distance between the objective and the bound, as a fraction of the objective.
    pub gap: Option<f64>,
    /// Time from start to end, without pauses.
    #[serde(default)]
    pub seconds: f64,
    /// Time from the start until the solution was found.
    pub seconds_to_best: Option<f64>,
    /// The seed of the run.
    #[serde(default)]
    pub seed: u64,
    /// Its time budget in seconds. Results of the first releases do not say this, nor the next three.
    #[serde(default)]
    pub time_limit: Option<f64>,
    /// The most cores that it kept busy.
    #[serde(default)]
    pub threads: Option<usize>,
    /// The version of `ateam` that ran it.
    #[serde(default)]
    pub version: Option<String>,
    /// The chains of agents that led to the solution and to the bound.
    #[serde(default)]
    pub found_by: FoundBy,
    /// The solution in the user's numbering; [`answer`](Self::answer) gives it a type.
    pub solution: Option<Value>,
    /// What each agent contributed.
    #[serde(default)]
    pub agents: Vec<AgentReport>,
    /// What may have been misread, and any fault that the run survived.
    #[serde(default)]
    pub warnings: Vec<String>,
    /// What `--assume` has settled about the file.
    #[serde(default)]
    pub assumptions: Vec<String>,
    /// Other distinct solutions, best first, if [more than one](crate::Solver::solutions) was asked for.
    #[serde(default)]
    pub alternatives: Vec<Alternative>,
    /// How often each set occurs among the solution and its alternatives, commonest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub occurrences: Vec<Occurrence>,
    /// The plan that the solution is to be [compared with](crate::Solver::baseline).
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub baseline: Option<Baseline>,
}

/// A plan of the user's own, such as today's, priced by the question's measure.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Baseline {
    /// Its objective, unless it breaks a rule.
    #[serde(default, serialize_with = "serialize_objective")]
    pub objective: Option<f64>,
    /// The first rule that it breaks.
    pub fault: Option<String>,
    /// In the form of [`Outcome::solution`].
    pub solution: Value,
}

/// Another checked solution.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Alternative {
    /// Its objective.
    #[serde(serialize_with = "serialize_number")]
    pub objective: f64,
    /// In the form of [`Outcome::solution`].
    pub solution: Value,
}

fn serialize_number<S: serde::Serializer>(value: &f64, out: S) -> Result<S::Ok, S::Error> {
    serialize_objective(&Some(*value), out)
}

/// In how many of a result's solutions something is chosen.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Occurrence {
    /// Its name, or its position.
    pub name: String,
    /// The number of solutions.
    pub count: usize,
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
    /// What it was doing at the end.
    pub state: AgentState,
    /// Why, unless it was simply at work.
    pub reason: Option<String>,
    /// How many items it read of each agent's. Those from presolve, a start, a checkpoint or a program are `outside`.
    pub read_from: BTreeMap<String, u64>,
}

impl Outcome {
    /// The solution as the problem's own answer type.
    pub fn answer<A: DeserializeOwned>(&self) -> Option<A> {
        A::deserialize(self.solution.as_ref()?).ok()
    }

    /// The result of a run that has found nothing.
    pub(crate) fn unknown(problem: &str, seed: u64, seconds: f64) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            problem: problem.to_owned(),
            options: BTreeMap::new(),
            status: Status::Unknown,
            reason: None,
            conflict: Vec::new(),
            stopped_by: None,
            objective: None,
            bound: None,
            certified_bound: None,
            gap: None,
            seconds,
            seconds_to_best: None,
            seed,
            time_limit: None,
            threads: None,
            version: Some(env!("CARGO_PKG_VERSION").to_owned()),
            found_by: FoundBy::default(),
            solution: None,
            agents: Vec::new(),
            warnings: Vec::new(),
            assumptions: Vec::new(),
            alternatives: Vec::new(),
            occurrences: Vec::new(),
            baseline: None,
        }
    }

    /// What a run's result says before anything is found.
    fn begun(run: &Shared) -> Self {
        Self {
            options: run.loaded.options.clone(),
            warnings: [run.loaded.warnings.clone(), run.score.warnings()].concat(),
            assumptions: run.loaded.assumptions.clone(),
            baseline: run.baseline.clone(),
            time_limit: Some(
                run.clock
                    .limit()
                    .saturating_add(run.settings.alternatives_time + run.settings.tie_break_time)
                    .as_secs_f64(),
            ),
            threads: Some(run.settings.threads),
            found_by: run.score.found_by(),
            ..Self::unknown(run.instance.problem(), run.settings.seed, 0.0)
        }
    }

    /// The best answer of a run that goes on.
    pub(crate) fn so_far(run: &Shared) -> Self {
        let Some(best) = run.best_answer().and_then(|answer| run.checked(answer).ok()) else { return Self::begun(run) };
        Self {
            status: Status::Feasible,
            objective: Some(best.objective),
            solution: Some(best.solution),
            ..Self::begun(run)
        }
    }

    /// After an internal fault the best checked answer is still given, with a warning and no bound.
    pub(super) fn of(run: &Shared, mut fault: Option<Error>) -> Result<Self> {
        let score = &run.score;
        let endless = score.unbounded();
        let best = match run.best_answer().filter(|_| endless.is_none()).map(|answer| run.checked(answer)).transpose() {
            Ok(best) => best,
            Err(cause) => {
                fault =
                    Some(Error::internal(format!("internal fault: the best solution fails its final check: {cause}")));
                run.runner_up()
            }
        };
        let best = best.map(|best| run.with_tie_broken(best));
        let cost = best.as_ref().map_or(f64::INFINITY, |best| score.flip(best.objective));
        if best.is_some() && cost <= score.granularity.cutoff(score.bound()) {
            let cause = format!("internal fault: a solution of cost {cost} lies below the bound {}", score.bound());
            fault.get_or_insert(Error::internal(cause));
        }

        let mut outcome = Self::begun(run);
        outcome.bound = score.for_user(score.bound());
        match (best, fault) {
            (None, Some(fault)) => return Err(fault),
            (None, None) if endless.is_some() => {
                (outcome.status, outcome.reason, outcome.bound) = (Status::Unbounded, endless, None);
                outcome.found_by = FoundBy::default();
            }
            (None, None) => {
                outcome.reason = score.infeasible();
                if outcome.reason.is_some() {
                    (outcome.status, outcome.bound) = (Status::Infeasible, None);
                    outcome.explain(run);
                }
            }
            (Some(best), fault) => {
                outcome.status = Status::Feasible;
                if let Some(fault) = fault {
                    outcome.warnings.push(format!("{fault}. The answer has passed its check, but no bound is given"));
                    outcome.bound = None;
                    // They may be those of the answer that failed.
                    outcome.found_by = FoundBy::default();
                } else if score.bound() > score.granularity.cutoff(cost) {
                    (outcome.status, outcome.bound) = (Status::Optimal, Some(best.objective));
                }
                outcome.adopt(run, best);
            }
        }
        if let Some(certifier) = &run.certifier {
            certifier.conclude(&mut outcome, score);
        }
        outcome.gap = gap(outcome.objective, outcome.bound);
        outcome.stopped_by = score.stopped_by();
        outcome.agents = run.agent_reports_with_inner();
        outcome.seconds = run.clock.elapsed().as_secs_f64();
        Ok(outcome)
    }

    fn explain(&mut self, run: &Shared) {
        let allowance = run.allowance(run.clock.remaining().min(LONGEST_EXPLANATION));
        if let Some(conflict) =
            run.search_within(&allowance, |instance, allowance| instance.report().conflict(allowance))
        {
            // With a board, the reason only names the agent that proved it.
            self.reason = Some(conflict.explain(self.reason.take().filter(|_| run.ready_board().is_none())));
            self.conflict = conflict.names();
        }
    }

    fn adopt(&mut self, run: &Shared, mut best: Alternative) {
        self.alternatives = run.alternatives(&best.solution);
        // In a run cut short, a variation may be better than what it varies.
        let cost = |solution: &Alternative| run.score.flip(solution.objective);
        if let Some(first) = self.alternatives.first_mut().filter(|first| cost(first) < cost(&best)) {
            std::mem::swap(first, &mut best);
            self.alternatives.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
        }
        let (found, wanted) = (1 + self.alternatives.len(), run.settings.solutions);
        if let Some(share) = run.settings.min_difference.filter(|&share| share > 0.0 && found < wanted) {
            let percent = (1e8 * share).round() / 1e6;
            let warning = format!(
                "only {found} of {wanted} solutions were found that differ by {percent}%; lower --min-difference, or give more time"
            );
            self.warnings.push(warning);
        }
        if run.settings.solutions > 1 {
            self.occurrences =
                run.occurrences([&best].into_iter().chain(&self.alternatives).map(|each| &each.solution));
        }
        self.seconds_to_best = run.score.best().map(|best| best.seconds);
        self.objective = Some(best.objective);
        self.solution = Some(best.solution);
    }
}

/// The step is that of the model's solutions. A user's own answer may lie between two of its multiples.
pub(crate) fn checked_objective(instance: &dyn AnyInstance, answer: &Value) -> Result<f64, String> {
    instance.check(answer).map(|objective| instance.granularity().tidy_if_near(objective))
}

impl Shared {
    pub fn best_answer(&self) -> Option<Value> {
        match self.score.best()?.holder {
            // It may come before presolve has ended.
            Holder::Answer(answer) => Some(Value::clone(&answer)),
            holder => Some(self.board.wait().as_ref()?.answer(&holder)),
        }
    }

    pub(super) fn checked(&self, solution: Value) -> Result<Alternative, String> {
        Ok(Alternative { objective: checked_objective(&*self.instance, &solution)?, solution })
    }

    /// The best solution in any memory that passes the instance's own check.
    fn runner_up(&self) -> Option<Alternative> {
        let sound = self.remembered_answers().into_iter().filter_map(|answer| self.checked(answer).ok());
        sound.min_by(|a, b| self.score.flip(a.objective).total_cmp(&self.score.flip(b.objective)))
    }

    /// One report for each of the scheduler's members, in their order.
    pub fn agent_reports(&self) -> Vec<AgentReport> {
        let members = self.scheduler.members();
        let states = members.iter().map(|member| self.scheduler.state_of(member));
        let reports = members.iter().zip(states).map(|(member, (state, reason))| AgentReport {
            state,
            reason,
            read_from: { member.sources.lock().iter().cloned().collect() },
            name: member.name().to_owned(),
            steps: member.tally.steps.get(),
            seconds: member.tally.nanoseconds.get() as f64 / 1e9 + self.scheduler.seconds_in_flight(member),
            writes: member.tally.writes.get(),
            improvements: { member.author.credit.lock().improvements },
            rejected: member.tally.rejected.get(),
            duplicates: member.tally.duplicates.get(),
            failure: member.account.lock().failure.clone(),
        });
        reports.collect()
    }

    /// Each followed by those of its inner team, as `outer/inner`.
    fn agent_reports_with_inner(&self) -> Vec<AgentReport> {
        let mut reports = Vec::new();
        for (member, report) in self.scheduler.members().iter().zip(self.agent_reports()) {
            reports.push(report);
            let inner = member.inner.lock().clone();
            for own in inner.iter().flat_map(|inner| inner.agent_reports_with_inner()) {
                reports.push(AgentReport { name: format!("{}/{}", member.name(), own.name), ..own });
            }
        }
        reports
    }
}
