//! The Lagrangian tree on the smallest problem that it suits, against enumeration: the cheapest items that reach a weight.

use std::sync::Arc;

use ateam::{Context, Error, Granularity, Instance, Item, Model, Outlook, Problem, Registry, Solver, Status};
use ateam_search::ascent::{Ascent, Oracle, Pace};
use ateam_search::tree::{BranchAndBound, Exact, Narrowed, Outline, Root, Strategy, Subproblem};
use ateam_search::{Fixing, Pricing, SafeSum};
use proptest::prelude::{ProptestConfig, prop, prop_assert, prop_assert_eq, proptest};
use proptest::strategy::Strategy as _;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Knapsack {
    /// Each one's cost and weight, in whole numbers.
    items: Vec<(f64, f64)>,
    need: f64,
}

#[derive(Clone, Serialize, Deserialize)]
struct Chosen(Vec<u32>);

impl Knapsack {
    fn totals(&self, chosen: &[u32]) -> (f64, f64) {
        chosen.iter().map(|&item| self.items[item as usize]).fold((0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1))
    }

    fn optimum(&self) -> Option<f64> {
        let count = self.items.len() as u32;
        let chosen = |bits: u32| Chosen((0..count).filter(|item| bits >> item & 1 == 1).collect());
        (0..1 << count).filter_map(|bits| chosen(bits).check(self).ok()).reduce(f64::min)
    }
}

impl Item<Knapsack> for Chosen {
    const KIND: &'static str = "primal";
    fn check(&self, knapsack: &Knapsack) -> Result<f64, String> {
        let (cost, weight) = knapsack.totals(&self.0);
        if weight >= knapsack.need { Ok(cost) } else { Err("too light".to_owned()) }
    }
    fn fingerprint(&self) -> u64 {
        ateam::fingerprint(&self.0)
    }
}

impl Model for Knapsack {
    type Solution = Chosen;
}

impl Instance for Knapsack {
    type Model = Self;
    type Answer = Chosen;
    fn problem(&self) -> &str {
        "knapsack"
    }
    fn describe(&self) -> String {
        format!("{} items", self.items.len())
    }
    fn granularity(&self) -> Granularity {
        <Rest<0>>::granularity(self)
    }
    fn check(&self, chosen: &Chosen) -> Result<f64, String> {
        chosen.check(self)
    }
    fn presolve(self: &Arc<Self>) -> Result<Self, String> {
        Ok(Self::clone(self))
    }
    fn answer(&self, _: &Self, chosen: &Chosen) -> Chosen {
        chosen.clone()
    }
    fn adopt(&self, _: &Self, chosen: &Chosen) -> Option<Chosen> {
        Some(chosen.clone())
    }
}

/// Takes each item whose weight pays for it.
struct Relaxation;

impl Oracle for Relaxation {
    type Problem = Knapsack;
    fn solve(&mut self, rest: &Knapsack, price: &mut [f64], subgradient: &mut [f64]) -> (f64, usize) {
        let paid = rest.items.iter().filter(|(cost, weight)| *cost < price[0] * weight);
        let (cost, weight) = paid.fold((0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1));
        subgradient[0] = rest.need - weight;
        // So much that a step has only a few nodes, and a run can be cut short amid its tree.
        (cost + price[0] * subgradient[0], 50_000)
    }
    fn gap(&self, rest: &Knapsack, reached: f64, target: f64) -> f64 {
        target.min(rest.items.iter().map(|item| item.0).sum()) - reached + 1.0
    }
}

const STRATEGIES: [Strategy; 3] = [Strategy::DepthFirst, Strategy::BestFirst, Strategy::Plunging];

/// The free items, and the weight that is still needed. `S` picks the strategy.
struct Rest<const S: usize> {
    whole: Arc<Knapsack>,
    rest: Knapsack,
    free: Vec<u32>,
    ones: Vec<u32>,
}

impl<const S: usize> Rest<S> {
    fn new(whole: &Arc<Knapsack>, free: Vec<u32>, ones: Vec<u32>) -> Self {
        let items = free.iter().map(|&item| whole.items[item as usize]).collect();
        Self { rest: Knapsack { items, need: whole.need - whole.totals(&ones).1 }, whole: whole.clone(), free, ones }
    }
}

