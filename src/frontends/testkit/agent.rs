//! Checks that any agent is a good team member.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::{AgentReport, Instance, Loaded, Registry, Solver, Team};

/// Steps that the whole team takes, for each of its agents.
const STEPS_PER_AGENT: u64 = 40;
/// Far above the few milliseconds that a step should take, so that a busy machine passes.
const LONGEST_STEP: Duration = Duration::from_secs(1);
const PATIENCE: Duration = Duration::from_secs(60);

/// Runs a team on an instance, and checks that one of its agents writes only valid items, does
/// not panic, keeps its steps short, and stops promptly. Gives its record, or what it did wrong.
///
/// Choose an instance that presolve leaves work in. `ateam new-agent` writes a test that calls this.
pub fn check_agent(
    registry: &Registry,
    instance: impl Instance,
    team: Team,
    agent: &str,
) -> Result<AgentReport, String> {
    check_agent_on(registry, Loaded::new(instance, "memory"), team, agent)
}

/// Like [`check_agent`], for what [`Registry::read`] gave.
pub fn check_agent_on(registry: &Registry, loaded: Loaded, team: Team, agent: &str) -> Result<AgentReport, String> {
    let steps = STEPS_PER_AGENT * team.agents.len() as u64;
    let solver = Solver::for_loaded(registry, loaded).team(team).threads(1).max_steps(steps).time(PATIENCE);
    let run = solver.start().map_err(|error| error.to_string())?;
    let shared = run.control().0;
    let member = shared.board.wait().as_ref().and_then(|_| shared.scheduler.member(agent));
    let member = member.ok_or(format!("the team has no agent `{agent}`, or the instance has no solution"))?;
    let in_flight = || shared.scheduler.seconds_in_flight(&member);
    while !shared.score.is_closed() && in_flight() < LONGEST_STEP.as_secs_f64() {
        std::thread::sleep(Duration::from_millis(2));
    }
    run.control().stop();
    let longest =
        Duration::from_nanos(member.tally.longest_step.get()).max(Duration::from_secs_f64(in_flight().max(0.0)));
    let outcome = run.wait().map_err(|error| error.to_string())?;
    if longest >= LONGEST_STEP {
        return Err(format!("a step of `{agent}` took {longest:.1?}; return from `step` when `cx.spend` says to"));
    }

    let stopped_at = Instant::now();
    // Every step in flight holds the model.
    let model = shared.ready_board().map(|board| Arc::downgrade(&board.model.model)).into_iter();
    drop(shared);
    while model.clone().any(|model| model.strong_count() > 0) {
        if stopped_at.elapsed() > LONGEST_STEP {
            return Err(format!("the team was still at work {LONGEST_STEP:?} after it was told to stop"));
        }
        std::thread::sleep(Duration::from_millis(1));
    }

    let report = outcome.agents.into_iter().find(|report| report.name == agent).unwrap_or_default();
    let account = member.account.lock();
    match (&account.failure, &account.first_rejection) {
        (Some(panic), _) => Err(format!("`{agent}` panicked: {panic}")),
        (_, Some(cause)) => {
            Err(format!("{} writes of `{agent}` were invalid; the first because {cause}", report.rejected))
        }
        _ if report.steps == 0 => Err(format!("`{agent}` never ran; try a harder instance")),
        _ if report.writes + report.duplicates == 0 && !member.kind.exact => Err(format!("`{agent}` wrote nothing")),
        _ => Ok(report),
    }
}
