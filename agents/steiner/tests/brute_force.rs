//! Every combination of terminals, prizes, a budget, existing edges and greatest degrees against an enumeration of
//! trees, with the whole team and with each exact agent alone.

use ateam::{Outcome, Registry, Rng, Solver, Status, Team};
use ateam_steiner::{Graph, SteinerInstance};
use rand::seq::IndexedRandom;
use rand::{Rng as _, SeedableRng};

#[derive(Debug)]
struct Case {
    order: u32,
    edges: Vec<(u32, u32, f64)>,
    required: Vec<u32>,
    prizes: Option<Vec<f64>>,
    budget: Option<f64>,
    degrees: Option<Vec<u32>>,
    existing: Vec<[u32; 2]>,
}

/// Whole numbers, decimals, numbers with no common step, or small change beside billions.
fn number(sort: u64, most: u32, rng: &mut Rng) -> f64 {
    let whole = f64::from(rng.random_range(0..most));
    match sort % 4 {
        0 => whole,
        1 => whole / 10.0,
        2 => whole + rng.random::<f64>(),
        _ => whole / 3.0 + [0.0, 0.0, 0.0, 1e9].choose(rng).unwrap(),
    }
}

/// The low bits of the seed say which features it has.
fn case(seed: u64) -> Case {
    let rng = &mut Rng::seed_from_u64(seed);
    let [is_rooted, has_prizes, has_budget, has_degrees, has_existing] =
        [0, 1, 2, 3, 4].map(|bit| seed >> bit & 1 == 1);
    let (order, sort): (u32, _) = (rng.random_range(1..=9), seed >> 5);
    let pairs: Vec<_> = (0..order).flat_map(|to| (0..to).map(move |from| (from, to))).collect();
    let count = rng.random_range(order as usize..=14);
    let pairs: Vec<_> = pairs.choose_multiple(rng, count).copied().collect();
    let edges: Vec<_> = pairs.into_iter().map(|(from, to)| (from, to, number(sort, 12, rng))).collect();
    let share = if has_prizes || has_budget { 0.2 } else { 0.5 };
    let required = (0..order).filter(|&vertex| is_rooted && (vertex == 0 || rng.random_bool(share))).collect();
    let prize = |_| if rng.random_bool(0.6) { number(sort, 20, rng) } else { 0.0 };
    let prizes = (has_prizes || has_budget || !is_rooted).then(|| (0..order).map(prize).collect());
    // Often just what some edges cost.
    let budget = has_budget.then(|| edges.iter().filter(|_| rng.random_bool(0.25)).map(|edge| edge.2).sum());
    let degrees =
        has_degrees.then(|| (0..order).map(|_| *[0, 1, 2, 2, 2, 2, 2, 3, 3, 3].choose(rng).unwrap()).collect());
    let existing = edges.iter().filter(|_| has_existing && rng.random_bool(0.3)).map(|edge| [edge.1, edge.0]).collect();
    Case { order, edges, required, prizes, budget, degrees, existing }
}

/// Terminals that are joined only through some of a few hubs, on which presolve's bound falls short.
fn hard_case(seed: u64) -> (SteinerInstance, f64) {
    const HUBS: u32 = 13;
    let rng = &mut Rng::seed_from_u64(seed);
    let hub_costs: Vec<f64> = (0..HUBS).map(|_| f64::from(rng.random_range(20..23))).collect();
    let hubs: Vec<u32> = (0..HUBS).collect();
    let choices: Vec<Vec<u32>> =
        (0..rng.random_range(16..28)).map(|_| hubs.choose_multiple(rng, 3).copied().collect()).collect();
    let (root, order) = (HUBS, HUBS + 1 + choices.len() as u32);
    let to_terminals =
        (root + 1..).zip(&choices).flat_map(|(terminal, own)| own.iter().map(move |&hub| (hub, terminal, 50.0)));
    let edges = (0..HUBS).map(|hub| (root, hub, hub_costs[hub as usize])).chain(to_terminals);
    let graph = Graph::from_edges(order as usize, edges).unwrap();
    let prize = if seed.is_multiple_of(2) { f64::INFINITY } else { 62.0 };
    let cost = |set: u32| {
        let own = |hubs: &Vec<u32>| if hubs.iter().any(|hub| set >> hub & 1 == 1) { 50.0 } else { prize };
        choices
            .iter()
            .map(own)
            .chain((0..HUBS).map(|hub| f64::from(set >> hub & 1) * hub_costs[hub as usize]))
            .sum::<f64>()
    };
    let instance = match prize.is_finite() {
        true => SteinerInstance::new(
            graph,
            [root],
            Some((0..order).map(|vertex| if vertex > root { prize } else { 0.0 }).collect()),
        ),
        false => SteinerInstance::new(graph, root..order, None),
    };
    (instance.unwrap(), (0..1 << HUBS).map(cost).fold(f64::INFINITY, f64::min))
}

