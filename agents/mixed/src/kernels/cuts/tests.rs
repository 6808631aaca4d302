//! Cuts against every solution of small programs.

use ateam::Rng;
use rand::{Rng as _, SeedableRng};

use super::*;

const WHOLE: usize = 4;
const COUNT: usize = 7;

/// Rows around one solution, with a variable bound for most continuous variables. All numbers are whole in the units
/// that it returns.
fn drawn(rng: &mut Rng) -> (Program, Vec<f64>) {
    let (mut program, mut planted) = (Program::default(), Vec::new());
    let units: Vec<f64> = (0..COUNT).map(|at| if at < WHOLE { 1.0 } else { [1.0, 0.01, 70.0][at % 3] }).collect();
    for (at, unit) in units.iter().enumerate() {
        let lower = rng.random_range(-1..=0);
        let upper = lower + rng.random_range(1..=if at < WHOLE { 2 } else { 5 });
        planted.push(unit * f64::from(rng.random_range(lower..=upper)));
        let cost = f64::from(rng.random_range(-9..=9)) / unit;
        program.add_column(cost, [lower, upper].map(|bound| unit * f64::from(bound)), at < WHOLE);
    }
    for row in 0..6 {
        let is_in = |at: usize, rng: &mut Rng| if row < 3 { at == row || at == WHOLE + row } else { rng.random() };
        let mut entries = Vec::new();
        for (at, unit) in units.iter().enumerate() {
            let size = f64::from(rng.random_range(1..=if at < WHOLE { 7 } else { 2 }));
            entries.extend(is_in(at, rng).then(|| (at as u32, if rng.random() { size } else { -size } / unit)));
        }
        let (own, room) = (dot(&entries, &planted).round(), f64::from(rng.random_range(0..3)));
        let limits =
            [[own, own], [own - room, f64::INFINITY], [f64::NEG_INFINITY, own + room], [own - room, own + 1.0]];
        program.add_row(entries, limits[rng.random_range(usize::from(row < 3)..4)], TOLERANCE);
    }
    (program.indexed(), units)
}

/// The solutions in which each continuous variable is a multiple of half its unit.
fn solutions(program: &Program, units: &[f64]) -> Vec<Vec<f64>> {
    let mut points = vec![Vec::new()];
    for (at, &[lower, upper]) in program.bounds.iter().enumerate() {
        let step = if at < WHOLE { 1.0 } else { 0.5 * units[at] };
        let values = || (0..=((upper - lower) / step).round() as u32).map(|steps| lower + step * f64::from(steps));
        points = points.iter().flat_map(|point| values().map(|value| [&point[..], &[value]].concat())).collect();
        let ending_here = |row: &usize| program.rows.line(*row).last().is_some_and(|entry| entry.0 as usize == at);
        for row in (0..program.rows.len()).filter(ending_here) {
            points.retain(|point| program.miss(row, dot(program.rows.line(row), point)) < 1e-12);
        }
    }
    points
}

#[test]
fn no_cut_loses_a_solution() {
    let (mut cuts, mut tight) = (0, 0);
    for seed in 0..3000 {
        let (program, units) = drawn(&mut Rng::seed_from_u64(seed));
        let solutions = solutions(&program, &units);
        let mut cutting = Cutting::new(&program, &Basis::default(), Sums::PathsAndTableau, usize::MAX);
        while cutting.is_busy() {
            cutting.step();
            for row in cutting.first_cut()..cutting.program.rows.len() {
                let (entries, [_, limit]) = (cutting.program.rows.line(row), cutting.program.limits[row]);
                let most = solutions.iter().map(|point| dot(entries, point)).reduce(f64::max).unwrap();
                assert!(most <= limit, "seed {seed}: {entries:?} comes to {most}, above {limit}");
                (cuts, tight) = (cuts + 1, tight + usize::from(most > limit - 1e-6));
            }
        }
    }
    assert!(cuts > 3000 && tight > cuts / 3, "{tight} of {cuts}");
}

/// A line of arcs, each with a fixed cost of 1, whose LP pays a hundredth of that.
#[test]
fn paths_open_each_arc_that_a_flow_needs() {
    const ARCS: u32 = 8;
    let mut program = Program::default();
    for arc in 0..ARCS {
        let (flow, open) = (program.add_column(0.0, [0.0, 300.0], false), program.add_column(1.0, [0.0, 1.0], true));
        program.add_row([(flow, 1.0), (open, -300.0)], [f64::NEG_INFINITY, 0.0], TOLERANCE);
        match arc {
            0 => program.add_row([(flow, 1.0)], [3.0; 2], TOLERANCE),
            _ => program.add_row([(flow - 2, -1.0), (flow, 1.0)], [0.0; 2], TOLERANCE),
        }
    }
    let mut cutting = Cutting::new(&program.indexed(), &Basis::default(), Sums::Paths, usize::MAX);
    while cutting.is_busy() {
        cutting.step();
    }
    let (first, last) = (cutting.costs[0], cutting.costs[cutting.costs.len() - 1]);
    assert!((first - 0.08).abs() < 1e-6 && (last - f64::from(ARCS)).abs() < 1e-6, "{:?}", cutting.costs);
}
