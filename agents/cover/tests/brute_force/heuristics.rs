//! The heuristics for one family each, alone: they keep the rules, and mostly reach the optimum.

use super::graphs::graph_case;
use super::*;

/// The share of the feasible cases on which a team reaches the optimum.
fn success(problem: &str, agents: &str, steps: u64, case: impl Fn(u64) -> Case) -> f64 {
    let registry = registry();
    let toml = format!("problem = '{problem}'\nmemory.m.holds = 'primal'\n{agents}");
    let team = Team::parse(&registry, "subject", &toml).unwrap();
    let reached = |seed| {
        let (outcome, case) = solve_case(&registry, &team, case(seed), seed, steps);
        let optimum = case.optimum.filter(|_| outcome.agents.iter().any(|agent| agent.steps > 0))?;
        Some(outcome.objective.is_some_and(|objective| (objective - optimum).abs() < 1e-8))
    };
    let results: Vec<bool> = (0..120).filter_map(reached).collect();
    assert!(results.len() > 20, "presolve left only {}", results.len());
    results.iter().filter(|&&reached| reached).count() as f64 / results.len() as f64
}

fn agent(kind: &str) -> String {
    format!("agent.a = {{ kind = '{kind}', reads = ['m'], writes = ['m'] }}")
}

/// Starts from one poor cover.
fn after_greedy(agent: &str) -> String {
    format!("agent.g = {{ kind = 'greedy', writes = ['m'], params = {{ covers = 1, noise = 10 }} }}\n{agent}")
}

fn unit_cover(seed: u64) -> Case {
    graph_case(Kind::Cover, 8 * seed, 0.5)
}

#[test]
fn beam_finds_the_best_partition() {
    assert!(success("partition", &agent("beam"), 6, |seed| wide_case(Kind::Partition, seed)) > 0.95);
}

#[test]
fn wedelin_finds_good_partitions() {
    assert!(success("partition", &agent("wedelin"), 60, |seed| wide_case(Kind::Partition, seed)) > 0.3);
}

#[test]
fn flips_find_the_best_partition() {
    let flips = "agent.a = { kind = 'flip-weighting', writes = ['m'] }";
    assert!(success("partition", flips, 60, |seed| wide_case(Kind::Partition, seed)) > 0.9);
}

#[test]
fn plateau_finds_the_best_independent_set() {
    assert!(success("packing", &agent("plateau"), 30, |seed| wide_case(Kind::Packing, seed)) > 0.9);
    assert!(success("cover", &agent("plateau"), 30, |seed| graph_case(Kind::Cover, seed, 0.0)) > 0.9);
}

/// Words of nine bits at distance four or more: there are 20 at most (Best and others).
#[test]
fn symmetry_alone_finds_a_best_error_correcting_code() {
    // Among the even words, two are too near if they share a neighbour.
    let even = (0..512_u32).filter(|word| word.count_ones() % 2 == 0);
    let balls = even.map(|word| (1.0, (0..9).map(|bit| word ^ 1 << bit).collect()));
    let code = CoverInstance::new(Kind::Packing, 512, balls).unwrap();
    let registry = registry();
    let solver = Solver::new(&registry, code).team(alone(&registry, "packing", "symmetry"));
    assert_eq!(solver.threads(1).max_steps(2000).target(20.0).solve().unwrap().objective, Some(20.0));
}

#[test]
fn swaps_find_the_best_cover() {
    assert!(success("cover", &after_greedy(&agent("swap-weighting")), 6, unit_cover) > 0.95);
}

#[test]
fn regions_find_the_best_cover_by_either_method() {
    for method in ["exact", "weighting"] {
        let regions =
            format!("agent.a = {{ kind = 'regions', reads = ['m'], writes = ['m'], params.method = '{method}' }}");
        assert!(success("cover", &after_greedy(&regions), 8, unit_cover) > 0.95, "{method}");
    }
}

#[test]
fn beliefs_build_good_covers() {
    assert!(success("cover", "agent.a = { kind = 'belief', writes = ['m'] }", 20, unit_cover) > 0.7);
}

#[test]
fn propagation_builds_good_covers() {
    assert!(success("cover", "agent.a = { kind = 'propagate', writes = ['m'] }", 2, unit_cover) > 0.3);
}
