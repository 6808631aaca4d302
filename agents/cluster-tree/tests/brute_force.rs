//! All four problems against an enumeration of vertex sets, on small seeded graphs.

use ateam::{Event, Outcome, Registry, Rng, Solver, Team};
use ateam_cluster_tree::{ClusterInstance, Graph};
use rand::{Rng as _, SeedableRng};

const PROBLEMS: [&str; 4] = ["gmst", "l-gmst", "pc-gmst", "p-gmst"];

/// Prim's algorithm, written apart from the product's.
fn spanning_cost(graph: &Graph, vertices: &[u32]) -> f64 {
    let mut inside = vec![vertices[0]];
    let mut total = 0.0;
    while inside.len() < vertices.len() {
        let outside = vertices.iter().filter(|vertex| !inside.contains(vertex));
        let (cost, next) = outside
            .flat_map(|&to| inside.iter().map(move |&from| (graph.cost(from, to), to)))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap();
        inside.push(next);
        total += cost;
    }
    total
}

/// What some seeds add to a cost or a prize: mixed magnitudes, cancelling signs, or millions beside
/// small change. Sums of these are exact in floats, so the enumeration never rounds.
fn extreme(seed: u64, rng: &mut Rng) -> f64 {
    let choices = match seed % 7 {
        1 => [0.0, 1e9, 1e14],
        3 => [-1e12, 1e12, 0.0],
        5 => [0.25, 3e6, 0.5],
        _ => return 0.0,
    };
    choices[rng.random_range(0..3)]
}

/// Points, or random costs that break the triangle inequality; dense or sparse; one cluster or more.
fn case(problem: &str, seed: u64) -> (ClusterInstance, Option<f64>) {
    let mut rng = Rng::seed_from_u64(seed);
    let order = rng.random_range(1..=11);
    let count = rng.random_range(1..=order.min(6));
    let clusters: Vec<u32> =
        (0..order).map(|vertex| if vertex < count { vertex } else { rng.random_range(0..count) }).collect();
    let graph = if seed.is_multiple_of(5) {
        Graph::from_points((0..order).map(|_| [rng.random(), rng.random()]).collect())
    } else {
        let (density, costs) = [(1.0, 0..4), (1.0, 1..100), (0.4, 1..30), (0.8, -5..30)][seed as usize % 5 - 1].clone();
        let pairs: Vec<_> = (0..order)
            .flat_map(|from| (0..from).map(move |to| (from, to)))
            .filter(|_| rng.random_bool(density))
            .collect();
        let cost = |_| f64::from(rng.random_range(costs.clone())) + extreme(seed, &mut rng);
        let costs: Vec<f64> = pairs.iter().map(cost).collect();
        Graph::from_edges(order as usize, pairs.into_iter().zip(costs).map(|((from, to), cost)| (from, to, cost)))
    };
    let (graph, prizes): (_, Vec<f64>) = (
        graph.unwrap(),
        (0..order).map(|_| f64::from(rng.random_range(0..20)) + extreme(seed + 1, &mut rng).abs().min(1e8)).collect(),
    );
    let in_cluster = |vertices: &[u32], cluster: u32| {
        vertices
            .iter()
            .filter(|&&vertex| clusters[vertex as usize] == cluster)
            .map(|&vertex| prizes[vertex as usize])
            .collect::<Vec<_>>()
    };
    let all: Vec<u32> = (0..order).collect();
    let quotas: Vec<f64> = (0..count)
        .map(|cluster| (in_cluster(&all, cluster).iter().sum::<f64>() * rng.random_range(0.0..1.02)).round())
        .collect();

    let objective = |subset: u32| {
        let vertices: Vec<u32> = (0..order).filter(|vertex| subset >> vertex & 1 == 1).collect();
        let serves = |cluster: u32| match (problem, in_cluster(&vertices, cluster)) {
            ("gmst" | "pc-gmst", chosen) => chosen.len() == 1,
            (_, chosen) => {
                !chosen.is_empty() && (problem == "l-gmst" || chosen.iter().sum::<f64>() >= quotas[cluster as usize])
            }
        };
        let collected: f64 =
            vertices.iter().filter(|_| problem == "pc-gmst").map(|&vertex| prizes[vertex as usize]).sum();
        (0..count).all(serves).then(|| spanning_cost(&graph, &vertices) - collected).filter(|cost| cost.is_finite())
    };
    let optimum = (1..1 << order).filter_map(objective).min_by(f64::total_cmp);
    let instance = match problem {
        "gmst" => ClusterInstance::exactly_one(graph, clusters),
        "l-gmst" => ClusterInstance::at_least_one(graph, clusters),
        "pc-gmst" => ClusterInstance::with_prizes(graph, clusters, prizes),
        _ => ClusterInstance::with_quotas(graph, clusters, prizes, quotas),
    };
    (instance.unwrap(), optimum)
}

