//! This family alone, with no other to take its special cases, against enumeration. The tests of `ateam-cover` try
//! the two together, in exact arithmetic.

use ateam::input::{Input, Source};
use ateam::rand::{Rng as _, SeedableRng};
use ateam::testkit::{Conformance, subsets};
use ateam::{Registry, Rng};
use serde_json::json;

const VARIABLES: usize = 9;

/// An OPB file with both signs and both relations. Some have no solution.
fn model(seed: u64) -> Input {
    let rng = &mut Rng::seed_from_u64(seed);
    let mut terms = |most: i32| -> String {
        (1..=VARIABLES).map(|variable| format!("{:+} x{variable} ", rng.random_range(-most..=most))).collect()
    };
    let mut text = format!("min: {};\n", terms(20));
    for relation in [">= 2", ">= -1", ">= 3", "= 1"] {
        text += &format!("{}{relation};\n", terms(4));
    }
    Input::new(Source::from_text(format!("{seed}.opb"), text))
}

#[test]
fn random_models_get_their_optimum() {
    let registry = Registry::new().with(ateam_binary::register);
    let answers = || subsets(VARIABLES).map(|columns| json!({ "columns": columns }));
    let suite = (0..12).fold(Conformance::new(&registry), |suite, seed| suite.small(model(seed), answers()));
    suite.check().unwrap();
}

/// Costs of no common step, of which some are equal and some differ by far less than HiGHS can see.
#[cfg(feature = "highs")]
#[test]
fn highs_alone_proves_optima_of_real_costs() {
    use ateam::{Solver, Status, Team};

    const COUNT: usize = 14;
    let registry = Registry::new().with(ateam_binary::register);
    let team = "problem = 'binary'\nmemory.m.holds = 'primal'\nagent.a = { kind = 'mip', writes = ['m'] }";
    let mut proofs = 0;
    for seed in 0..100 {
        let rng = &mut Rng::seed_from_u64(seed);
        let hair = [0.0, 1e-13, 3e-8, 1e-7][seed as usize % 4];
        let mut cost = |_| f64::from(rng.random_range(2..9)).sqrt() * (1.0 + hair * f64::from(rng.random_range(0..3)));
        let costs: Vec<f64> = (0..COUNT).map(&mut cost).collect();
        let rows: Vec<Vec<f64>> =
            (0..3).map(|_| (0..COUNT).map(|_| rng.random_range(0..30).into()).collect()).collect();
        let terms =
            |amounts: &[f64]| -> String { (0..).zip(amounts).map(|(x, amount)| format!(" + {amount} x{x}")).collect() };
        let limits: String = rows.iter().map(|row| format!("{} >= 90\n", terms(row))).collect();
        let names: String = (0..COUNT).map(|x| format!(" x{x}")).collect();
        let text = format!("Minimize\nobj:{}\nSubject To\n{limits}Binary\n{names}\nEnd\n", terms(&costs));
        let sum = |amounts: &[f64], mask: u32| (0..COUNT).map(|x| amounts[x] * f64::from(mask >> x & 1)).sum::<f64>();
        let feasible = (0..1 << COUNT).filter(|&mask| rows.iter().all(|row| sum(row, mask) >= 90.0));
        let best = feasible.map(|mask| sum(&costs, mask)).fold(f64::INFINITY, f64::min);

        let loaded = registry.read(&Input::new(Source::from_text("real.lp", text))).unwrap();
        let solver = Solver::for_loaded(&registry, loaded).team(Team::parse(&registry, "alone", team).unwrap());
        let outcome = solver.threads(1).max_steps(2000).time(std::time::Duration::from_secs(600)).solve().unwrap();
        assert!(outcome.bound.unwrap() <= best * (1.0 + 1e-9), "seed {seed}: {outcome:?} against {best}");
        proofs += usize::from(outcome.status == Status::Optimal);
    }
    // It gives up on a few, which have many near ties.
    assert!(proofs > 85, "{proofs}");
}

#[test]
fn the_walk_improves_on_the_first_answer_to_many_clauses() {
    let rng = &mut Rng::seed_from_u64(1);
    let mut clause = |number: usize| {
        let [a, b, c] =
            [0, 1, 2].map(|part| (3 * rng.random_range(1..1500) + part) * if rng.random() { 1 } else { -1 });
        format!("{} {a} {b} {c} 0\n", if number.is_multiple_of(3) { "h" } else { "2" })
    };
    let input = Input::new(Source::from_text("many.wcnf", (0..24_000).map(&mut clause).collect::<String>()));
    let registry = Registry::new().with(ateam_binary::register);
    let team =
        "problem = 'wcnf'\nmemory.m.holds = 'primal'\nagent.a = { kind = 'walk', reads = ['m'], writes = ['m'] }";
    let [first, later] = [1, 300].map(|steps| {
        let solver = ateam::Solver::for_loaded(&registry, registry.read(&input).unwrap());
        let solver = solver.team(ateam::Team::parse(&registry, "alone", team).unwrap()).threads(1).max_steps(steps);
        solver.time(std::time::Duration::from_secs(600)).solve().unwrap().objective.unwrap()
    });
    // Random values would miss an eighth of the 16,000 soft clauses.
    assert!(first < 2.0 * 1000.0 && later < 0.7 * first, "{first}, then {later}");
}
