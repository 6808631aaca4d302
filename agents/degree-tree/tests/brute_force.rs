//! Each problem against an enumeration of all spanning trees, on small seeded graphs.

use ateam::{Event, Outcome, Registry, Rng, Solver, Status, Team};
use ateam_degree_tree::{CappedInstance, DegreeInstance, Graph};
use rand::{Rng as _, SeedableRng};

/// Visits every labelled tree by its Prüfer sequence, in which a vertex appears one time less than its degree.
fn optimum(graph: &Graph, allows: impl Fn(usize, u32) -> bool) -> Option<f64> {
    let order = graph.order();
    let cost = |code: usize| {
        let sequence: Vec<usize> = (0..order as u32 - 2).map(|place| code / order.pow(place) % order).collect();
        let mut degrees = vec![1; order];
        for &vertex in &sequence {
            degrees[vertex] += 1;
        }
        (0..order).all(|vertex| allows(vertex, degrees[vertex])).then_some(())?;
        let mut total = 0.0;
        for &parent in sequence.iter().chain(&[order - 1]) {
            let leaf = degrees.iter().position(|&degree| degree == 1)?;
            total += graph.cost(leaf as u32, parent as u32);
            (degrees[leaf], degrees[parent]) = (0, degrees[parent] - 1);
        }
        total.is_finite().then_some(total)
    };
    (0..order.pow(order as u32 - 2)).filter_map(cost).min_by(f64::total_cmp)
}

/// Dense or sparse; with ties and zeros, negative costs, or real ones.
fn graph(seed: u64) -> (Graph, Rng) {
    let mut rng = Rng::seed_from_u64(seed);
    let order = [2, 4, 5, 6, 7, 7, 7, 8][rng.random_range(0..8)];
    let density = if seed.is_multiple_of(3) { 0.65 } else { 1.0 };
    let pairs: Vec<_> =
        (0..order).flat_map(|from| (0..from).map(move |to| (from, to))).filter(|_| rng.random_bool(density)).collect();
    let mut cost = || match seed % 7 {
        0 => f64::from(rng.random_range(0..3)),
        1 => f64::from(rng.random_range(-20..20)),
        2 => f64::from(rng.random_range(1..100)),
        // Mixed magnitudes, cancelling signs, and small change beside millions. Sums of these are
        // exact in floats, so the enumeration never rounds.
        3 => [0.0, 0.0, 1e9, 9e14][rng.random_range(0..4)] + f64::from(rng.random_range(1..9)),
        4 => [-1e12, 1e12][rng.random_range(0..2)] + f64::from(rng.random_range(1..9)),
        5 => [0.0, 3e6][rng.random_range(0..2)] + f64::from(rng.random_range(1..900)) / 4.0,
        _ => rng.random::<f64>(),
    };
    let graph = Graph::from_edges(order as usize, pairs.into_iter().map(|(from, to)| (from, to, cost()))).unwrap();
    (graph, rng)
}

fn case(seed: u64, fixed: bool) -> (DegreeInstance, Option<f64>) {
    let (graph, mut rng) = graph(seed);
    let order = graph.order();
    if fixed {
        let least: Vec<Option<u32>> =
            (0..order).map(|_| rng.random_bool(0.5).then(|| rng.random_range(1..=3))).collect();
        let best = optimum(&graph, |vertex, degree| least[vertex].map_or(degree == 1, |least| degree >= least));
        return (
            DegreeInstance::with_centrals(
                graph,
                (0..).zip(&least).filter_map(|(vertex, least)| Some((vertex, (*least)?))),
            )
            .unwrap(),
            best,
        );
    }
    let least = [2, 3, 3, 3, 3, 4, 4, 7][rng.random_range(0..8)];
    let best = optimum(&graph, |_, degree| degree == 1 || degree >= least);
    (DegreeInstance::with_min_degree(graph, least), best)
}

fn solve(instance: impl ateam::Instance, team: Option<&str>, steps: u64) -> Outcome {
    let registry = Registry::new().with(ateam_degree_tree::register);
    let solver = Solver::new(&registry, instance).threads(1).max_steps(steps).time(std::time::Duration::MAX);
    let solver =
        team.into_iter().fold(solver, |solver, toml| solver.team(Team::parse(&registry, "test", toml).unwrap()));
    solver
        .on_event(|event| assert!(!matches!(event, Event::Notice(text) if !text.contains("lacks")), "{event:?}"))
        .solve()
        .unwrap()
}

#[test]
fn the_default_teams_find_the_optimum_and_bound_it() {
    for (seed, fixed) in (0..200).flat_map(|seed| [(seed, false), (seed, true)]) {
        let (instance, optimum) = case(seed, fixed);
        let outcome = solve(instance, None, 60);
        let Some(optimum) = optimum else {
            assert!(outcome.solution.is_none(), "seed {seed}");
            continue;
        };
        assert!(
            (outcome.objective.unwrap() - optimum).abs() < 1e-9 && outcome.bound.unwrap() <= optimum + 1e-9,
            "seed {seed}: {outcome:?} against {optimum}"
        );
    }
}

