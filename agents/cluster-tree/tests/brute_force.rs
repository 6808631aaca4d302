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
fn the_search_in_rust_decides_alone() {
    decides_alone("branch-and-bound", 200);
}

fn decides_alone(kind: &str, seeds: u64) {
    let agent = format!("agent.b = {{ kind = '{kind}', writes = ['t'] }}");
    each_outcome(Some(&agent), seeds, 5000, |outcome, optimum| {
        let status = if optimum.is_some() { ateam::Status::Optimal } else { ateam::Status::Infeasible };
        assert!(outcome.status == status && outcome.agents.iter().all(|agent| agent.rejected == 0), "{outcome:?}");
    });
}

/// Any few of these prizes miss a quota by a unit or two, which HiGHS's tolerances cannot tell.
#[test]
fn quotas_near_a_hundred_million_are_met_to_the_unit() {
    let registry = Registry::new().with(ateam_cluster_tree::register);
    let searches = ["branch-and-bound"].into_iter().chain(cfg!(feature = "highs").then_some("benders"));
    for (kind, seed) in searches.flat_map(|kind| (0..40).map(move |seed| (kind, seed))) {
        let mut rng = Rng::seed_from_u64(seed);
        let graph = Graph::from_points((0..10).map(|_| [rng.random(), rng.random()]).collect()).unwrap();
        let prizes: Vec<f64> = (0..10).map(|_| 5e7 + f64::from(rng.random_range(-2..2))).collect();
        let cost = |subset: u32| {
            let vertices: Vec<u32> = (0..10).filter(|vertex| subset >> vertex & 1 == 1).collect();
            let own = |cluster| vertices.iter().filter(move |&vertex| vertex % 2 == cluster);
            let serves = |cluster| own(cluster).map(|&vertex| prizes[vertex as usize]).sum::<f64>() >= 1e8;
            (0..2).all(serves).then(|| spanning_cost(&graph, &vertices))
        };
        let optimum = (1..1 << 10).filter_map(cost).fold(f64::INFINITY, f64::min);
        let clusters = (0..10).map(|vertex| vertex % 2).collect();
        let instance = ClusterInstance::with_quotas(graph, clusters, prizes, vec![1e8; 2]).unwrap();
        let toml =
            format!("problem = 'p-gmst'\nmemory.t.holds = 'primal'\nagent.a = {{ kind = '{kind}', writes = ['t'] }}");
        let solver = Solver::new(&registry, instance).team(Team::parse(&registry, "test", &toml).unwrap());
        let outcome = solver.threads(1).max_steps(5000).solve().unwrap();
        let error = outcome.objective.unwrap() - optimum;
        assert!(error.abs() < 1e-9 && outcome.agents[0].rejected == 0, "{kind} {seed}: {outcome:?} against {optimum}");
        assert_eq!(outcome.status, ateam::Status::Optimal, "{kind} {seed}: {outcome:?}");
    }
}

/// Two of the three large prizes are needed, where the LP would take one and a tenth of another.
#[test]
fn the_knapsack_lifts_the_bound_above_the_lp() {
    let registry = Registry::new().with(ateam_cluster_tree::register);
    let star = [(0, 1, 1.0), (0, 2, 100.0), (0, 3, 100.0), (0, 4, 0.0), (0, 5, 0.0)];
    let graph = Graph::from_edges(6, star).unwrap();
    let prizes = vec![0.0, 10.0, 10.0, 10.0, 1.0, 1.0];
    let instance = ClusterInstance::with_quotas(graph, vec![0, 1, 1, 1, 1, 1], prizes, vec![0.0, 13.0]).unwrap();
    let toml = "problem = 'p-gmst'\nmemory.t.holds = 'primal'\nmemory.d.holds = 'dual'
        agent.g = { kind = 'grasp', writes = ['t'] }\nagent.d = { kind = 'subgradient', writes = ['d'] }";
    let solver = Solver::new(&registry, instance).team(Team::parse(&registry, "test", toml).unwrap());
    assert_eq!(solver.threads(1).max_steps(100).solve().unwrap().bound, Some(101.0));
}

/// It sees only what presolve has left, so this also shows that presolve keeps an optimum.
#[cfg(feature = "highs")]
#[test]
fn benders_decides_alone() {
    decides_alone("benders", 500);
}
