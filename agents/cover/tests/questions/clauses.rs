//! Weighted clauses, whose objective and alternatives are judged on the file's own variables.

use std::collections::BTreeSet;
use std::sync::mpsc;

use ateam::input::{Input, Source};
use ateam::{Event, Registry, Rng, Solver, Status};
use rand::{Rng as _, SeedableRng};
use serde_json::Value;

/// Each clause's weight, unless it is hard, and its literals.
struct Formula(Vec<(Option<u32>, Vec<i64>)>);

impl Formula {
    /// With no `negated` literals but in soft clauses of one, it is a cover.
    fn draw(rng: &mut Rng, variables: usize, clauses: usize, negated: f64) -> Self {
        let clause = |number: usize| {
            let length = if number < variables { 1 } else { rng.random_range(2..=3) };
            let weight = (length == 1 || rng.random_bool(0.9)).then(|| rng.random_range(1..1000));
            let numbers =
                if length == 1 { vec![number] } else { rand::seq::index::sample(rng, variables, length).into_vec() };
            let sign = |index: usize| if length == 1 || rng.random_bool(negated) { -1 } else { 1 } * (index as i64 + 1);
            (weight, numbers.into_iter().map(sign).collect())
        };
        Self((0..variables + clauses).map(clause).collect())
    }

    fn input(&self) -> Input {
        let line = |(weight, literals): &(Option<u32>, Vec<i64>)| {
            let literals: String = literals.iter().map(|literal| format!(" {literal}")).collect();
            format!("{}{literals} 0\n", weight.map_or("h".to_owned(), |weight| weight.to_string()))
        };
        Input::new(Source::from_text("f.wcnf", self.0.iter().map(line).collect::<String>()))
    }

    fn cost(&self, is_true: impl Fn(i64) -> bool) -> Option<f64> {
        let is_met = |literals: &[i64]| literals.iter().any(|&literal| is_true(literal.abs()) == (literal > 0));
        self.0.iter().filter(|clause| !is_met(&clause.1)).map(|clause| clause.0.map(f64::from)).sum()
    }
}

fn true_ones(solution: &Value) -> BTreeSet<i64> {
    serde_json::from_value(solution["columns"].clone()).unwrap()
}

#[test]
fn optima_and_alternatives_against_enumeration() {
    let registry = Registry::new().with(ateam_cover::register);
    for seed in 0..300 {
        let formula = Formula::draw(&mut Rng::seed_from_u64(seed), 8, 20, [0.0, 0.5, 1.0][seed as usize % 3]);
        let most = if seed % 4 == 0 { 3 } else { 8 };
        let input = formula.input();
        let input = if most < 8 { input.with("problem", "binary").with("max-sets", "3") } else { input };
        // As a pickle or a worker gets it.
        let loaded = registry.unpack(&registry.read(&input).unwrap().to_bytes().unwrap()).unwrap();
        let outcome = Solver::for_loaded(&registry, loaded).threads(1).solutions(5).solve().unwrap();

        let subsets = (0..1_u32 << 8).filter(|subset| subset.count_ones() <= most);
        let optimum =
            subsets.filter_map(|subset| formula.cost(|number| subset >> (number - 1) & 1 == 1)).reduce(f64::min);
        let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
        assert_eq!((outcome.status, outcome.objective), (status, optimum), "seed {seed}");
        let mut seen = BTreeSet::from_iter(outcome.solution.as_ref().map(true_ones));
        for other in &outcome.alternatives {
            let ones = true_ones(&other.solution);
            assert_eq!(formula.cost(|number| ones.contains(&number)), Some(other.objective), "seed {seed}");
            assert!(seen.insert(ones), "seed {seed}");
        }
        assert!(seen.iter().flatten().all(|&column| column <= 8), "seed {seed}");
    }
}

#[test]
fn a_run_that_is_cut_short_tells_the_cost_of_its_assignment() {
    let registry = Registry::new().with(ateam_cover::register);
    let formula = Formula::draw(&mut Rng::seed_from_u64(1), 500, 6000, 0.5);
    let mut solved = 0;
    for steps in [100, 140, 200] {
        let (sender, objectives) = mpsc::channel();
        let solver =
            Solver::for_loaded(&registry, registry.read(&formula.input()).unwrap()).threads(1).max_steps(steps);
        let listen = move |event: &Event| {
            if let Event::Improvement(improvement) = event {
                sender.send(improvement.objective).unwrap();
            }
        };
        let outcome = solver.time(std::time::Duration::from_secs(600)).on_event(listen).solve().unwrap();
        let Some(ones) = outcome.solution.as_ref().map(true_ones) else { continue };
        assert_eq!(outcome.objective, formula.cost(|number| ones.contains(&number)));
        assert_eq!(objectives.try_iter().last(), Some(outcome.objective));
        solved += 1;
    }
    assert!(solved > 0);
}
