//! Every team and agent against enumeration, on small seeded instances.

mod certificates;
mod cuts;
mod families;
mod graphs;
mod heuristics;
mod toolkit;

use std::collections::BTreeMap;
use std::sync::Arc;

use ateam::{Event, Instance, Item, Outcome, Registry, Rng, Solver, Status, Team};
use ateam_cover::{CoverInstance, CoverModel, Cut, Dual, Kind, Selection};
use rand::{Rng as _, SeedableRng};

struct Case {
    instance: CoverInstance,
    optimum: Option<f64>,
    sign: f64,
}

fn cost(seed: u64, rng: &mut Rng) -> f64 {
    match seed % 5 {
        0 => 1.0,
        1 => f64::from(rng.random_range(5..9)),
        2 => f64::from(rng.random_range(-2..20)),
        3 => f64::from(rng.random_range(100..300)) / 100.0,
        _ => rng.random_range(1.0..2.0),
    }
}

fn instance(kind: Kind, rows: u32, costs: &[f64], masks: &[u32]) -> CoverInstance {
    let sets =
        costs.iter().zip(masks).map(|(&cost, mask)| (cost, (0..rows).filter(|row| mask >> row & 1 == 1).collect()));
    CoverInstance::new(kind, rows as usize, sets).unwrap()
}

/// Each row gets a few columns, which leaves presolve something but not everything.
fn case(kind: Kind, seed: u64) -> Case {
    let mut rng = Rng::seed_from_u64(seed);
    let rows = rng.random_range(1..=if kind == Kind::Partition { 7 } else { 18 });
    let columns = rng.random_range(1..=14);
    let mut masks = vec![0_u32; columns];
    let most = rng.random_range(2..=if kind == Kind::Partition { 9 } else { 5 });
    for row in 0..rows {
        for _ in 0..rng.random_range(most - 1..=most) * usize::from(rng.random_bool(0.995)) {
            masks[rng.random_range(0..columns)] |= 1 << row;
        }
    }
    let costs: Vec<f64> = masks.iter().map(|_| cost(seed, &mut rng)).collect();

    let sign = if kind == Kind::Packing { -1.0 } else { 1.0 };
    let objective = |subset: u32| {
        let chosen = || (0..columns).filter(move |column| subset >> column & 1 == 1);
        let union = chosen().fold(0, |union, column| union | masks[column]);
        let covers = union.count_ones() == rows;
        let packs = chosen().map(|column| masks[column].count_ones()).sum::<u32>() == union.count_ones();
        ((covers || kind == Kind::Packing) && (packs || kind == Kind::Cover))
            .then(|| chosen().map(|column| costs[column]).sum::<f64>())
    };
    let optimum = (0..1 << columns).filter_map(objective).min_by(|a, b| (sign * a).total_cmp(&(sign * b)));
    Case { instance: instance(kind, rows, &costs, &masks), optimum, sign }
}

/// A partition or packing that needs a real search tree, solved by dynamic programming over sets of rows.
fn wide_case(kind: Kind, seed: u64) -> Case {
    let mut rng = Rng::seed_from_u64(seed);
    let rows = rng.random_range(12..=24);
    let columns = rng.random_range(30..150);
    let mut mask = || (0..rng.random_range(3..7)).fold(0_u32, |mask, _| mask | 1 << rng.random_range(0..rows));
    let masks: Vec<u32> = (0..columns).map(|_| mask()).collect();
    let costs: Vec<f64> = masks.iter().map(|_| cost(seed, &mut rng)).collect();

    let sign = if kind == Kind::Packing { -1.0 } else { 1.0 };
    let mut moves: Vec<(u32, f64)> = masks.iter().zip(&costs).map(|(&mask, cost)| (mask, sign * cost)).collect();
    moves.extend((0..rows).filter(|_| kind == Kind::Packing).map(|row| (1 << row, 0.0)));
    let mut reached = BTreeMap::from([(0_u32, 0.0)]);
    let mut optimum = None;
    while let Some((used, total)) = reached.pop_first() {
        optimum = (used.count_ones() == rows).then_some(sign * total);
        for (mask, cost) in moves.iter().filter(|(mask, _)| mask & used == 0 && mask >> used.trailing_ones() & 1 == 1) {
            let least = reached.entry(used | mask).or_insert(f64::INFINITY);
            *least = least.min(total + cost);
        }
    }
    Case { instance: instance(kind, rows, &costs, &masks), optimum, sign }
}

fn registry() -> Registry {
    Registry::new().with(ateam_cover::register)
}

fn solve(registry: &Registry, team: &Team, kind: Kind, seed: u64, steps: u64) -> (Outcome, Case) {
    solve_case(registry, team, case(kind, seed), seed, steps)
}

fn alone(registry: &Registry, problem: &str, agent: &str) -> Team {
    let toml =
        format!("problem = '{problem}'\nmemory.m.holds = 'primal'\nagent.a = {{ kind = '{agent}', writes = ['m'] }}");
    Team::parse(registry, "alone", &toml).unwrap()
}

