//! Fractions that were rounded in writing, against the same models in exact arithmetic.

use ateam::Rng;
use rand::{Rng as _, SeedableRng};

use crate::integers::{expect, grid, model, solve};

/// Every number is a count of parts, such as thirds, and is written with 9, 12 or 17 digits.
#[test]
fn rounded_fractions_pose_the_exact_model() {
    for seed in 0..1500 {
        let rng = &mut Rng::seed_from_u64(seed);
        let parts = [3.0, 7.0, 11.0, 60.0][rng.random_range(0..4)];
        let digits = [8, 11, 16][rng.random_range(0..3)];
        let written = |count: f64| format!("{:+.digits$e}", count / parts);
        let (count, most) = [(8, 1), (3, 5)][seed as usize % 2];
        let planted: Vec<f64> = (0..count).map(|_| f64::from(rng.random_range(0..=most))).collect();
        let mut draw = || -> Vec<f64> { (0..count).map(|_| f64::from(rng.random_range(-4..=6))).collect() };
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let (costs, rows) = (draw(), [(draw(), ">="), (draw(), "<="), (draw(), ["=", "<="][seed as usize / 2 % 2])]);

        let mut file = "Minimize\n".to_owned();
        file.extend(costs.iter().enumerate().map(|(variable, cost)| format!(" {cost:+} x{variable}")));
        file += "\nSubject To\n";
        for (row, relation) in &rows {
            file.extend(row.iter().enumerate().map(|(variable, &entry)| format!(" {} x{variable}", written(entry))));
            file += &format!(" {relation} {}\n", written(dot(row, &planted)));
        }
        // One upper bound follows from a row, and the others are a rounding away from whole numbers.
        file += &format!(" {} x0 <= {}\nBounds\n", written(2.0), written(2.0 * f64::from(most)));
        file.extend((1..count).map(|variable| format!(" 1e-12 <= x{variable} <= {}\n", f64::from(most) - 1e-9)));
        file += "Generals\n";
        file.extend((0..count).map(|variable| format!(" x{variable}")));
        file += "\nEnd\n";

        let holds = |x: &Vec<f64>| {
            rows.iter().all(|(row, relation)| {
                let excess = dot(row, x) - dot(row, &planted);
                excess == 0.0 || *relation == if excess > 0.0 { ">=" } else { "<=" }
            })
        };
        let optimum = grid(count, 0..=most).filter(holds).map(|x| dot(&costs, &x)).reduce(f64::min);
        expect(&solve(&model(&file)).unwrap_or_else(|error| panic!("{file}{error}")), optimum, &file);
    }
}

#[test]
fn a_miss_of_a_millionth_or_more_is_a_miss() {
    for (rows, optimum) in [
        ("0.3333333 a + 0.3333333 b + 0.3333333 c + d >= 1", 3.0),
        ("0.333333 a + 0.333333 b + 0.333333 c + d >= 1", 10.0),
        ("0.3333322 a + 0.3333333 b + 0.3333333 c + d >= 1", 10.0),
        ("1e9 a + 1e9 b + 3e9 d >= 2000000001", 10.0),
        // The tolerance shrinks with the row's numbers.
        ("1e-8 a + 1e-8 b + 3e-8 d >= 2e-8", 2.0),
        // A continuous variable that is fixed at a third.
        ("3 y = 1\n 0.1 d + 0.3 y >= 0.1", 0.0),
        ("3 y = 1\n y >= 0.333333333334\n a + b >= 1", 1.0),
    ] {
        let file = format!("Minimize\n a + b + c + 10 d\nSubject To\n {rows}\nBinaries\n a b c d\nEnd\n");
        expect(&solve(&model(&file)).unwrap_or_else(|error| panic!("{file}{error}")), Some(optimum), &file);
    }
}