/// Runs every case with a team made of `agents`, or the default one, and checks that it finds the
/// optimum and that its bound does not pass it.
fn each_outcome(agents: Option<&str>, seeds: u64, steps: u64, check: impl Fn(&Outcome, Option<f64>)) {
    let registry = Registry::new().with(ateam_cluster_tree::register);
    for (problem, seed) in PROBLEMS.into_iter().flat_map(|problem| (0..seeds).map(move |seed| (problem, seed))) {
        let team = match agents {
            Some(agents) => {
                Team::parse(&registry, "test", &format!("problem = '{problem}'\nmemory.t.holds = 'primal'\n{agents}"))
            }
            None => Team::load(&registry, problem),
        };
        let (instance, optimum) = case(problem, seed);
        let solver = Solver::new(&registry, instance).team(team.unwrap()).threads(1).max_steps(steps);
        let outcome = solver
            .on_event(move |event| {
                assert!(!matches!(event, Event::Notice(text) if !text.contains("lacks")), "{problem} {seed}: {event:?}")
            })
            .solve()
            .unwrap();
        let agrees = match (outcome.objective, optimum) {
            (Some(cost), Some(optimum)) => (cost - optimum).abs() < 1e-9 && outcome.bound.unwrap() <= optimum + 1e-9,
            (cost, optimum) => cost == optimum,
        };
        assert!(agrees, "{problem} {seed}: {outcome:?} against {optimum:?}");
        check(&outcome, optimum);
    }
}

#[test]
fn the_default_teams_find_the_optimum_and_bound_it() {
    each_outcome(None, 250, 80, |outcome, optimum| {
        assert!(optimum.is_none() || outcome.status != ateam::Status::Infeasible)
    });
}

#[test]
fn the_descents_work_from_any_start() {
    let agents = "agent.g = { kind = 'grasp', writes = ['t'], params = { noise = 100 } }
        agent.e = { kind = 'exchange', reads = ['t'], writes = ['t'] }
        agent.t = { kind = 't-opt', reads = ['t'], writes = ['t'] }
        agent.v = { kind = 'vnd', reads = ['t'], writes = ['t'] }
        agent.i =  { kind = 'ils', reads = ['t'], writes = ['t'] }";
    each_outcome(Some(agents), 60, 100, |outcome, _| assert!(outcome.agents.iter().all(|agent| agent.rejected == 0)));
}

#[test]
fn the_genetic_algorithm_alone_finds_the_optimum() {
    let registry = Registry::new().with(ateam_cluster_tree::register);
    let toml = "problem = 'gmst'\nmemory.t.holds = 'primal'\nagent.a = { kind = 'brkga', writes = ['t'] }";
    for seed in 0..100 {
        let (instance, optimum) = case("gmst", seed);
        let solver = Solver::new(&registry, instance).team(Team::parse(&registry, "test", toml).unwrap());
        let found = solver.threads(1).max_steps(40).solve().unwrap().objective;
        assert!((found.unwrap_or(0.0) - optimum.unwrap_or(0.0)).abs() < 1e-9, "seed {seed}");
    }
}

#[test]
fn the_search_in_rust_never_passes_the_optimum() {
    let agents =
        "agent.g = { kind = 'grasp', writes = ['t'] }\nagent.b = { kind = 'branch-and-bound', writes = ['t'] }";
    each_outcome(Some(agents), 100, 200, |outcome, _| assert!(outcome.agents.iter().all(|agent| agent.rejected == 0)));
}

/// It sees only what presolve has left, so this also shows that presolve keeps an optimum.
#[cfg(feature = "highs")]
#[test]
fn benders_decides_alone() {
    each_outcome(Some("agent.b = { kind = 'benders', writes = ['t'] }"), 500, 5000, |outcome, optimum| {
        assert_eq!(
            outcome.status,
            if optimum.is_some() { ateam::Status::Optimal } else { ateam::Status::Infeasible },
            "{outcome:?}"
        );
    });
}
