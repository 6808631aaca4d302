//! Handles on memories, streams of events, and agents that await.

use std::sync::Arc;

use ateam::{AgentKind, AsyncAgent, CancellationToken, Context, ErrorKind, Event, Registry, Status, Step, Team};
use futures::StreamExt;
use tokio::sync::Notify;

use crate::toy::*;

#[tokio::test]
async fn a_program_reads_writes_and_follows_a_memory() {
    let run = solver(&registry(), &[("lower", ""), ("idle", "")]).start().unwrap();
    let control = run.control();
    let numbers = control.memory::<Number>("numbers").await.unwrap();
    let mut arrivals = numbers.subscribe();

    assert!(numbers.write(Number(LIMIT - 1)).await.unwrap_err().to_string().contains("too small"));
    assert!(numbers.write(Number(LIMIT + 5)).await.unwrap());
    // The write wakes the agent, which works down from it.
    while arrivals.next().await.unwrap().0 != LIMIT {}
    assert_eq!(numbers.read().await[0].0, LIMIT);
    assert!(!numbers.write(Number(LIMIT)).await.unwrap());

    assert!(control.memory::<Number>("floors").await.is_err());
    let floors = control.memory::<Floor>("floors").await.unwrap();
    let _ = floors.write(Floor(LIMIT)).await;
    assert_eq!(run.await.unwrap().status, Status::Optimal);
    assert!(arrivals.next().await.is_none() && numbers.write(Number(2 * LIMIT)).await.is_err());
}

#[test]
fn events_are_a_stream_on_any_executor() {
    let run = solver(&registry(), &[("guess", ""), ("lower", "")]).target(1500.0).start().unwrap();
    let events: Vec<Event> = futures::executor::block_on(run.control().events().collect());
    let last = events.iter().rev().find_map(|event| match event {
        Event::Improvement(improvement) => improvement.objective,
        _ => None,
    });
    assert_eq!((last, run.wait().unwrap().objective), (Some(1500.0), Some(1500.0)));
}

/// Writes the optimum once it is told to.
struct Waiter(Arc<Notify>);

impl AsyncAgent<AtLeast> for Waiter {
    async fn step(&mut self, limit: &AtLeast, cx: &mut Context<'_, '_, AtLeast>) -> Step {
        tokio::time::sleep(std::time::Duration::from_millis(1)).await;
        self.0.notified().await;
        cx.write(Number(limit.0));
        cx.write(Floor(limit.0));
        Step::Done
    }
}

fn with_waiter(signal: &Arc<Notify>) -> Registry {
    let signal = signal.clone();
    let kind = AgentKind::define_async("waiter", "for tests", move |_, _| Waiter(signal.clone()));
    let mut registry = registry();
    registry.add_agent(kind.may_read::<Number>().writes::<Number>().writes::<Floor>());
    registry
}

#[test]
fn an_agent_that_awaits_holds_no_core() {
    let signal = Arc::new(Notify::new());
    let run = solver(&with_waiter(&signal), &[("waiter", ""), ("guess", "")]).start().unwrap();
    // There is one core, and these steps are all the other agent's.
    wait_until(|| run.control().progress().steps > 1000);
    signal.notify_one();
    let outcome = run.wait().unwrap();
    assert_eq!((outcome.status, report(&outcome, "waiter").steps), (Status::Optimal, 1));
}

#[test]
fn a_token_ends_a_run_whose_agent_waits_for_ever() {
    let token = CancellationToken::new();
    let run = solver(&with_waiter(&Arc::default()), &[("waiter", ""), ("guess", "")]).stop_on(&token).start().unwrap();
    wait_until(|| run.control().progress().objective.is_some());
    token.cancel();
    assert_eq!(run.wait().unwrap().status, Status::Feasible);
}

#[tokio::test]
async fn a_blocking_solve_works_inside_a_runtime() {
    let outcome = solver(&registry(), &[("guess", "")]).max_steps(10).solve().unwrap();
    assert_eq!(outcome.status, Status::Feasible);
}

#[test]
fn errors_tell_their_kind_and_place() {
    let team = Team::parse(&registry(), "team.toml", &format!("{MEMORIES}agent.a.kind = 'gess'")).unwrap_err();
    assert_eq!((team.kind(), team.file(), team.line()), (ErrorKind::Team, Some("team.toml"), Some(4)));

    let missing = ateam::input::Source::open("no-such-file.csv").err().unwrap();
    assert_eq!((missing.kind(), missing.file()), (ErrorKind::Io, Some("no-such-file.csv")));

    let source = ateam::input::Source::from_text("counts.txt", "\nseven");
    let input = ateam::input::Tokens::new(&source).number("a count").unwrap_err();
    assert_eq!((input.kind(), input.line()), (ErrorKind::Input, Some(2)));
}

#[test]
fn a_false_claim_costs_the_bound_but_not_the_answer() {
    let boast: Behaviour = |cx| {
        cx.write(Number(LIMIT + 1));
        cx.claim_bound(f64::from(1 << 20));
        cx.write(Number(LIMIT));
        Step::Done
    };
    let mut registry = registry();
    registry.add_agent(scripted("boast", boast).exact());
    let outcome = solver(&registry, &[("boast", "")]).solve().unwrap();
    assert!(outcome.solution.is_some() && outcome.bound.is_none_or(|bound| Some(bound) <= outcome.objective));
}
