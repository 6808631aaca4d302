//! Reserves on a small grid: with a price on the boundary, connected, and within a budget.

use ateam::input::{Input, Source};
use ateam::{Outcome, Registry, Rng, Solver, Status, Team};
use ateam_reserve::Answer;
use rand::{Rng as _, SeedableRng};

const WIDTH: usize = 4;
const UNITS: usize = 12;
const FEATURES: usize = 3;

fn members(subset: u32) -> impl Iterator<Item = usize> + Clone {
    (0..32).filter(move |index| subset >> index & 1 == 1)
}

struct Land {
    costs: Vec<i64>,
    /// The units that are locked in, and those that are locked out.
    locks: [u32; 2],
    /// For each feature, each unit's amount, and the target.
    features: Vec<(Vec<i64>, i64)>,
    boundaries: Vec<(usize, usize, i64)>,
    /// In quarters.
    blm: i64,
    connected: bool,
    budget: Option<i64>,
}

impl Land {
    fn draw(seed: u64) -> Self {
        let rng = &mut Rng::seed_from_u64(seed);
        let dearest = if seed.is_multiple_of(7) { 1_000_000_000_000 } else { 20 };
        let mut boundaries = Vec::new();
        for unit in 0..UNITS {
            let others = [(unit, true), (unit + 1, (unit + 1) % WIDTH > 0), (unit + WIDTH, unit + WIDTH < UNITS)];
            for (other, _) in others.into_iter().filter(|other| other.1) {
                if rng.random_bool(0.9) {
                    boundaries.push((unit, other, rng.random_range(1..5)));
                }
            }
        }
        let costs = (0..UNITS).map(|_| if rng.random_bool(0.2) { dearest } else { rng.random_range(0..20) }).collect();
        let locks = [0, 6].map(|first| u32::from(rng.random_bool(0.3)) << rng.random_range(first..first + 6));
        let feature = |_| {
            let amounts: Vec<i64> = (0..UNITS).map(|_| rng.random_range(-6..9).max(0)).collect();
            let target = amounts.iter().sum::<i64>() * rng.random_range(1..9) / 10;
            (amounts, target)
        };
        Self {
            costs,
            locks,
            features: (0..FEATURES).map(feature).collect(),
            boundaries,
            blm: [0, 1, 4, 30][rng.random_range(0..4)],
            connected: seed % 4 >= 2,
            budget: (seed % 2 == 1).then(|| rng.random_range(5..50)),
        }
    }

    fn input(&self) -> Input {
        let status = |unit: usize| 2 * (self.locks[0] >> unit & 1) + 3 * (self.locks[1] >> unit & 1);
        let units: String = (0..UNITS).map(|unit| format!("{unit},{},{}\n", self.costs[unit], status(unit))).collect();
        let (mut targets, mut amounts) = ("id,target\n".to_owned(), "species,pu,amount\n".to_owned());
        for (feature, (held, target)) in self.features.iter().enumerate() {
            targets += &format!("{feature},{target}\n");
            amounts.extend(held.iter().enumerate().map(|(unit, amount)| format!("{feature},{unit},{amount}\n")));
        }
        let boundaries: String = self.boundaries.iter().map(|(a, b, length)| format!("{a},{b},{length}\n")).collect();
        let mut input = Input::new(Source::from_text("puvspr.dat", amounts))
            .with_source("sets", Source::from_text("pu.dat", format!("id,cost,status\n{units}")))
            .with_source("elements", Source::from_text("spec.dat", targets))
            .with_source("boundaries", Source::from_text("bound.dat", format!("id1,id2,boundary\n{boundaries}")))
            .with("blm", (self.blm as f64 / 4.0).to_string());
        if self.connected {
            input = input.with("connected", "");
        }
        self.budget.into_iter().fold(input, |input, budget| input.with("budget", budget.to_string()))
    }

    fn is_one_patch(&self, chosen: u32) -> bool {
        let mut reached = chosen & chosen.wrapping_neg();
        for &(a, b, _) in self.boundaries.iter().cycle().take(UNITS * self.boundaries.len()) {
            let pair = 1 << a | 1 << b;
            reached |= if reached & pair != 0 { chosen & pair } else { 0 };
        }
        reached == chosen
    }

