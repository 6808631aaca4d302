//! Finds lists that lie within others, in a limited amount of work.

use super::Lists;

/// The search may take this many passes' worth of work before it has found anything.
const FREE_PASSES: usize = 8;
/// And each find buys this much more.
const WORK_PER_FIND: usize = 3_000;
const MOST_WORK: usize = 100_000_000;

/// What to do about a list that lies within another.
pub enum Strike {
    /// Both stay.
    Neither,
    /// The smaller goes.
    Subset,
    /// The larger goes.
    Superset,
}

/// Both lists are sorted.
fn is_subset(small: &[u32], large: &[u32]) -> bool {
    if 8 * small.len() < large.len() {
        return small.iter().all(|item| large.binary_search(item).is_ok());
    }
    let mut rest = large.iter();
    small.len() <= large.len() && small.iter().all(|item| rest.find(|other| *other >= item) == Some(item))
}

/// Strikes lists that are nested in or around a living one, as `judge` says, and returns the
/// work done. A superset must hold the subset's rarest item, so only those lists are tried. `holders` are the lists
/// transposed, and `struck` hears of each pair, the subset first.
pub fn strike_nested(
    lists: &Lists,
    holders: &Lists,
    alive: &mut [bool],
    judge: impl Fn(u32, u32) -> Strike,
    mut struck: impl FnMut(u32, u32),
) -> usize {
    let signature =
        |list: &[u32]| list.iter().fold(0_u64, |bits, item| bits | 1 << (item.wrapping_mul(0x9e37_79b1) >> 26));
    let signatures: Vec<u64> = lists.iter().map(signature).collect();
    let mut work = 0;
    let mut allowance = 100_000 + FREE_PASSES * lists.items().len().min(1 << 20);
    for (small, items) in (0..).zip(lists.iter()) {
        if work > allowance.min(MOST_WORK) {
            break;
        }
        let Some(candidates) = items.iter().map(|&item| holders.get(item)).min_by_key(|holders| holders.len()) else {
            continue;
        };
        work += candidates.len();
        for &large in candidates {
            if signatures[small as usize] & !signatures[large as usize] != 0
                || large == small
                || !alive[large as usize]
                || !alive[small as usize]
            {
                continue;
            }
            work += 20;
            let victim = match judge(small, large) {
                Strike::Neither => continue,
                Strike::Subset => small,
                Strike::Superset => large,
            };
            if is_subset(items, lists.get(large)) {
                alive[victim as usize] = false;
                struck(small, large);
                work += items.len();
                allowance += WORK_PER_FIND;
            }
        }
    }
    work + 2 * lists.items().len()
}