impl Case {
    fn instance(&self) -> SteinerInstance {
        let graph = Graph::from_edges(self.order as usize, self.edges.iter().copied()).unwrap();
        let mut instance = SteinerInstance::new(graph, self.required.clone(), self.prizes.clone()).unwrap();
        instance = instance.with_existing(self.existing.clone()).unwrap();
        if let Some(degrees) = &self.degrees {
            instance = instance.with_max_degrees(degrees.clone()).unwrap();
        }
        self.budget.into_iter().fold(instance, |instance, budget| instance.with_budget(budget).unwrap())
    }

    /// Of the tree of some edges that holds a vertex, as a minimisation.
    fn objective(&self, set: u32, vertex: u32) -> Option<f64> {
        let edges = || (0..).zip(&self.edges).filter(move |(bit, _)| set >> bit & 1 == 1).map(|(_, edge)| edge);
        let mut inside = 1_u32 << vertex;
        for _ in 0..set.count_ones() {
            let bits = |edge: &(u32, u32, f64)| 1 << edge.0 | 1 << edge.1;
            inside |= edges().map(bits).find(|bits: &u32| (bits & inside).count_ones() == 1)?;
        }
        let degree = |vertex: u32| edges().filter(|edge| edge.0 == vertex || edge.1 == vertex).count() as u32;
        let keeps_degrees = (0..).zip(self.degrees.iter().flatten()).all(|(vertex, &most)| degree(vertex) <= most);
        (keeps_degrees && self.required.iter().all(|vertex| inside >> vertex & 1 == 1)).then_some(())?;
        let cost: f64 = edges().filter(|edge| !self.existing.contains(&[edge.1, edge.0])).map(|edge| edge.2).sum();
        let prizes = |are_in: u32| {
            (0..)
                .zip(self.prizes.iter().flatten())
                .filter(|own| inside >> own.0 & 1 == are_in)
                .map(|own| own.1)
                .sum::<f64>()
        };
        match self.budget {
            Some(budget) => (cost <= budget * (1.0 + 4e-16)).then(|| -prizes(1)),
            None => Some(cost + prizes(0)),
        }
    }

    fn optimum(&self) -> Option<f64> {
        let trees = (1_u32..1 << self.edges.len()).map(|set| (set, self.edges[set.trailing_zeros() as usize].0));
        let all = trees.chain((0..self.order).map(|vertex| (0, vertex)));
        let least = all.filter_map(|(set, vertex)| self.objective(set, vertex)).reduce(f64::min)?;
        Some(if self.budget.is_some() { -least } else { least })
    }
}

