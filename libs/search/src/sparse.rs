//! Sparse storage: lists of indices, and lines of numbers.

mod lines;
mod lists;
mod nested;

pub use lines::{Line, Sparse, sum_at};
pub use lists::Lists;
pub use nested::{Strike, strike_nested};

/// The values at some positions.
pub fn pick<T: Copy>(values: &[T], positions: &[u32]) -> Vec<T> {
    positions.iter().map(|&position| values[position as usize]).collect()
}

/// The positions of the values that pass a test.
pub fn positions<T>(values: &[T], test: impl Fn(&T) -> bool) -> Vec<u32> {
    (0..).zip(values).filter(|(_, value)| test(value)).map(|(position, _)| position).collect()
}

/// Keeps each list that shares no member with one kept before it. Returns which of the `count` members they hold.
pub fn keep_disjoint<'a>(lists: &mut Vec<u32>, count: usize, members: impl Fn(u32) -> &'a [u32]) -> Vec<bool> {
    let mut is_taken = vec![false; count];
    lists.retain(|&list| {
        let fits = members(list).iter().all(|&member| !is_taken[member as usize]);
        for &member in members(list) {
            is_taken[member as usize] |= fits;
        }
        fits
    });
    is_taken
}

/// Whether some positions, in any order, are all below `count`.
pub fn are_below(positions: &[u32], count: usize) -> bool {
    positions.iter().all(|&position| (position as usize) < count)
}

/// Whether some positions are in rising order, without repeats, and all below `count`.
pub fn are_rising_below(positions: &[u32], count: usize) -> bool {
    positions.is_sorted_by(|a, b| a < b) && positions.last().is_none_or(|&last| (last as usize) < count)
}

/// `count` flags, which are set at these positions. `None` if one lies beyond them.
pub fn flags(positions: &[u32], count: usize) -> Option<Vec<bool>> {
    let mut flags = vec![false; count];
    for &position in positions {
        *flags.get_mut(position as usize)? = true;
    }
    Some(flags)
}
