//! Solves small independent parts exactly, so that the team sees only the hard ones.

use super::{Reduction, with_slacks};
use crate::toolkit::{LagrangianTree, Limits, Part, components};

/// A larger part is seldom solved within its allowance, and is left to the team.
const MOST_COLUMNS: usize = 64;
/// About a millisecond, and a third of a second in all. Work, not time, so that every machine makes the same model.
const WORK_PER_PART: usize = 1_000_000;
const MOST_WORK: usize = 300_000_000;

pub(super) fn solve_small(reduction: &mut Reduction) {
    let mut parts = components(reduction.matrix(), MOST_COLUMNS);
    // The largest part is always the team's.
    if parts.iter().map(|part| part.columns.len()).sum::<usize>() == reduction.matrix().column_count() {
        parts.pop();
    }
    let mut work = 0;
    for part in parts {
        let matrix = with_slacks(reduction.kind, part.matrix);
        let multipliers = matrix.cheapest_shares();
        let tree =
            LagrangianTree::new(reduction.kind, reduction.granularity, Part::whole(matrix), multipliers, Limits::EXACT);
        work += tree.searcher().run(f64::INFINITY, WORK_PER_PART);
        if let Some(best) = tree.record.columns().filter(|_| tree.is_exhausted()) {
            for &column in best.iter().filter_map(|&column| part.columns.get(column as usize)) {
                reduction.take(column);
            }
            for &row in &part.rows {
                reduction.row_alive[row as usize] = false;
            }
            for &column in &part.columns {
                reduction.column_alive[column as usize] = false;
            }
        }
        if work > MOST_WORK {
            break;
        }
    }
}
