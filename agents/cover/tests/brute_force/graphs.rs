//! Instances whose rows are pairs or nearly so: the reductions and exact agents that need them.

use rand::seq::index::sample;

use super::*;

/// Costs with a common step: equal ones of several sizes, small multiples, and a wide spread.
fn stepped_cost(seed: u64, rng: &mut Rng) -> f64 {
    match seed % 8 {
        0..3 => 1.0,
        3 => 0.1,
        4 => 1e12,
        5 => f64::from(rng.random_range(2..5)),
        6 => f64::from(rng.random_range(10..30)) / 10.0,
        _ => [1.0, 2.0, 900_000.0][rng.random_range(0..3)],
    }
}

fn has_equal_costs(seed: u64) -> bool {
    seed % 8 < 5
}

/// The least cost of hitting every row, by branching on the first that is not hit.
fn least_cover(rows: &[u32], costs: &[f64], taken: u32, mut banned: u32) -> f64 {
    let Some(row) = rows.iter().find(|&row| row & taken == 0) else { return 0.0 };
    let mut least = f64::INFINITY;
    for column in (0..costs.len()).filter(|column| row >> column & 1 == 1) {
        if banned >> column & 1 == 0 {
            least = least.min(costs[column] + least_cover(rows, costs, taken | 1 << column, banned));
        }
        banned |= 1 << column;
    }
    least
}

fn best_packing(rows: &[u32], costs: &[f64], open: u32) -> f64 {
    if open == 0 {
        return 0.0;
    }
    let column = open.trailing_zeros();
    let rivals = rows.iter().filter(|&row| row >> column & 1 == 1).fold(1 << column, |all, row| all | row);
    let with = costs[column as usize] + best_packing(rows, costs, open & !rivals);
    if (open & rivals).count_ones() == 1 { with } else { with.max(best_packing(rows, costs, open & (open - 1))) }
}

/// A random graph, in which `long_share` of the rows have more than two columns. Some vertices are twins.
pub(super) fn graph_case(kind: Kind, seed: u64, long_share: f64) -> Case {
    let mut rng = Rng::seed_from_u64(seed);
    let columns = rng.random_range(8..=22);
    let mut rows = Vec::new();
    for _ in 0..rng.random_range(columns..5 * columns) {
        let length = if rng.random_bool(long_share) { rng.random_range(3..6) } else { 2 };
        rows.push(sample(&mut rng, columns, length).iter().fold(0_u32, |row, column| row | 1 << column));
    }
    let twins = rng.random_range(0..3);
    for twin in 0..twins {
        let copies: Vec<u32> =
            rows.iter().filter(|&row| row & 1 == 1).map(|row| row ^ 1 | 1 << (columns + twin)).collect();
        rows.extend(copies);
    }
    let costs: Vec<f64> = (0..columns + twins).map(|_| stepped_cost(seed, &mut rng)).collect();
    let rows_of =
        |column: usize| (0..).zip(&rows).filter(|(_, row)| *row >> column & 1 == 1).map(|(row, _)| row).collect();
    let instance =
        CoverInstance::new(kind, rows.len(), (0..costs.len()).map(|column| (costs[column], rows_of(column))));
    let (optimum, sign) = match kind {
        Kind::Packing => (best_packing(&rows, &costs, (1 << costs.len()) - 1), -1.0),
        _ => (least_cover(&rows, &costs, 0, 0), 1.0),
    };
    Case { instance: instance.unwrap(), optimum: Some(optimum), sign }
}

/// Runs an agent alone on each case, and returns how many presolve left it.
fn decide(problem: &str, agent: &str, cases: impl Iterator<Item = (u64, Case)>) -> usize {
    let registry = registry();
    let team = alone(&registry, problem, agent);
    let searched = cases.filter_map(|(seed, case)| {
        let (outcome, case) = solve_case(&registry, &team, case, seed, 20_000);
        assert_decided(&outcome, &case);
        outcome.agents.iter().any(|agent| agent.steps > 0).then_some(())
    });
    searched.count()
}

