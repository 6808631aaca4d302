//! Who gets the CPU, and when.

use std::sync::atomic::{AtomicUsize, Ordering};

use ateam::{Outcome, Status, Step};

use crate::toy::*;

fn steps(outcome: &Outcome, name: &str) -> f64 {
    report(outcome, name).steps as f64
}

#[test]
fn one_thread_and_a_seed_repeat_exactly() {
    let run = |seed| {
        let outcome = solver(&registry(), &[("guess", ""), ("lower", "")]).seed(seed).max_steps(60).solve().unwrap();
        (outcome.objective, outcome.agents.iter().map(|agent| (agent.steps, agent.writes)).collect::<Vec<_>>())
    };
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
}

#[test]
fn shares_set_the_ratio_of_work() {
    let outcome =
        solver(&registry(), &[("guess", "share = 1"), ("idle", "share = 3")]).max_steps(2000).solve().unwrap();
    assert!((steps(&outcome, "idle") / steps(&outcome, "guess") - 3.0).abs() < 0.1);
}

#[test]
fn deferred_work_is_charged_like_work_done() {
    let mut registry = registry();
    let works: Behaviour = |cx| if cx.spend(4_000_000) { Step::Done } else { Step::Continue };
    registry.add_agent(scripted("works", works));
    registry.add_agent(scripted("defers", |cx| {
        cx.spend(4_000_000);
        cx.defer(12_000_000);
        Step::Continue
    }));
    let outcome = solver(&registry, &[("works", ""), ("defers", "")]).max_steps(500).solve().unwrap();
    assert_eq!((steps(&outcome, "works"), steps(&outcome, "defers")), (400.0, 100.0));
}

#[test]
fn success_earns_cpu_and_failure_does_not_starve() {
    let mut registry = registry();
    let seed: Behaviour = |cx| if cx.write(Number(1000 * LIMIT)) { Step::Done } else { Step::Continue };
    registry.add_agent(scripted("seed", seed));
    let outcome = solver(&registry, &[("seed", ""), ("lower", ""), ("idle", "")]).max_steps(2000).solve().unwrap();
    let ratio = steps(&outcome, "lower") / steps(&outcome, "idle");
    assert!((3.0..4.5).contains(&ratio), "{ratio}");
}

#[test]
fn credit_reaches_the_agent_that_supplied_the_start() {
    let mut registry = registry();
    // Never the best itself, but the only thing that `finish` reads.
    registry.add_agent(scripted("supply", |cx| {
        let fresh = 1000 * LIMIT + ateam::rand::Rng::random_range(cx.rng(), 0..1_000_000);
        cx.write(Number(fresh));
        Step::Continue
    }));
    registry.add_agent(scripted("finish", |cx| {
        let better = cx.read::<Number>().map(|_| cx.incumbent().min(900.0 * LIMIT as f64) as u64 - 1);
        better.map(|number| cx.write(Number(number)));
        Step::Continue
    }));
    let toml = format!(
        "{MEMORIES}memory.raw.holds = 'primal'
        agent.supply = {{ kind = 'supply', writes = ['raw'] }}
        agent.finish = {{ kind = 'finish', reads = ['raw'], writes = ['numbers'] }}
        agent.idle = {{ kind = 'idle', writes = ['numbers'] }}"
    );
    let team = ateam::Team::parse(&registry, "chain", &toml).unwrap();
    let outcome = solver(&registry, &[("idle", "")]).team(team).max_steps(3000).solve().unwrap();
    assert!(report(&outcome, "supply").improvements <= 1);
    assert!(steps(&outcome, "supply") > 2.0 * steps(&outcome, "idle"));
}

#[test]
fn a_sleeper_runs_only_after_news_and_an_idle_team_ends() {
    let mut registry = registry();
    registry.add_agent(scripted("sleeper", |_| Step::Sleep));
    registry.add_agent(scripted("once", |cx| if cx.write(Number(LIMIT)) { Step::Done } else { Step::Continue }));
    let outcome = solver(&registry, &[("sleeper", ""), ("once", "")]).solve().unwrap();
    assert_eq!((steps(&outcome, "sleeper"), outcome.status), (2.0, Status::Feasible));
}

#[test]
fn the_run_ends_when_the_bound_meets_the_cost() {
    let mut registry = registry();
    registry.add_agent(scripted("prove", |cx| if cx.write(Floor(LIMIT)) { Step::Done } else { Step::Continue }));
    let outcome = solver(&registry, &[("prove", ""), ("guess", ""), ("lower", "")]).solve().unwrap();
    assert_eq!((outcome.status, outcome.gap), (Status::Optimal, Some(0.0)));
}

#[test]
fn threads_bound_how_many_agents_are_busy() {
    static BUSY: AtomicUsize = AtomicUsize::new(0);
    static MOST: AtomicUsize = AtomicUsize::new(0);
    let mut registry = registry();
    registry.add_agent(scripted("counted", |_| {
        MOST.fetch_max(BUSY.fetch_add(1, Ordering::SeqCst) + 1, Ordering::SeqCst);
        wait_until(|| MOST.load(Ordering::SeqCst) >= 3);
        std::thread::yield_now();
        BUSY.fetch_sub(1, Ordering::SeqCst);
        Step::Continue
    }));
    solver(&registry, &[("counted", "copies = 12")]).threads(3).max_steps(500).solve().unwrap();
    assert_eq!(MOST.load(Ordering::SeqCst), 3);
}
