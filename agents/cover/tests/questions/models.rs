//! Linear models over 0-1 variables, written as LP files.

use std::cmp::Ordering;

use ateam::Rng;
use ateam::input::{Input, Source};
use rand::{Rng as _, SeedableRng};

use crate::judge::*;

struct Row {
    coefficients: Vec<Exact>,
    /// The comparison with the limit that breaks the row; `None` for an equation.
    breaks: Option<Ordering>,
    limit: Exact,
}

fn sum(coefficients: &[Exact], subset: u32) -> Exact {
    members(subset).map(|variable| coefficients[variable]).sum()
}

fn expression(coefficients: &[Exact]) -> String {
    let term = |(variable, &value): (usize, &Exact)| {
        format!(" {} {} x{variable}", if value < 0 { '-' } else { '+' }, text(value.abs()))
    };
    coefficients.iter().enumerate().map(term).collect()
}

/// A row that `planted` nearly always meets, so that most models have a solution.
fn draw_row(rng: &mut Rng, variables: usize, planted: u32) -> Row {
    let unit = [ONE, ONE, ONE / 10, 1_000_000_007 * ONE][rng.random_range(0..4)];
    let range = [0..=1, -1..=1, -4..=9][rng.random_range(0..3)].clone();
    let draw = |_| if rng.random_bool(0.6) { rng.random_range(range.clone()) * unit } else { 0 };
    let coefficients: Vec<Exact> = (0..variables).map(draw).collect();
    let limit = sum(&coefficients, planted) + if rng.random_bool(0.05) { unit } else { 0 };
    let breaks = [Some(Ordering::Less), Some(Ordering::Greater), Some(Ordering::Less), None][rng.random_range(0..4)];
    Row { coefficients, breaks, limit }
}

fn case(seed: u64) -> Case {
    let rng = &mut Rng::seed_from_u64(seed);
    let variables = rng.random_range(1..=12);
    let planted = rng.random_range(0..1 << variables);
    let costs: Vec<Exact> = (0..variables).map(|_| signed(seed, rng)).collect();
    let rows: Vec<Row> = (0..rng.random_range(1..7)).map(|_| draw_row(rng, variables, planted)).collect();
    let maximises = rng.random_bool(0.5);

    let mut file = format!("{}\n{}\nSubject To\n", if maximises { "Maximize" } else { "Minimize" }, expression(&costs));
    for (index, row) in rows.iter().enumerate() {
        let sign = row.breaks.map_or("=", |breaks| if breaks.is_lt() { ">=" } else { "<=" });
        file += &format!("r{index}:{} {sign} {}\n", expression(&row.coefficients), text(row.limit));
    }
    let names: Vec<String> = (0..variables).map(|variable| format!("x{variable}")).collect();
    file += &format!("Binaries\n{}\nEnd\n", names.join(" "));

    let terms = move |subset: u32| {
        let holds = |row: &Row| {
            let comparison = sum(&row.coefficients, subset).cmp(&row.limit);
            row.breaks.map_or(comparison.is_eq(), |breaks| comparison != breaks)
        };
        rows.iter().all(holds).then(|| members(subset).map(|variable| costs[variable]).collect())
    };
    Case {
        // Left to itself, the reader would report a minimised packing with the other sign.
        input: Input::new(Source::from_text("model.lp", file)).with("problem", "binary"),
        choices: variables,
        maximises,
        terms: Box::new(terms),
    }
}

#[test]
fn any_rows_over_binary_variables() {
    check_all(2000, case);
}
