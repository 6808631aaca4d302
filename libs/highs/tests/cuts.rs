//! The cuts that a search reports must be in the caller's variables, whatever their units.

use ateam_highs::{Column, MipStatus, Row, Search, Settings};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

const COUNT: usize = 16;

/// Packing rows over 0-1 variables, and over continuous ones that each have a unit of their own.
fn model(rng: &mut StdRng) -> (Vec<Column>, Vec<Row>) {
    let units =
        Vec::from_iter((0..COUNT).map(|at| if at % 4 > 0 { 1.0 } else { 10_f64.powf(rng.random_range(-2.0..2.0)) }));
    let column = |at: usize| Column {
        cost: -rng.random_range(5.0..9.0) * units[at],
        bounds: [0.0, 1.0 / units[at]],
        is_integer: !at.is_multiple_of(4),
    };
    let columns = (0..COUNT).map(column).collect();
    let row = |_| {
        let entries = (0..COUNT).map(|at| (at as u32, f64::from(rng.random_range(1..30)) * units[at])).collect();
        Row { entries, lower: f64::NEG_INFINITY, upper: 100.0 }
    };
    (columns, (0..4).map(row).collect())
}

#[test]
fn every_later_solution_meets_the_cuts() {
    let mut tried = 0;
    for seed in 0..60 {
        let (columns, rows) = model(&mut StdRng::seed_from_u64(seed));
        let settings = Settings { cutoff: f64::INFINITY, nodes: None, seconds: f64::INFINITY, has_sub_mips: false };
        let (mut search, mut cuts, mut status) =
            (Search::new(columns, rows, settings), Vec::<Row>::new(), MipStatus::Running);
        while status == MipStatus::Running {
            let progress = search.advance();
            status = progress.status;
            // The last step repeats the best, which may be older than the cuts.
            for values in progress.values.iter().filter(|_| status == MipStatus::Running) {
                for Row { entries, lower, upper } in &cuts {
                    let sum: f64 = entries.iter().map(|&(at, value)| value * values[at as usize]).sum();
                    assert!((lower - 1e-6..upper + 1e-6).contains(&sum), "seed {seed}: {sum} against {upper}");
                    tried += 1;
                }
            }
            cuts.extend(progress.cuts.into_iter().flatten());
        }
    }
    assert!(tried > 100, "{tried}");
}