#[test]
fn the_graph_reductions_keep_an_optimum() {
    for (problem, kind) in [("cover", Kind::Cover), ("packing", Kind::Packing)] {
        let cases = || (0..2400).map(|seed| (seed, graph_case(kind, seed, [0.0, 0.05, 0.3][seed as usize % 3])));
        decide(problem, "branch-and-bound", cases());
        let shrinks = |(_, case): &(u64, Case)| {
            let instance = Arc::new(case.instance.clone());
            let sets = |version| {
                let model = instance.presolve_as_of(version).unwrap();
                (0..model.column_count() as u32).filter(|&column| model.cost(column) != 0.0).count()
            };
            sets(2) < sets(1)
        };
        let shrunk = cases().filter(shrinks).count();
        assert!(shrunk > 100, "only {shrunk} of {problem} shrank");
    }
}

#[test]
fn a_packing_s_pairs_merge_into_cliques() {
    // The edges of a complete graph on seven points, which conflict where they meet.
    let edges: Vec<u32> = (0..1_u32 << 7).filter(|set| set.count_ones() == 2).collect();
    let pairs: Vec<[u32; 2]> =
        edges.iter().flat_map(|&a| edges.iter().filter(move |&&b| a < b && a & b != 0).map(move |&b| [a, b])).collect();
    let rows_of = |edge| (0..).zip(&pairs).filter(|(_, pair)| pair.contains(edge)).map(|(row, _)| row).collect();
    let instance = CoverInstance::new(Kind::Packing, pairs.len(), edges.iter().map(|edge| (1.0, rows_of(edge))));
    let model = Arc::new(instance.unwrap()).presolve().unwrap();
    assert!(3 * model.row_count() <= pairs.len(), "{} rows", model.row_count());
}

#[test]
fn max_sat_decides_covers() {
    let cases = (0..1200).map(|seed| (seed, graph_case(Kind::Cover, seed, [0.0, 0.3, 1.0][seed as usize % 3])));
    let has_few_columns = |(_, case): &(u64, Case)| {
        let model = Arc::new(case.instance.clone()).presolve().unwrap();
        model.column_count() <= 2 * model.row_count()
    };
    assert!(decide("cover", "max-sat", cases.filter(has_few_columns)) > 400);
}

#[test]
fn bitset_search_decides_covers_of_equal_costs() {
    let seeds = (0..1200).filter(|&seed| has_equal_costs(seed));
    let cases = seeds.map(|seed| (seed, graph_case(Kind::Cover, seed, [0.0, 0.3, 1.0][seed as usize % 3])));
    assert!(decide("cover", "bitset-search", cases) > 250);
}

#[test]
fn clique_search_decides_graphs_of_equal_costs() {
    for (problem, kind, long_share) in [("cover", Kind::Cover, 0.0), ("packing", Kind::Packing, 0.2)] {
        let cases =
            (0..3000).filter(|&seed| has_equal_costs(seed)).map(|seed| (seed, graph_case(kind, seed, long_share)));
        assert!(decide(problem, "clique-search", cases) > 50, "{problem}");
    }
}

#[test]
fn tree_decomposition_decides_narrow_instances() {
    for (problem, kind) in [("cover", Kind::Cover), ("partition", Kind::Partition), ("packing", Kind::Packing)] {
        // Its sums are rounded, so it proves optimality only for costs with a common step.
        let cases = (0..1500).filter(|seed| seed % 5 != 4).map(|seed| (seed, case(kind, seed)));
        assert!(decide(problem, "tree-decomposition", cases) > 50, "{problem}");
    }
}

