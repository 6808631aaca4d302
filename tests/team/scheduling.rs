//! Who gets the CPU, and when.

use std::sync::atomic::{AtomicUsize, Ordering};

use ateam::{Agent, AgentKind, Outcome, Outlook, Role, Status, Step, Subteam};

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

/// The work of a whole step, by which a budget of steps is counted.
const STEP: usize = 3_000_000;
/// Budgets of one second and of ten, in steps.
const SHORT: u64 = 333;
const LONG: u64 = 3333;

fn improves_by<const GAIN: u64>(cx: &mut ateam::Context<AtLeast>) -> Step {
    cx.write(Number(cx.incumbent().min(1e12) as u64 - GAIN));
    works(cx)
}

fn works(cx: &mut ateam::Context<AtLeast>) -> Step {
    cx.spend(STEP);
    Step::Continue
}

fn is_confident(cx: &mut ateam::Context<AtLeast>) -> Step {
    cx.set_outlook(Outlook::Good);
    works(cx)
}

/// The share of the steps that `rival` gets beside an agent that always improves.
fn share_of(role: Role, behaviour: Behaviour, budget: u64) -> f64 {
    let mut registry = registry();
    registry.add_agent(scripted("rival", behaviour).role(role)).add_agent(scripted("improver", improves_by::<1000>));
    let outcome = solver(&registry, &[("improver", ""), ("rival", "")]).max_steps(budget).solve().unwrap();
    steps(&outcome, "rival") / budget as f64
}

#[test]
fn a_short_budget_goes_to_the_improvers() {
    for role in [Role::Bound, Role::Proof] {
        let [short, long] = [SHORT, LONG].map(|budget| share_of(role, is_confident, budget));
        assert!(short < 0.2 && long > 0.45, "{role:?}: {short}, {long}");
    }
}

#[test]
fn an_improver_is_taken_at_its_word_only_until_it_has_written() {
    let fails: Behaviour = |cx| {
        cx.write(Number(1 << 50));
        is_confident(cx)
    };
    assert!(share_of(Role::Improver, is_confident, SHORT) > 0.7);
    assert!(share_of(Role::Improver, fails, SHORT) < 0.05);
}

#[test]
fn a_proof_gets_most_of_the_time_only_if_its_end_fits_the_budget() {
    fn needs<const SECONDS: u64>(cx: &mut ateam::Context<AtLeast>) -> Step {
        let outlook = cx.forecast(1e9, SECONDS as f64 * 1e9);
        cx.set_outlook(outlook);
        works(cx)
    }
    assert!(share_of(Role::Proof, needs::<0>, SHORT) > 0.7);
    assert!(share_of(Role::Proof, needs::<5>, SHORT) < 0.1);
    assert!(share_of(Role::Proof, needs::<5>, LONG) > 0.6);
}

#[test]
fn dear_first_steps_wait_while_an_improver_gains() {
    const NEWCOMERS: [&str; 6] = ["a", "b", "c", "d", "e", "f"];
    let started = |leader: Behaviour| {
        let mut registry = registry();
        registry.add_agent(scripted("leader", leader));
        for name in NEWCOMERS {
            registry.add_agent(scripted(name, |cx| if cx.spend(100 * STEP) { Step::Continue } else { Step::Done }));
        }
        let agents: Vec<_> = [("leader", "")].into_iter().chain(NEWCOMERS.map(|name| (name, "after = 10"))).collect();
        let outcome = solver(&registry, &agents).max_steps(SHORT).solve().unwrap();
        NEWCOMERS.iter().filter(|name| steps(&outcome, name) > 0.0).count()
    };
    assert!((1..=2).contains(&started(improves_by::<1000>)));
    assert_eq!(started(works), NEWCOMERS.len());
}

/// Has an inner team do the work, in which a confident bound competes with an improver.
struct Host {
    stands_in: bool,
    team: Option<Subteam>,
}

impl Agent<AtLeast> for Host {
    fn step(&mut self, _: &AtLeast, cx: &mut ateam::Context<AtLeast>) -> Step {
        let team = self.team.get_or_insert_with(|| {
            let mut registry = registry();
            registry
                .add_agent(scripted("bound", is_confident).role(Role::Bound))
                .add_agent(scripted("improver", improves_by::<1>));
            let inner = solver(&registry, &[("improver", ""), ("bound", "")]);
            if self.stands_in { Subteam::stand_in(inner, cx) } else { Subteam::start(inner) }.unwrap()
        });
        team.step(cx);
        team.answer::<Number>().map(|number| cx.write(number));
        Step::Continue
    }
}

#[test]
fn a_team_that_stands_in_knows_that_the_run_is_short() {
    let improvements = |stands_in: bool| {
        let mut registry = registry();
        let host = AgentKind::define("host", "for tests", move |_, _| Host { stands_in, team: None });
        registry.add_agent(host.may_read::<Number>().writes::<Number>().writes::<Floor>());
        1e12 - solver(&registry, &[("host", "")]).max_steps(SHORT).solve().unwrap().objective.unwrap()
    };
    let [apart, standing_in] = [false, true].map(|stands_in| improvements(stands_in) / SHORT as f64);
    assert!(apart < 0.6 && standing_in > 0.8, "{apart}, {standing_in}");
}

#[test]
fn small_gains_earn_less_than_large_ones() {
    let [small, large] = [improves_by::<1>, improves_by::<1000>].map(|gains| share_of(Role::Improver, gains, LONG));
    assert!(small < 0.85 * large, "{small}, {large}");
}

#[test]
fn the_starting_order_follows_the_model_and_a_team_overrides_it() {
    let mut registry = registry();
    registry.add_order(|model: &AtLeast| if model.0 == LIMIT { &[("idle", 40)] } else { &[] });
    let idle_steps =
        |keys| steps(&solver(&registry, &[("guess", ""), ("idle", keys)]).max_steps(40).solve().unwrap(), "idle");
    assert!(idle_steps("") == 0.0 && idle_steps("after = 0") > 0.0);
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
