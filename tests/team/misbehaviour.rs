//! Agents that lie, panic or hang harm nothing but themselves.

use std::time::Duration;

use ateam::{Registry, Solver, Status, Step, Team, testkit};

use crate::toy::*;

fn with(name: &'static str, behaviour: Behaviour) -> Registry {
    registry().with(|registry| _ = registry.add_agent(scripted(name, behaviour)))
}

const LIAR: Behaviour = |cx| {
    cx.write(Number(1));
    cx.write(Floor(5 * LIMIT));
    cx.claim_bound(f64::INFINITY);
    Step::Continue
};

const STUCK: Behaviour = |_| loop {
    std::thread::park();
};

#[test]
fn lies_are_refused_and_counted() {
    let outcome = solver(&with("liar", LIAR), &[("guess", ""), ("liar", "")]).max_steps(100).solve().unwrap();
    let liar = report(&outcome, "liar");
    assert_eq!((outcome.status, outcome.bound), (Status::Feasible, None));
    assert!(outcome.objective.unwrap() >= 2.0 * LIMIT as f64 && liar.steps > 0);
    assert_eq!((liar.rejected, liar.writes), (3 * liar.steps, 0));
}

#[test]
fn a_false_claim_is_withdrawn_when_a_solution_beats_it() {
    let mut registry = registry();
    let braggart: Behaviour = |cx| {
        cx.claim_bound(1500.0);
        cx.write(Number(1200));
        Step::Done
    };
    registry.add_agent(scripted("braggart", braggart).exact());
    let outcome = solver(&registry, &[("braggart", "")]).solve().unwrap();
    assert_eq!((outcome.status, outcome.objective, outcome.bound), (Status::Feasible, Some(1200.0), None));
}

#[test]
fn an_exact_agent_with_no_memory_to_write_proves_no_falsehood() {
    let mut registry = registry();
    let search: Behaviour = |cx| {
        cx.write(Number(LIMIT));
        cx.claim_bound(cx.incumbent());
        Step::Done
    };
    registry.add_agent(scripted("search", search).exact());
    let agents = "agent.search.kind = 'search'\nagent.idle = { kind = 'idle', writes = ['numbers'] }";
    let team = Team::parse(&registry, "team.toml", &format!("{MEMORIES}{agents}")).unwrap();
    let outcome = Solver::new(&registry, AtLeast(LIMIT)).team(team).solve().unwrap();
    assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(LIMIT as f64)));
}

#[test]
fn a_panicking_agent_is_retired_and_the_team_goes_on() {
    let registry = with("fragile", |_| panic!("broken on purpose"));
    let outcome =
        solver(&registry, &[("fragile", ""), ("guess", ""), ("lower", "")]).target(LIMIT as f64).solve().unwrap();
    let fragile = report(&outcome, "fragile");
    assert_eq!(
        (outcome.objective, fragile.steps, fragile.failure.as_deref()),
        (Some(LIMIT as f64), 1, Some("broken on purpose"))
    );
}

#[test]
fn neither_a_stop_nor_the_deadline_waits_for_a_stuck_agent() {
    let registry = with("stuck", STUCK);
    let run = solver(&registry, &[("stuck", ""), ("guess", "")]).threads(2).start().unwrap();
    wait_until(|| run.control().progress().objective.is_some());
    run.control().stop();
    assert_eq!(run.wait().unwrap().status, Status::Feasible);

    let outcome = solver(&registry, &[("stuck", "")]).time(Duration::from_millis(50)).solve().unwrap();
    assert_eq!(outcome.status, Status::Unknown);
}

#[test]
fn the_test_kit_names_each_fault() {
    let verdict = |behaviour| {
        let registry = with("subject", behaviour);
        testkit::check_agent(&registry, AtLeast(LIMIT), team(&registry, &[("guess", ""), ("subject", "")]), "subject")
    };
    assert!(verdict(LIAR).unwrap_err().contains("it is too small"));
    assert!(verdict(|_| panic!("broken")).unwrap_err().contains("panicked"));
    assert!(verdict(STUCK).unwrap_err().contains("cx.spend"));
    assert!(verdict(|_| Step::Continue).unwrap_err().contains("wrote nothing"));
    assert_eq!(verdict(|cx| if cx.write(Floor(1)) { Step::Done } else { Step::Continue }).unwrap().writes, 1);
}
