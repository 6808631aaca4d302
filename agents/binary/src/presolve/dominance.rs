//! Dominated variables.
//!
//! Where at most one of `x` and `y` is 1, and `x` costs no more and does at least as well in every row,
//! a solution with `y` is no worse with `x` in its place. So `y` can be 0.

use ateam_search::Fixing;

use crate::system::System;

/// About 30 ms.
const MOST_WORK: usize = 30_000_000;

pub(super) fn dominated(system: &System) -> Vec<Fixing> {
    let columns: Vec<Vec<(u32, f64)>> = system.columns.lines().map(|column| sorted(column.iter().collect())).collect();
    // Only variables that agree in the equalities can be compared.
    let in_equalities = |column: &Vec<(u32, f64)>| {
        let entries = column.iter().take_while(|entry| system.is_equality(entry.0));
        entries.fold(0_u64, |hash, entry| {
            (hash ^ u64::from(entry.0) ^ entry.1.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(23)
        })
    };
    let classes: Vec<u64> = columns.iter().map(in_equalities).collect();
    let mut is_dominated = vec![false; columns.len()];
    let mut work = 0;
    for row in system.row_ids().filter(|&row| system.allows_one(row)) {
        let mut rivals: Vec<usize> = system.rows.line(row).iter().map(|entry| entry.0 as usize).collect();
        rivals.sort_by(|&a, &b| classes[a].cmp(&classes[b]).then(system.costs[a].total_cmp(&system.costs[b])));
        work += 10 * rivals.len();
        for class in rivals.chunk_by(|&a, &b| classes[a] == classes[b]) {
            for &worse in class {
                let mut no_dearer = class.iter().take_while(|&&other| system.costs[other] <= system.costs[worse]);
                is_dominated[worse] |= work < MOST_WORK
                    && no_dearer.any(|&other| {
                        other != worse
                            && !is_dominated[other]
                            && does_as_well(system, &columns[other], &columns[worse], &mut work)
                    });
            }
        }
    }
    system
        .variables()
        .filter(|&variable| is_dominated[variable as usize])
        .map(|variable| Fixing { variable, value: false })
        .collect()
}

fn sorted(mut column: Vec<(u32, f64)>) -> Vec<(u32, f64)> {
    column.sort_unstable_by_key(|entry| entry.0);
    column
}

fn does_as_well(system: &System, mut better: &[(u32, f64)], mut worse: &[(u32, f64)], work: &mut usize) -> bool {
    while let Some(row) = [better.first(), worse.first()].into_iter().flatten().map(|entry| entry.0).min() {
        let take = |column: &mut &[(u32, f64)]| match **column {
            [(own, value), ..] if own == row => {
                *column = &column[1..];
                value
            }
            _ => 0.0,
        };
        let (own, other) = (take(&mut better), take(&mut worse));
        *work += 5;
        if own < other || own > other && system.is_equality(row) {
            return false;
        }
    }
    true
}
