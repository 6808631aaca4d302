//! Each agent alone against enumeration, on quadratic functions of bits at several scales.

use std::sync::Arc;

use ateam::{Instance, Item, Model, Problem, Registry, Rng, Solver, Team};
use ateam_generic::{Crossover, Moves, Rebuild};
use rand::{Rng as _, SeedableRng};
use serde::{Deserialize, Serialize};

const BITS: usize = 14;

#[derive(Clone, Serialize, Deserialize)]
struct Quadratic(Vec<(usize, usize, f64)>);

#[derive(Clone, Serialize, Deserialize)]
struct Bits(u32);

impl Quadratic {
    fn cost(&self, bits: u32) -> f64 {
        self.0.iter().filter(|(a, b, _)| (bits >> a) & (bits >> b) & 1 == 1).map(|term| term.2).sum()
    }
}

impl Item<Quadratic> for Bits {
    const KIND: &'static str = "primal";

    fn check(&self, model: &Quadratic) -> Result<f64, String> {
        Ok(model.cost(self.0))
    }

    fn fingerprint(&self) -> u64 {
        self.0.into()
    }
}

impl Model for Quadratic {
    type Solution = Bits;
}

impl Instance for Quadratic {
    type Model = Self;
    type Answer = Bits;

    fn problem(&self) -> &str {
        "bits"
    }

    fn describe(&self) -> String {
        format!("{} terms", self.0.len())
    }

    fn check(&self, bits: &Bits) -> Result<f64, String> {
        bits.check(self)
    }

    fn presolve(self: &Arc<Self>) -> Result<Self, String> {
        Ok(Self::clone(self))
    }

    fn answer(&self, _: &Self, bits: &Bits) -> Bits {
        bits.clone()
    }
}

impl Moves for Quadratic {
    type Move = u32;

    fn parts(&self) -> usize {
        BITS
    }

    fn start(&self, rng: &mut Rng) -> Bits {
        Bits(rng.random_range(0..1 << BITS))
    }

    fn propose(&self, bits: &Bits, part: usize, _: &mut Rng) -> (u32, f64) {
        (1 << part, self.cost(bits.0 ^ (1 << part)) - self.cost(bits.0))
    }

    fn apply(&self, bits: &mut Bits, flip: u32) {
        bits.0 ^= flip;
    }
}

impl Crossover for Quadratic {
    fn cross(&self, first: &Bits, second: &Bits, rng: &mut Rng) -> Bits {
        let mask: u32 = rng.random();
        Bits(first.0 & mask | second.0 & !mask)
    }
}

impl Rebuild for Quadratic {
    type Remains = (u32, u32);

    fn destroy(&self, bits: &Bits, _: usize, count: usize, rng: &mut Rng) -> (u32, u32) {
        (bits.0, (0..count).fold(0, |free, _| free | 1 << rng.random_range(0..BITS)))
    }

    fn repair(&self, (bits, free): (u32, u32), _: usize, rng: &mut Rng) -> Bits {
        let tries = (0..8).map(|_| bits ^ rng.random::<u32>() & free);
        Bits(tries.min_by(|&a, &b| self.cost(a).total_cmp(&self.cost(b))).unwrap())
    }
}

#[test]
fn each_agent_alone_finds_the_optimum_at_any_scale() {
    let mut registry = Registry::new();
    registry.add_problem(Problem::new::<Quadratic>("bits", |input| Err(input.source().error("it has no files"))));
    let registry = registry
        .with(ateam_generic::register::<Quadratic>)
        .with(ateam_generic::register_genetic::<Quadratic>)
        .with(ateam_generic::register_alns::<Quadratic>);
    for (seed, scale) in (0..).zip([1e-6, 1.0, 1e12, 1.0, 3.0]) {
        let mut rng = Rng::seed_from_u64(seed);
        let mut term = || (rng.random_range(0..BITS), rng.random_range(0..BITS), scale * rng.random_range(-1.0..1.0));
        let model = Quadratic((0..60).map(|_| term()).collect());
        let optimum = (0..1 << BITS).map(|bits| model.cost(bits)).fold(f64::INFINITY, f64::min);
        for agent in ["anneal", "tabu", "ils", "genetic", "alns"] {
            let toml =
                format!("memory.m.holds = 'primal'\nagent.a = {{ kind = '{agent}', reads = ['m'], writes = ['m'] }}");
            let team = Team::parse(&registry, agent, &toml).unwrap();
            let outcome = Solver::new(&registry, model.clone()).team(team).threads(1).max_steps(30).solve().unwrap();
            assert!((outcome.objective.unwrap() - optimum).abs() <= 1e-3 * scale, "{agent}, seed {seed}: {outcome:?}");
            assert_eq!(outcome.warnings, Vec::<String>::new());
        }
    }
}
