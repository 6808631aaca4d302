//! Larger LPs that are built around an optimum, so that the simplex method must factor and update many times.

use std::sync::Arc;

use ateam::input::{Input, Source};
use ateam::{Instance, Rng};
use ateam_linear::Format;
use ateam_mixed::MixedInstance;
use ateam_mixed::toolkit::{Lp, LpStatus, Pricing};
use rand::seq::index::sample;
use rand::{Rng as _, SeedableRng};

use crate::{expect, solver, terms};

/// A point and some multipliers that are complementary, which makes both optimal. Many of each are 0 together.
fn planted(count: usize, rng: &mut Rng) -> (String, f64) {
    let mut whole = |least: i32, most: i32| f64::from(rng.random_range(least..=most));
    let values: Vec<f64> = (0..count).map(|_| whole(-2, 4).clamp(0.0, 3.0)).collect();
    let (mut costs, mut bounds) = (vec![0.0; count], String::new());
    for (at, &value) in values.iter().enumerate() {
        costs[at] = whole(0, 3) * (f64::from(value == 0.0) - f64::from(value == 3.0));
        bounds +=
            &if costs[at] == 0.0 && whole(0, 4) == 0.0 { format!(" x{at} free\n") } else { format!(" x{at} <= 3\n") };
    }
    let mut rows = String::new();
    for _ in 0..count {
        let entries =
            Vec::from_iter(sample(rng, count, 6).into_iter().map(|at| (at, f64::from(rng.random_range(-9..=9)))));
        let (relation, multiplier, slack) =
            [("=", -2.0, 0.0), (">=", 1.5, 0.0), ("<=", -1.0, 0.0), (">=", 0.0, 0.0), ("<=", 0.0, 2.0)]
                [rng.random_range(0..5)];
        let side = entries.iter().map(|&(at, entry)| entry * values[at]).sum::<f64>() + slack;
        entries.iter().for_each(|&(at, entry)| costs[at] += multiplier * entry);
        rows += &format!("{} {relation} {side}\n", terms(entries));
    }
    let least = costs.iter().zip(&values).map(|(cost, value)| cost * value).sum();
    (format!("Minimize\n{}\nSubject To\n{rows}Bounds\n{bounds}End\n", terms(costs.into_iter().enumerate())), least)
}

fn instance(file: &str) -> MixedInstance {
    let input = Input::new(Source::from_text("model.lp", file));
    MixedInstance::new(Format::Lp.read(&input).unwrap(), &input).unwrap()
}

#[test]
fn a_plain_lp_is_solved() {
    for seed in 0..40 {
        let (file, least) = planted(20 + 8 * seed as usize, &mut Rng::seed_from_u64(seed));
        expect(&solver(&file).solve().unwrap(), least, &file);
    }
}

#[test]
fn a_solve_after_a_change_agrees_with_a_fresh_one_and_with_its_own_proof() {
    let rng = &mut Rng::seed_from_u64(1);
    let model = Arc::new(instance(&planted(120, rng).0)).presolve().unwrap();
    let (program, mut pricing, mut solved) = (model.program(), Pricing::default(), 0);
    let all = Vec::from_iter(0..program.costs.len() as u32);
    let mut warm = Lp::new(program);
    for _ in 0..150 {
        let mut bounds = program.bounds.clone();
        for at in sample(rng, bounds.len(), 2) {
            bounds[at] = [f64::from(rng.random_range(0..=3)).clamp(bounds[at][0], bounds[at][1]); 2];
        }
        let [a, b] = [&mut warm, &mut Lp::new(program)].map(|lp| {
            lp.set_bounds(&all, &bounds);
            let status = lp.solve(usize::MAX, f64::INFINITY);
            lp.prove(program, status, &bounds, &mut pricing);
            if status == LpStatus::Optimal {
                let values = lp.values();
                assert!(
                    program.activities(&values).iter().enumerate().all(|(row, &sum)| program.miss(row, sum) < 1e-6)
                );
                assert!((program.cost_of(&values) - pricing.bound).abs() < 1e-5);
                solved += 1;
            }
            pricing.bound
        });
        assert!(a == b && a > 0.0 || (a - b).abs() < 1e-5, "{a} against {b}");
    }
    assert!((20..280).contains(&solved), "{solved}");
}

/// The textbook's two products on three machines.
#[test]
fn the_prices_of_a_plain_lp_are_in_the_users_sign() {
    let file = "Maximize\n 3 x + 5 y + z\nSubject To\n x <= 4\n 2 y <= 12\n 3 x + 2 y + 4 z <= 18\nEnd\n";
    let prices = instance(file).prices(&[2.0, 6.0, 0.0]).unwrap();
    let all = prices.rows.iter().chain(&prices.columns);
    assert!(all.zip([0.0, 1.5, 1.0, 0.0, 0.0, -3.0]).all(|(own, known)| (own - known).abs() < 1e-9), "{prices:?}");
}