/// The default team, or some agents with all its memories.
fn solve(instance: SteinerInstance, kinds: &[&str], steps: u64) -> Outcome {
    let registry = Registry::new().with(ateam_steiner::register);
    let solver = Solver::new(&registry, instance).threads(1).max_steps(steps).time(std::time::Duration::from_secs(600));
    let agent = |kind: &&str| {
        let (reads, writes) = match *kind {
            "subgradient" => ("'duals'", "'duals'"),
            "branch-and-bound" | "branch-and-cut" => ("'duals'", "'trees'"),
            "shortest-paths" => ("", "'trees'"),
            _ => ("'trees'", "'trees'"),
        };
        format!("agent.{kind} = {{ kind = '{kind}', reads = [{reads}], writes = [{writes}] }}\n")
    };
    let team = "problem = 'steiner'\nmemory.trees.holds = 'primal'\nmemory.duals.holds = 'dual'\n".to_owned();
    let team = (!kinds.is_empty())
        .then(|| Team::parse(&registry, "test", &(team + &kinds.iter().map(agent).collect::<String>())));
    let outcome = team.into_iter().fold(solver, |solver, team| solver.team(team.unwrap())).solve().unwrap();
    assert!(outcome.agents.iter().all(|agent| agent.rejected == 0 && agent.failure.is_none()), "{:?}", outcome.agents);
    outcome
}

/// Returns whether it is proved.
fn assert_agrees(outcome: &Outcome, optimum: Option<f64>, sign: f64, what: &str) -> bool {
    let Some(optimum) = optimum else {
        assert_eq!(outcome.objective, None, "{what}");
        return outcome.status == Status::Infeasible;
    };
    let slack = 1e-9 + 1e-15 * optimum;
    assert_ne!(outcome.status, Status::Infeasible, "{what}");
    assert!(
        outcome.bound.is_none_or(|bound| sign * (bound - optimum) <= slack + 1e-9 * optimum),
        "{what}: {:?} {optimum}",
        outcome.bound
    );
    assert!(outcome.objective.is_none_or(|own| sign * (own - optimum) >= -slack), "{what}");
    let is_proved = outcome.status == Status::Optimal;
    assert!(
        !is_proved || (outcome.objective.unwrap() - optimum).abs() <= 1e-6,
        "{what}: {:?} {optimum}",
        outcome.objective
    );
    is_proved
}

#[test]
fn every_combination_is_solved() {
    const CASES: u64 = 640;
    let mut teams: Vec<&[&str]> = vec![&[], &["subgradient", "branch-and-bound"]];
    if cfg!(feature = "highs") {
        teams.push(&["branch-and-cut"]);
    }
    let mut unproved = vec![Vec::new(); teams.len()];
    for seed in 0..CASES {
        let case = case(seed);
        let (optimum, sign) = (case.optimum(), if case.budget.is_some() { -1.0 } else { 1.0 });
        for (kinds, unproved) in teams.iter().zip(&mut unproved) {
            let outcome = solve(case.instance(), kinds, 300);
            if !assert_agrees(&outcome, optimum, sign, &format!("{seed} {kinds:?} {case:?}")) {
                unproved.push(seed);
            }
        }
    }
    // Beside billions, a float cannot show that small change is at its least.
    assert!(unproved.iter().flatten().all(|seed| (seed >> 5) % 4 == 3), "{unproved:?}");
}

#[test]
fn each_proof_closes_what_presolve_leaves() {
    let mut teams: Vec<&[&str]> =
        vec![&["branch-and-reduce"], &["flow-lp"], &["dijkstra-steiner"], &["subgradient", "branch-and-bound"]];
    if cfg!(feature = "highs") {
        teams.push(&["branch-and-cut"]);
    }
    let (mut left, mut by_labels) = (0, 0);
    for seed in 0..16 {
        let (instance, optimum) = hard_case(seed);
        let is_left = solve(instance.clone(), &["shortest-paths"], 0).status != Status::Optimal;
        left += usize::from(is_left);
        for kinds in &teams {
            let is_proved =
                assert_agrees(&solve(instance.clone(), kinds, 400), Some(optimum), 1.0, &format!("{seed} {kinds:?}"));
            let takes_no_prizes = ["dijkstra-steiner", "flow-lp"].contains(&kinds[0]);
            // With so many ties, the labels may be too many.
            let may_run_out = kinds[0] == "dijkstra-steiner";
            by_labels += usize::from(may_run_out && is_proved && is_left);
            assert!(is_proved || may_run_out || takes_no_prizes && seed % 2 == 1, "{seed} {kinds:?}");
        }
    }
    assert!(left >= 8 && by_labels >= 3, "{left} {by_labels}");
}