/// Checks what holds for any team: bound <= optimum <= cost, and nobody breaks a rule.
fn solve_case(registry: &Registry, team: &Team, case: Case, seed: u64, steps: u64) -> (Outcome, Case) {
    let solver = Solver::new(registry, case.instance.clone()).team(team.clone()).threads(1).seed(seed).max_steps(steps);
    let outcome = solver
        .on_event(move |event| {
            assert!(!matches!(event, Event::Notice(text) if !text.contains("lacks")), "seed {seed}: {event:?}")
        })
        .solve()
        .unwrap();
    let at_most = |a: Option<f64>, b: Option<f64>| a.zip(b).is_none_or(|(a, b)| case.sign * a <= case.sign * b + 1e-8);
    assert!(
        at_most(outcome.bound, case.optimum) && at_most(case.optimum, outcome.objective),
        "seed {seed}: {outcome:?} against {:?}",
        case.optimum
    );
    assert!(
        if case.optimum.is_some() { outcome.status != Status::Infeasible } else { outcome.solution.is_none() },
        "seed {seed}"
    );
    (outcome, case)
}

fn assert_decided(outcome: &Outcome, case: &Case) {
    assert_eq!(
        outcome.status,
        if case.optimum.is_some() { Status::Optimal } else { Status::Infeasible },
        "{outcome:?}"
    );
}

#[test]
fn the_default_teams_decide_every_small_instance() {
    let registry = registry();
    for (name, kind) in [("cover", Kind::Cover), ("partition", Kind::Partition), ("packing", Kind::Packing)] {
        let team = Team::load(&registry, name).unwrap();
        let mut searched = 0;
        for seed in 0..1500 {
            let (outcome, case) = solve(&registry, &team, kind, seed, 2000);
            assert_decided(&outcome, &case);
            searched += usize::from(outcome.agents.iter().any(|agent| agent.steps > 0));
        }
        assert!(searched > 100, "presolve left the {name} team only {searched} instances");
    }
}

#[test]
fn the_teams_of_the_thesis_never_cross_the_optimum() {
    let registry = registry();
    for name in ["primal", "primal-dual", "primal-dual-cuts"] {
        let team = Team::load(&registry, name).unwrap();
        let reached = (0..1000)
            .map(|seed| solve(&registry, &team, Kind::Cover, seed, 24))
            .filter(|(outcome, case)| (outcome.objective.unwrap_or(0.0) - case.optimum.unwrap_or(0.0)).abs() < 1e-8);
        assert!(reached.count() > 980, "{name}");
    }
}

#[test]
fn each_exact_agent_decides_alone() {
    let registry = registry();
    let mut exact = vec!["branch-and-bound", "bound-search"];
    if cfg!(feature = "highs") {
        exact.push("mip");
    }
    for (agent, (problem, kind)) in exact.iter().flat_map(|agent| {
        [("cover", Kind::Cover), ("partition", Kind::Partition), ("packing", Kind::Packing)]
            .map(|problem| (agent, problem))
    }) {
        let team = alone(&registry, problem, agent);
        // HiGHS's tolerances prove nothing about costs that have no common step.
        for seed in (0..600).filter(|seed| *agent != "mip" || seed % 5 != 4) {
            let (outcome, case) = solve(&registry, &team, kind, seed, 2000);
            assert_decided(&outcome, &case);
        }
    }
}

#[test]
fn the_searches_in_rust_decide_wide_instances() {
    let registry = registry();
    for agent in ["ryan-foster", "branch-and-bound", "bound-search"] {
        for (problem, kind) in [("partition", Kind::Partition), ("packing", Kind::Packing)] {
            let team = alone(&registry, problem, agent);
            let mut feasible = 0;
            for seed in 0..400 {
                let (outcome, case) = solve_case(&registry, &team, wide_case(kind, seed), seed, 20_000);
                assert_decided(&outcome, &case);
                feasible += usize::from(case.optimum.is_some());
            }
            assert!(feasible > 100 && (feasible < 380 || kind == Kind::Packing), "{feasible}");
        }
    }
}

#[test]
fn every_other_agent_keeps_the_rules() {
    let registry = registry();
    let mut agents = vec![
        ("dive", "['m', 'd']", "m"),
        ("cft", "['m', 'd']", "m"),
        ("row-weighting", "['m', 'd']", "m"),
        ("three-opt", "['d']", "d"),
    ];
    agents.extend(
        [("lns", "['m', 'd']", "m"), ("lp", "['m', 'd']", "d")].into_iter().filter(|_| cfg!(feature = "highs")),
    );
    for (agent, reads, writes) in agents {
        let toml = format!(
            "memory.m.holds = 'primal'\nmemory.d.holds = 'dual'
            agent.g = {{ kind = 'greedy', writes = ['m'], params = {{ covers = 1, noise = 10 }} }}
            agent.d = {{ kind = 'dual-greedy', writes = ['d'], share = 0.001 }}
            agent.subject = {{ kind = '{agent}', reads = {reads}, writes = ['{writes}'] }}"
        );
        let team = Team::parse(&registry, "subject", &toml).unwrap();
        // `lns` lets the cheaper agents go first.
        let steps = if agent == "lns" { 320 } else { 12 };
        let active = (0..300).filter(|&seed| {
            solve(&registry, &team, Kind::Cover, seed, steps)
                .0
                .agents
                .last()
                .is_some_and(|subject| subject.writes + subject.duplicates > 0)
        });
        assert!(active.count() > 0, "{agent} never wrote");
    }
}