    /// The objective as a minimisation, if every rule is kept.
    fn judge(&self, chosen: u32) -> Option<f64> {
        let total = |values: &[i64]| members(chosen).map(|unit| values[unit]).sum::<i64>();
        let met = self.features.iter().filter(|(amounts, target)| total(amounts) >= *target).count();
        let has = |unit: usize| chosen >> unit & 1 == 1;
        let exposed = self.boundaries.iter().filter(|&&(a, b, _)| if a == b { has(a) } else { has(a) != has(b) });
        let objective = match self.budget {
            Some(budget) => (total(&self.costs) <= budget).then_some(-(met as f64))?,
            None if met < FEATURES => return None,
            None => total(&self.costs) as f64 + exposed.map(|edge| edge.2 * self.blm).sum::<i64>() as f64 / 4.0,
        };
        let keeps_locks = !chosen & self.locks[0] == 0 && chosen & self.locks[1] == 0;
        (keeps_locks && (!self.connected || self.is_one_patch(chosen))).then_some(objective)
    }
}

fn subset(answer: Answer) -> u32 {
    answer.columns.iter().map(|column| 1 << (column - 1)).sum()
}

fn expect_optimum(land: &Land, outcome: &Outcome, seed: u64) {
    let optimum = (0..1 << UNITS).filter_map(|chosen| land.judge(chosen)).reduce(f64::min);
    let context = format!("seed {seed}: {outcome:?} against {optimum:?}");
    assert!(outcome.agents.iter().all(|agent| agent.failure.is_none()), "{context}");
    assert_eq!(outcome.status, if optimum.is_some() { Status::Optimal } else { Status::Infeasible }, "{context}");
    assert_eq!(outcome.objective, optimum.map(f64::abs), "{context}");
    assert_eq!(outcome.answer().and_then(|answer| land.judge(subset(answer))), optimum, "{context}");
}

#[test]
fn every_reserve_question_against_enumeration() {
    let registry = Registry::new().with(ateam_reserve::register);
    let alone = "problem = 'reserve'\nmemory = { m.holds = 'primal', d.holds = 'dual' }\n\
                 agent.a = { kind = 'branch-and-bound', reads = ['d'], writes = ['m'] }\n\
                 agent.b = { kind = 'subgradient', writes = ['d'] }";
    for seed in 0..200 {
        let land = Land::draw(seed);
        let loaded = registry.read(&land.input()).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let solver = || Solver::for_loaded(&registry, loaded.clone()).threads(1).seed(seed);
        expect_optimum(&land, &solver().solve().unwrap(), seed);
        if !land.connected && land.budget.is_none() {
            expect_optimum(
                &land,
                &solver().team(Team::parse(&registry, "alone", alone).unwrap()).solve().unwrap(),
                seed,
            );
        }
    }
}

#[test]
fn the_program_of_the_needed_units_proves_alone() {
    let registry = Registry::new().with(ateam_reserve::register);
    let alone = "problem = 'reserve'\nmemory.m.holds = 'primal'\nagent.a = { kind = 'program', writes = ['m'] }";
    for seed in (0..600).step_by(4) {
        let mut land = Land::draw(seed);
        // Most units hold nothing, and count only for the boundary that they save.
        for (amounts, target) in &mut land.features {
            for unit in (0..UNITS).filter(|unit| !(unit * 5 + seed as usize / 4).is_multiple_of(3)) {
                amounts[unit] = 0;
            }
            *target = amounts.iter().sum::<i64>() * 2 / 3;
        }
        let solver = Solver::for_loaded(&registry, registry.read(&land.input()).unwrap()).threads(1).seed(seed);
        expect_optimum(&land, &solver.team(Team::parse(&registry, "alone", alone).unwrap()).solve().unwrap(), seed);
    }
}

#[test]
fn alternatives_keep_the_rules_and_their_distance() {
    let registry = Registry::new().with(ateam_reserve::register);
    let mut found = 0;
    for seed in (0..120).step_by(4) {
        let land = Land::draw(seed);
        let solver = Solver::for_loaded(&registry, registry.read(&land.input()).unwrap());
        let outcome = solver.threads(1).solutions(3).min_difference(0.5).solve().unwrap();
        let mut earlier: Vec<u32> = outcome.answer().map(subset).into_iter().collect();
        for other in &outcome.alternatives {
            let chosen = subset(serde_json::from_value(other.solution.clone()).unwrap());
            assert_eq!(land.judge(chosen), Some(other.objective), "seed {seed}");
            let differs = |a: u32, b: u32| 2 * (a & !b).count_ones() >= a.count_ones();
            assert!(
                earlier.iter().all(|&one| differs(one, chosen) && differs(chosen, one)),
                "seed {seed}: {outcome:?}"
            );
            earlier.push(chosen);
            found += 1;
        }
    }
    assert!(found >= 10, "only {found} alternatives");
}
