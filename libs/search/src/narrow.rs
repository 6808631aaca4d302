//! Finds a few parts of a problem that have no solution together.

use ateam::Allowance;

/// Leaves out ever smaller runs of `parts`, for as long as the rest is impossible and there is time.
pub fn narrow<T: Clone>(mut parts: Vec<T>, allowance: &Allowance, is_impossible: impl Fn(&[T]) -> bool) -> Vec<T> {
    let mut run = parts.len();
    while run > 1 {
        run = run.min(parts.len()).div_ceil(2);
        let mut start = 0;
        while start < parts.len() && !allowance.remaining().is_zero() {
            let rest = [&parts[..start], &parts[parts.len().min(start + run)..]].concat();
            if is_impossible(&rest) { parts = rest } else { start += run }
        }
    }
    parts
}
