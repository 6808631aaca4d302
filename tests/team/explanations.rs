//! A result says what ended the run, and what became of each agent.

use std::time::Duration;

use ateam::*;

use crate::toy::*;

#[test]
fn a_result_says_what_stopped_the_run() {
    let mut registry = registry();
    registry.add_agent(scripted("exact", |cx| {
        cx.write(Number(LIMIT));
        cx.write(Floor(LIMIT));
        Step::Done
    }));
    registry.add_agent(scripted("near", |cx| {
        cx.write(Number(LIMIT + 1));
        cx.write(Floor(LIMIT));
        Step::Done
    }));
    let of = |agent: &str| solver(&registry, &[(agent, "")]);
    let cancelled = CancellationToken::new();
    cancelled.cancel();
    for (solver, cause) in [
        (of("exact"), StoppedBy::Proof),
        (of("guess").time(Duration::from_millis(1)), StoppedBy::Time),
        (of("guess").max_steps(3), StoppedBy::Steps),
        (of("guess").target(1e9), StoppedBy::Target),
        (of("near").gap(0.01), StoppedBy::Gap),
        (of("guess").stop_on(&cancelled), StoppedBy::Signal),
        (of("near"), StoppedBy::Idle),
    ] {
        assert_eq!(solver.solve().unwrap().stopped_by, Some(cause));
    }
}

#[test]
fn each_agent_has_a_state_a_reason_and_its_sources() {
    let mut registry = registry();
    registry
        .add_agent(scripted("leaver", |cx| cx.leave("the limit is above 9")))
        .add_agent(scripted("sleeper", |_| Step::Sleep))
        .add_agent(scripted("late", |_| Step::Continue))
        .add_agent(scripted("broken", |_| std::panic::resume_unwind(Box::new("a slip"))));
    let agents = ["guess", "lower", "leaver", "sleeper", "late", "broken"]
        .map(|agent| (agent, if agent == "late" { "after = 500" } else { "" }));
    let outcome = solver(&registry, &agents).max_steps(100).solve().unwrap();
    for (agent, state, reason) in [
        ("leaver", AgentState::Left, "the limit is above 9"),
        ("sleeper", AgentState::Asleep, "news in `numbers`"),
        ("late", AgentState::NeverStarted, "after 500 steps"),
        ("broken", AgentState::Failed, "a slip"),
    ] {
        let report = report(&outcome, agent);
        assert!(report.state == state && report.reason.as_ref().unwrap().contains(reason), "{report:?}");
    }
    let lower = report(&outcome, "lower");
    assert!(lower.state == AgentState::Working && lower.read_from["guess"] > 0, "{lower:?}");
    assert_eq!(lower.read_from.values().sum::<u64>(), lower.steps);
}

#[test]
fn the_clock_stands_still_in_a_pause_and_agents_are_added_all_or_none() {
    let run = solver(&registry(), &[("guess", "")]).start().unwrap();
    let control = run.control();
    control.pause();
    let progress = control.progress();
    let agent = |name: &str| format!("agent.{name} = {{ kind = 'guess', writes = ['numbers'] }}\n");
    assert!(control.add_agents(&(agent("fresh") + &agent("guess"))).is_err());
    control.stop();
    let outcome = run.wait().unwrap();
    assert!((outcome.seconds + progress.paused_seconds - progress.seconds).abs() < 1e-9);
    assert_eq!(outcome.agents.len(), 1);
}