/// A grid of four rows and `n` columns is dominated by `n` vertices, from ten on (Jacobson and Kinch).
#[test]
fn tree_decomposition_dominates_a_long_grid() {
    let length = 300_i32;
    let around = |cell: i32| {
        let near = [(0, 0), (0, 1), (0, -1), (1, 0), (-1, 0)].map(|(x, y)| (cell / 4 + x, cell % 4 + y));
        let inside = near.into_iter().filter(|(x, y)| (0..length).contains(x) && (0..4).contains(y));
        inside.map(|(x, y)| (4 * x + y) as u32).collect()
    };
    let grid = CoverInstance::new(Kind::Cover, 4 * length as usize, (0..4 * length).map(|cell| (1.0, around(cell))));
    let case = Case { instance: grid.unwrap(), optimum: Some(length.into()), sign: 1.0 };
    assert_eq!(decide("cover", "tree-decomposition", [(1, case)].into_iter()), 1);
}

/// Costs this far apart leave no room between a sum rounded down and the same sum rounded to nearest.
#[test]
fn no_agent_meets_the_empty_model_that_presolve_leaves() {
    let registry = registry();
    let stars =
        [(1e12 / 3.0, vec![0]), (1e14, vec![0]), (1e-9 / 7.0, vec![1]), (1.0, vec![1]), (0.1, vec![2]), (1.0, vec![2])];
    for agent in ["bitset-search", "clique-search", "max-sat", "tree-decomposition"] {
        let instance = CoverInstance::new(Kind::Cover, 3, stars.clone()).unwrap();
        let outcome = Solver::new(&registry, instance).team(alone(&registry, "cover", agent)).solve().unwrap();
        assert_eq!((outcome.status, outcome.agents[0].steps), (Status::Optimal, 0), "{agent}");
    }
}

/// Each vertex with its edges. A ring keeps every degree up, so that presolve leaves a core.
fn large_graph(order: u32, seed: u64) -> (usize, Vec<(f64, Vec<u32>)>) {
    let mut rng = Rng::seed_from_u64(seed);
    let mut vertices = vec![(1.0, Vec::new()); order as usize];
    // Sparse at 300 vertices, where a denser graph would take minutes.
    let chords = if order > 150 { order } else { 3 * order };
    let ring = (0..order).map(|vertex| [vertex, (vertex + 1) % order]);
    let reach = if order > 150 { 12 } else { order - 1 };
    let chords: Vec<_> = (0..chords).map(|_| rng.random_range(0..order)).collect();
    let chords = chords.into_iter().map(|from| [from, (from + rng.random_range(2..reach)) % order]);
    let edges: Vec<[u32; 2]> = ring.chain(chords).collect();
    for (edge, ends) in (0..).zip(&edges) {
        for &end in ends {
            vertices[end as usize].1.push(edge);
        }
    }
    (edges.len(), vertices)
}

/// Past 64 vertices the bitsets have several words. No enumeration reaches that far, so unlike methods
/// must agree, and a least cover and a greatest independent set must add up to the order.
#[test]
fn exact_agents_agree_on_large_graphs() {
    let registry = registry();
    let mut searched = 0;
    for (seed, order) in (0..).zip([70, 75, 80, 90, 100, 129, 200, 260, 300]) {
        let (edges, vertices) = large_graph(order, seed);
        let mut covers = Vec::new();
        let mut solve = |kind: Kind, agent: &str| {
            let instance = CoverInstance::new(kind, edges, vertices.clone()).unwrap();
            let problem = if kind == Kind::Cover { "cover" } else { "packing" };
            let outcome = solve_on_threads(&registry, problem, agent, instance);
            searched += usize::from(outcome.agents[0].steps > 0);
            assert_eq!(outcome.status, Status::Optimal, "{agent} on {order} vertices");
            covers
                .extend(outcome.objective.map(|size| if kind == Kind::Cover { size } else { f64::from(order) - size }));
        };
        solve(Kind::Cover, "clique-search");
        solve(Kind::Packing, "clique-search");
        solve(Kind::Cover, "max-sat");
        if order <= 80 {
            solve(Kind::Cover, "bitset-search");
            solve(Kind::Cover, "branch-and-bound");
        }
        assert!(covers.iter().all(|&size| size == covers[0]), "{order} vertices: {covers:?}");
    }
    assert!(searched >= 20, "presolve left only {searched} searches");
}