#[test]
fn greatest_degrees_are_decided_by_the_team_and_by_the_search_alone() {
    let alone =
        "problem = 'dc-mst'\nmemory.t.holds = 'primal'\nagent.a = { kind = 'branch-and-bound', writes = ['t'] }";
    let mut searched = 0;
    for seed in 0..400 {
        let (graph, mut rng) = graph(seed);
        let limits: Vec<u32> = graph.vertices().map(|_| [1, 2, 2, 2, 3][rng.random_range(0..5)]).collect();
        let optimum = optimum(&graph, |vertex, degree| degree <= limits[vertex]);
        for team in [None, Some(alone)] {
            let outcome = solve(CappedInstance::new(graph.clone(), limits.clone()).unwrap(), team, 2000);
            let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
            let error = outcome.objective.unwrap_or(0.0) - optimum.unwrap_or(0.0);
            assert!(outcome.status == status && error.abs() < 1e-9, "seed {seed}: {outcome:?} against {optimum:?}");
            searched += usize::from(outcome.agents.iter().any(|agent| agent.steps > 0));
        }
    }
    assert!(searched > 300, "{searched}");
}

#[test]
fn chains_and_splice_each_improve_rough_trees() {
    let mut rng = Rng::seed_from_u64(1);
    let graph = Graph::from_points((0..300).map(|_| [rng.random(), rng.random()]).collect()).unwrap();
    let instance = |problem| match problem {
        "md-mst" => DegreeInstance::with_min_degree(graph.clone(), 4),
        _ => DegreeInstance::with_centrals(graph.clone(), (0..140).map(|central| (central, 3))).unwrap(),
    };
    for (problem, kind) in [("md-mst", "chains"), ("mdf-mst", "chains"), ("md-mst", "splice")] {
        let team = format!(
            "problem = '{problem}'\nmemory.t.holds = 'primal'
            agent.start = {{ kind = 'cmp', writes = ['t'], params = {{ polish = 20, trees = 10 }} }}
            agent.tested = {{ kind = '{kind}', reads = {{ t = 'uniform' }}, writes = ['t'] }}"
        );
        let tested = &solve(instance(problem), Some(&team), 200).agents[1];
        assert!(tested.improvements > 0 && tested.rejected == 0, "{problem}: {tested:?}");
    }
}

#[test]
fn the_intersection_bound_holds_and_lifts_the_spanning_tree() {
    let team = "problem = 'md-mst'\nmemory.t.holds = 'primal'\nmemory.p.holds = 'fractional'
        agent.start = { kind = 'cmp', writes = ['t'], params = { trees = 1 } }
        agent.bound = { kind = 'intersection', writes = ['p'] }";
    let mut lifted = 0;
    for seed in 0..150 {
        let (instance, Some(optimum)) = case(seed, false) else { continue };
        let outcome = solve(instance, Some(team), 30);
        assert!(outcome.bound.unwrap() <= optimum + 1e-9 && outcome.warnings.is_empty(), "seed {seed}: {outcome:?}");
        lifted += usize::from(outcome.agents[1].improvements > 0);
    }
    assert!(lifted > 20, "{lifted}");
}

#[cfg(feature = "highs")]
#[test]
fn rounding_builds_trees_from_the_flow_lp() {
    let mut rng = Rng::seed_from_u64(1);
    let graph = Graph::from_points((0..40).map(|_| [rng.random(), rng.random()]).collect()).unwrap();
    let instance = DegreeInstance::with_centrals(graph, (0..15).map(|central| (central, 3))).unwrap();
    let outcome = solve(instance, Some(include_str!("../teams/oliveira.toml")), 60);
    assert!(outcome.agents[0].writes == 1 && outcome.agents[1].writes > 0, "{outcome:?}");
}

#[test]
fn branch_and_bound_decides_alone() {
    decides_alone("branch-and-bound");
}

#[cfg(feature = "highs")]
#[test]
fn branch_and_cut_decides_alone() {
    decides_alone("branch-and-cut");
}

fn decides_alone(kind: &str) {
    for (seed, problem) in (0..200).flat_map(|seed| [(seed, "md-mst"), (seed, "mdf-mst")]) {
        let (instance, optimum) = case(seed, problem == "mdf-mst");
        let team = format!(
            "problem = '{problem}'\nmemory.t.holds = 'primal'\nagent.a = {{ kind = '{kind}', writes = ['t'] }}"
        );
        let outcome = solve(instance, Some(&team), 5000);
        assert_eq!(outcome.status, if optimum.is_some() { Status::Optimal } else { Status::Infeasible }, "seed {seed}");
        assert!((outcome.objective.unwrap_or(0.0) - optimum.unwrap_or(0.0)).abs() < 1e-9, "seed {seed}");
    }
}

