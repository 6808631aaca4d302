//! Whole swaps around one uncovered row (Zhang, Lü, Su and others).
//!
//! A column that is added may make up for most of a neighbour's loss, which two flips judged one
//! after the other do not see. A weight rises only where no swap gains.

use std::ops::RangeInclusive;

use ateam_cover_model::toolkit::Matrix;
use rand::Rng;
use rand::seq::IndexedRandom;

use super::{NO_COLUMN, Weighting};

/// For how many moves a column stays as it was flipped. Longer tenures did no better.
const TENURE: RangeInclusive<u32> = 1..=2;

#[derive(Clone, Copy)]
struct Swap {
    /// By how much the weight of the uncovered rows would rise.
    loss: i64,
    /// When its columns last flipped, in all.
    recency: u64,
    added: u32,
    removed: u32,
}

impl Weighting {
    pub(super) fn swap_columns(&mut self, matrix: &Matrix, rng: &mut ateam::Rng) {
        let Some(&row) = self.uncovered.members().choose(rng) else {
            self.keep_as_best();
            self.work += 1;
            if let Some(column) = self.removals.least() {
                self.remove(matrix, column);
            }
            return;
        };
        let tenure = rng.random_range(TENURE);
        let cheapest_removal = self.removals.least();
        let mut best: Option<Swap> = None;
        for &added in matrix.row(row) {
            if !self.is_tabu(added, tenure)
                && let Some(swap) = self.best_swap(matrix, added, cheapest_removal, tenure)
                && best.is_none_or(|best| (swap.loss, swap.recency) < (best.loss, best.recency))
            {
                best = Some(swap);
            }
        }
        self.work += 40;
        if let Some(Swap { added, removed, .. }) = best {
            self.add(matrix, added);
            self.protect(added);
            self.remove(matrix, removed);
        }
        if best.is_none_or(|swap| swap.loss >= 0)
            && let Some(&row) = self.uncovered.members().choose(rng)
        {
            self.raise_weight(matrix, row);
        }
    }

    fn is_tabu(&self, column: u32, tenure: u32) -> bool {
        self.moves.wrapping_sub(self.columns[column as usize].flipped) <= tenure
    }

    /// The best partner for `added` is a neighbour that it relieves, or the column missed least of all.
    #[inline]
    fn best_swap(&mut self, matrix: &Matrix, added: u32, cheapest_removal: Option<u32>, tenure: u32) -> Option<Swap> {
        let rows = matrix.column(added);
        self.work += 15 + 4 * rows.len();
        self.relieved.resize(self.relieved.len().max(rows.len() + 1), NO_COLUMN);
        let mut count = 0;
        for &row in rows {
            let state = &self.rows[row as usize];
            // With no branch, as it is a toss-up whether a row has one column.
            let is_sole = state.count == 1;
            let owner = if is_sole { state.columns } else { added };
            self.relief[owner as usize] += i64::from(state.weight);
            self.relieved[count] = owner;
            count += usize::from(is_sole);
        }
        self.relief[added as usize] = 0;
        let newcomer = self.columns[added as usize];
        let mut best: Option<Swap> = None;
        for &removed in self.relieved[..count].iter().chain(&cheapest_removal) {
            let leaver = &self.columns[removed as usize];
            let loss = leaver.score - std::mem::take(&mut self.relief[removed as usize]) - newcomer.score;
            let recency = u64::from(leaver.flipped) + u64::from(newcomer.flipped);
            if best.is_none_or(|best| (loss, recency) < (best.loss, best.recency)) && !self.is_tabu(removed, tenure) {
                best = Some(Swap { loss, recency, added, removed });
            }
        }
        best
    }
}