/// The football pool problem for five matches, whose optimum of 27 Kamps and van Lint proved.
#[test]
fn symmetry_alone_finds_a_best_covering_code() {
    let ball = |word: u32| {
        [1, 3, 9, 27, 81]
            .into_iter()
            .flat_map(|unit| (0..3).map(move |digit| word - word / unit % 3 * unit + digit * unit))
            .collect()
    };
    let registry = registry();
    let code = CoverInstance::new(Kind::Cover, 243, (0..243).map(|word| (1.0, ball(word)))).unwrap();
    let team = alone(&registry, "cover", "symmetry");
    let outcome = Solver::new(&registry, code).team(team).threads(1).max_steps(2000).target(27.0).solve().unwrap();
    assert_eq!(outcome.objective, Some(27.0));
}

fn model_optimum(model: &CoverModel) -> Option<f64> {
    let selection = |subset: u32| {
        Selection::new((0..model.column_count() as u32).filter(|column| subset >> column & 1 == 1).collect())
    };
    (0..1 << model.column_count()).filter_map(|subset| selection(subset).check(model).ok()).min_by(f64::total_cmp)
}

#[test]
fn presolve_keeps_an_optimum_and_no_cut_passes_it() {
    for seed in 0..2000 {
        let Case { instance, optimum, .. } = case(Kind::Cover, seed);
        let Ok(model) = Arc::new(instance).presolve() else {
            assert_eq!(optimum, None);
            continue;
        };
        assert!((model_optimum(&model).unwrap() - optimum.unwrap()).abs() < 1e-8, "seed {seed}");

        let mut rng = Rng::seed_from_u64(seed);
        let rows = model.row_count() as u32;
        for _ in 0..if rows > 0 { 30 } else { 0 } {
            let prices =
                (0..rng.random_range(1..4)).map(|_| (rng.random_range(0..rows), rng.random_range(0.0..9.0))).collect();
            let cuts =
                [Cut::bellmore_ratliff(prices), Cut::balas_ng((0..3).map(|_| rng.random_range(0..rows)).collect())];
            let scale: f64 = [0.3, 3.0, 1e17][rng.random_range(0..3)];
            let mut multiplier = || rng.random_range(-scale..scale);
            let dual = Dual::new((0..rows).map(|_| multiplier().max(0.0)).collect())
                .with_cuts(cuts.map(|cut| (Arc::new(cut), multiplier().max(0.0))));
            assert!(dual.check(&model).unwrap() <= optimum.unwrap() + 1e-8, "seed {seed}");
        }
    }
}

/// Copies of an agent share one tree, so a node that is lost between threads would prove too much.
#[test]
fn searches_that_are_shared_among_threads_agree_with_enumeration() {
    let registry = registry();
    let wide = |kind: Kind| (0..40).map(move |seed| wide_case(kind, seed));
    let graphs = |kind: Kind| (0..80).map(move |seed| graphs::graph_case(kind, seed, 0.0));
    let suites: [(&str, &str, Vec<Case>); 5] = [
        ("partition", "branch-and-bound", wide(Kind::Partition).collect()),
        ("partition", "ryan-foster", wide(Kind::Partition).collect()),
        ("packing", "branch-and-bound", wide(Kind::Packing).collect()),
        ("packing", "ryan-foster", wide(Kind::Packing).collect()),
        ("cover", "branch-and-bound", graphs(Kind::Cover).collect()),
    ];
    for (problem, agent, cases) in suites {
        for case in cases {
            let outcome = solve_on_threads(&registry, problem, agent, case.instance.clone());
            assert_decided(&outcome, &case);
            let difference = outcome.objective.unwrap_or(0.0) - case.optimum.unwrap_or(0.0);
            assert!(difference.abs() <= 1e-8 * case.optimum.unwrap_or(0.0).abs().max(1.0), "{agent}: {outcome:?}");
        }
    }
}

/// Four copies of one exact agent, each on a thread.
fn solve_on_threads(registry: &Registry, problem: &str, agent: &str, instance: CoverInstance) -> Outcome {
    let toml = format!(
        "problem = '{problem}'\nmemory.m.holds = 'primal'\nagent.a = {{ kind = '{agent}', writes = ['m'], copies = 4 }}"
    );
    let team = Team::parse(registry, "copies", &toml).unwrap();
    Solver::new(registry, instance).team(team).threads(4).time(std::time::Duration::from_secs(120)).solve().unwrap()
}
