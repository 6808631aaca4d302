//! The ways to choose which integers of a solution are free. Continuous variables always are.

use std::collections::VecDeque;

use ateam_search::bandit::greatest;
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::Program;
use crate::program::LOWER;

/// Of a long row, the walk along the constraint graph takes only about this many variables at a time.
const STRIDE: usize = 30;

/// Which of `size` integers have the greatest keys.
pub fn by_key(program: &Program, size: usize, mut key: impl FnMut(usize) -> f64) -> Vec<bool> {
    let keys: Vec<f32> = program.integers.iter().map(|&column| key(column as usize) as f32).collect();
    let mut is_free = vec![false; program.costs.len()];
    for place in greatest(&keys, size) {
        is_free[program.integers[place] as usize] = true;
    }
    is_free
}

/// A few runs of integers that follow one another in the model, as those of one period or one machine do.
pub fn runs(program: &Program, size: usize, rng: &mut ateam::Rng) -> Vec<bool> {
    let (count, mut is_free) = (rng.random_range(1..=3), vec![false; program.costs.len()]);
    for _ in 0..count {
        let first = rng.random_range(0..program.integers.len());
        for &column in program.integers.iter().cycle().skip(first).take(size.div_ceil(count)) {
            is_free[column as usize] = true;
        }
    }
    is_free
}

/// Frees variables along the constraint graph, breadth first from the seeds, until `size` of them count.
pub fn linked(
    program: &Program,
    seeds: Vec<u32>,
    size: usize,
    counts: impl Fn(usize) -> bool,
    rng: &mut ateam::Rng,
) -> Vec<bool> {
    let counted: Vec<u32> = program.integers.iter().copied().filter(|&column| counts(column as usize)).collect();
    let (mut is_free, mut is_seen) = (vec![false; program.costs.len()], vec![false; program.rows.len()]);
    let (mut queue, mut freed) = (VecDeque::from(seeds), 0);
    let mut is_queued = is_free.clone();
    while freed < size.min(counted.len()) {
        let Some(column) = queue.pop_front().or_else(|| counted.choose(rng).copied()) else { break };
        let column = column as usize;
        if std::mem::replace(&mut is_free[column], true) {
            continue;
        }
        freed += usize::from(program.is_integer[column] && counts(column));
        let rows = program.columns.line(column);
        let first = rng.random_range(0..rows.len().max(1));
        for &(row, _) in rows[first..].iter().chain(&rows[..first]) {
            let entries = program.rows.line(row as usize);
            // A row that a large part of the model is in, such as a budget, says nothing about which are near.
            let is_local = entries.len() <= STRIDE.max(size / 2);
            if is_local && std::mem::replace(&mut is_seen[row as usize], true) || !is_local && queue.len() > size {
                continue;
            }
            for place in 0..if is_local { entries.len() } else { STRIDE } {
                let other = entries[if is_local { place } else { rng.random_range(0..entries.len()) }].0;
                if !std::mem::replace(&mut is_queued[other as usize], true) {
                    queue.push_back(other);
                }
            }
        }
    }
    is_free
}

/// Whether an integer is at its lower bound, which for most means that it is not chosen.
pub fn is_idle(program: &Program, values: &[f64], column: usize) -> bool {
    values[column] == program.bounds[column][LOWER]
}