#[cfg(feature = "highs")]
#[test]
fn the_lp_and_local_branching_keep_the_rules() {
    let team = "problem = 'md-mst'\nmemory.t.holds = 'primal'\nmemory.c.holds = 'cut'\nmemory.p.holds = 'fractional'
        agent.start = { kind = 'cmp', writes = ['t'], params = { polish = 0, trees = 1 } }
        agent.lp = { kind = 'cut-lp', writes = ['c', 'p'] }
        agent.near = { kind = 'local-branching', reads = ['t'], writes = ['t'] }";
    let mut rng = Rng::seed_from_u64(1);
    let graph = Graph::from_points((0..16).map(|_| [rng.random(), rng.random()]).collect()).unwrap();
    let [outcome, best] =
        [Some(team), None].map(|team| solve(DegreeInstance::with_min_degree(graph.clone(), 3), team, 300));
    assert!(outcome.agents[1].writes > 0 && outcome.agents[2].improvements > 0, "{outcome:?}");
    assert!(
        outcome.bound.unwrap() <= best.objective.unwrap() + 1e-9
            && outcome.bound.unwrap() > 0.9 * best.objective.unwrap()
    );
}

fn drifting(problem: &str) -> String {
    format!(
        "problem = '{problem}'\nmemory.t.holds = 'primal'\nmemory.d.holds = 'dual'
        agent.start = {{ kind = 'cmp', writes = ['t'], params = {{ polish = 0, trees = 1 }} }}
        agent.dual = {{ kind = 'subgradient', writes = ['d'], params.method = 'drift' }}"
    )
}

#[test]
fn the_drifting_bound_holds_and_lifts_the_spanning_tree() {
    let mut lifted = 0;
    for (seed, problem) in (0..150).flat_map(|seed| [(seed, "md-mst"), (seed, "mdf-mst")]) {
        let (instance, Some(optimum)) = case(seed, problem == "mdf-mst") else { continue };
        let outcome = solve(instance, Some(&drifting(problem)), 20);
        assert!(outcome.bound.unwrap() <= optimum + 1e-9, "seed {seed}: {outcome:?}");
        lifted += usize::from(outcome.agents[1].improvements > 0);
    }
    assert!(lifted > 30, "{lifted}");
}

/// Towns whose densities differ ten thousand times.
fn uneven_map(order: i32) -> Graph {
    let mut rng = Rng::seed_from_u64(1);
    let mut point = |size: f64| [size * (1.0 + rng.random::<f64>()), size * rng.random::<f64>()];
    Graph::from_points((0..order).map(|vertex| point(10_f64.powi(vertex % 3))).collect()).unwrap()
}

#[test]
fn drifting_bounds_an_uneven_map_far_above_its_spanning_tree() {
    let [plain, drifted] = [0, 400].map(|steps| {
        solve(DegreeInstance::with_min_degree(uneven_map(900), 5), Some(&drifting("md-mst")), steps).bound.unwrap()
    });
    assert!(drifted > 1.15 * plain, "{drifted} against {plain}");
}

#[test]
fn annealers_in_separate_districts_pool_their_gains() {
    let cost = |copies: u64| {
        let team = format!(
            "problem = 'md-mst'\nmemory.t.holds = 'primal'
            agent.start = {{ kind = 'cmp', writes = ['t'], params = {{ polish = 20, trees = 1 }} }}
            agent.anneal = {{ kind = 'anneal', reads = ['t'], writes = ['t'], copies = {copies} }}"
        );
        let instance = || DegreeInstance::with_min_degree(uneven_map(4000), 5);
        [100, 160].map(|steps| solve(instance(), Some(&team), steps).objective.unwrap())
    };
    let ([early, alone], [_, together]) = (cost(1), cost(4));
    // Four that each kept only their own gains would have made a quarter of the steps count.
    assert!(alone < early && together < early, "{early}, {alone}, {together}");
}

/// Two far clumps, each larger than a neighbour list, so that every tree needs an edge that has no variable.
#[test]
fn bounds_from_neighbour_lists_hold_for_the_complete_graph() {
    let mut rng = Rng::seed_from_u64(1);
    let graph = Graph::from_points(
        (0..130).map(|vertex| [rng.random::<f64>() + f64::from(vertex % 2) * 1.3, rng.random()]).collect(),
    )
    .unwrap();
    let bounding = "problem = 'md-mst'\nmemory.t.holds = 'primal'\nmemory.d.holds = 'dual'
        agent.start = { kind = 'cmp', writes = ['t'], params = { polish = 0, trees = 1 } }
        agent.dual = { kind = 'subgradient', writes = ['d'] }";
    let [bounded, searched] =
        [Some(bounding), None].map(|team| solve(DegreeInstance::with_min_degree(graph.clone(), 4), team, 300));
    let bound = bounded.bound.unwrap();
    let cost = searched.objective.unwrap();
    assert!(bounded.status == Status::Feasible && 0.9 * cost < bound && bound <= cost, "{bound} against {cost}");
}