impl<const S: usize> Subproblem for Rest<S> {
    type Oracle = Relaxation;
    const STRATEGY: Strategy = STRATEGIES[S];
    fn problem(&self) -> &Knapsack {
        &self.rest
    }
    fn size(&self) -> usize {
        self.free.len()
    }
    fn variables(&self) -> &[u32] {
        &self.free
    }
    fn rows(&self) -> Vec<u32> {
        vec![0]
    }
    fn ones(&self) -> &[u32] {
        &self.ones
    }
    fn fixed_cost(&self) -> SafeSum {
        self.whole.totals(&self.ones).0.into()
    }
    fn ceiling(&self) -> Option<SafeSum> {
        Some(self.rest.items.iter().map(|item| item.0).sum())
    }
    fn narrow(&self, fixings: &[Fixing], multipliers: &[f64], _: bool) -> (Narrowed<Self>, usize) {
        let (mut free, mut ones) = (self.free.clone(), self.ones.clone());
        for fixing in fixings {
            let item = self.free[fixing.variable as usize];
            free.retain(|&other| other != item);
            if fixing.value {
                ones.push(item);
            }
        }
        let node = Self::new(&self.whole, free, ones);
        let narrowed = if node.rest.need <= 0.0 {
            Narrowed::Solved(node.fixed_cost(), node.ones)
        } else if node.free.is_empty() {
            Narrowed::Infeasible
        } else {
            Narrowed::Open(node, Ascent::new(Relaxation, multipliers.to_vec(), 0, Pace::STEADY), 15)
        };
        (narrowed, 1)
    }
    fn price(&self, price: &[f64]) -> Pricing {
        let reduced = |&(cost, weight): &(f64, f64)| (SafeSum::from(cost) - SafeSum::product(price[0], weight)).lower();
        Pricing::new(SafeSum::product(price[0], self.rest.need), self.rest.items.iter().map(reduced).collect())
    }
    fn merit(&self, _: &Ascent<Relaxation>, variable: u32) -> f64 {
        self.rest.items[variable as usize].1
    }
}

impl<const S: usize> Exact for Rest<S> {
    type Model = Knapsack;
    const ROOM: usize = 200;
    fn granularity(knapsack: &Knapsack) -> Granularity {
        Granularity::of(knapsack.items.iter().map(|item| item.0))
    }
    fn misfit(_: &Knapsack) -> Option<String> {
        None
    }
    fn root(knapsack: &Arc<Knapsack>, _: &mut Context<Knapsack>) -> Root<Self> {
        Root::Open(Self::new(knapsack, (0..knapsack.items.len() as u32).collect(), Vec::new()), vec![0.0])
    }
    fn rebuild(knapsack: &Arc<Knapsack>, outline: &Outline) -> Option<Self> {
        outline
            .fits(1, knapsack.items.len())
            .then(|| Self::new(knapsack, outline.variables.clone(), outline.ones.clone()))
    }
    fn solution(_: &Knapsack, ones: Vec<u32>) -> Chosen {
        Chosen(ones)
    }
    fn outlook(_: &Knapsack, _: &mut Context<Knapsack>, _: Outlook) -> Outlook {
        Outlook::Decisive
    }
}

fn registry<const S: usize>() -> Registry {
    let team =
        "problem = 'knapsack'\nmemory.m.holds = 'primal'\nagent.a = { kind = 'branch-and-bound', writes = ['m'] }";
    let mut registry = Registry::new();
    registry
        .add_problem(Problem::new::<Knapsack>("knapsack", |_| Err(Error::new("it has no files"))))
        .add_agent(BranchAndBound::<Rest<S>>::define("The tree"))
        .add_team("knapsack", team);
    registry
}

/// Costs follow weights, which makes for weak bounds and large trees. Some need more than there is.
fn knapsacks() -> impl proptest::strategy::Strategy<Value = Knapsack> {
    let item = (20..60_u32, 0..6_u32).prop_map(|(weight, more)| (f64::from(weight + more), f64::from(weight)));
    (prop::collection::vec(item, 1..13), 1..350_u32).prop_map(|(items, need)| Knapsack { items, need: need.into() })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 120, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_tree_proves_the_optimum_however_often_it_is_cut_short(
        knapsack in knapsacks(), strategy in 0..3_usize, threads in 1..3_usize, steps in prop::sample::select(vec![3, 20, 1 << 30]),
    ) {
        let registry = [registry::<0>, registry::<1>, registry::<2>][strategy]();
        let folder = tempfile::tempdir().unwrap();
        let (checkpoint, optimum) = (folder.path().join("run.ckpt"), knapsack.optimum());
        let solver = |steps| Solver::new(&registry, knapsack.clone()).threads(threads).max_steps(steps).checkpoint(&checkpoint);
        let mut outcome = solver(steps).solve().unwrap();
        for steps in [steps, steps, 1 << 30] {
            prop_assert!(outcome.bound.zip(optimum).is_none_or(|(bound, optimum)| bound <= optimum), "{:?}", outcome);
            prop_assert!(outcome.warnings.is_empty(), "{:?}", outcome);
            outcome = solver(steps).resume(&checkpoint).solve().unwrap();
        }
        let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
        prop_assert_eq!((outcome.status, outcome.objective), (status, optimum));
    }
}
