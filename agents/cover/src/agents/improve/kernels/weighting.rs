//! Row-weighting local search (Gao, Yao, Weise and Li), with configuration checking.
//!
//! The selection is kept just cheaper than the best cover, so some rows are uncovered. Their
//! weights grow until covering them is worth more than what must be dropped to pay for it.

mod swaps;
mod within;

use ateam::{Context, Granularity};
use ateam_cover_model::CoverModel;
use ateam_cover_model::toolkit::Matrix;
use ateam_search::IndexSet;
use ateam_search::sparse::positions;
use rand::seq::IndexedRandom;

use crate::agents::improve::kernels::min_tree::MinTree;

const NO_COLUMN: u32 = u32::MAX;
/// Looking at the team's incumbent after every move would cost as much as the move.
pub(crate) const MOVES_PER_CHECK: usize = 32;
/// A round that still improved late gets this many times the work that it took to get there.
pub(crate) const PATIENCE_PER_SUCCESS: f64 = 3.0;

#[derive(Clone, Copy)]
struct Row {
    count: u32,
    /// The covering columns combined by xor: when there is one, the column itself.
    columns: u32,
    weight: u32,
}

#[derive(Clone, Copy)]
struct Column {
    /// The weight that flipping it would cover, or uncover.
    score: i64,
    inverse_cost: f32,
    /// The move at which it last flipped.
    flipped: u32,
}

impl Column {
    /// The score for each unit of cost, as 31 bits that sort as the number does.
    #[inline]
    fn worth(&self) -> u64 {
        (self.score as f32 * self.inverse_cost).to_bits().into()
    }
}

/// How a search moves.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Moves {
    /// A removal and then an addition, each judged alone. It suits any costs.
    Flips,
    /// Both judged together. It needs equal costs.
    Swaps,
}

pub(crate) struct Weighting {
    style: Moves,
    /// For each chosen column, the part of its loss that the addition on trial would make up for.
    relief: Vec<i64>,
    relieved: Vec<u32>,
    rows: Vec<Row>,
    columns: Vec<Column>,
    chosen: Vec<bool>,
    /// False for a dropped column until one of its rows changes.
    may_add: Vec<bool>,
    uncovered: IndexSet,
    /// The chosen columns, by loss for their cost and then by age.
    removals: MinTree,
    cost: f64,
    cheapest: f64,
    moves: u32,
    newest: u32,
    /// The columns in which the best cover differs from `chosen`.
    since_best: IndexSet,
    pub best_cost: f64,
    pub work: usize,
}

impl Weighting {
    pub fn new(matrix: &Matrix, style: Moves, weight: u32, cover: &[u32]) -> Self {
        let dearest = matrix.costs().iter().copied().fold(0.0, f64::max);
        let column = |column: u32| Column {
            score: matrix.column(column).len() as i64 * i64::from(weight),
            inverse_cost: (dearest / matrix.cost(column)).min(1e20) as f32,
            flipped: 0,
        };
        let mut search = Self {
            style,
            relief: vec![0; matrix.column_count()],
            relieved: Vec::new(),
            columns: matrix.column_ids().map(column).collect(),
            rows: vec![Row { count: 0, columns: 0, weight }; matrix.row_count()],
            chosen: vec![false; matrix.column_count()],
            may_add: vec![true; matrix.column_count()],
            uncovered: IndexSet::new(matrix.row_count()),
            removals: MinTree::new(matrix.column_count()),
            cost: 0.0,
            cheapest: matrix.costs().iter().copied().fold(f64::INFINITY, f64::min),
            moves: 0,
            newest: NO_COLUMN,
            since_best: IndexSet::new(matrix.column_count()),
            best_cost: f64::INFINITY,
            work: 2 * matrix.size(),
        };
        for row in matrix.row_ids() {
            search.uncovered.insert(row);
        }
        for &column in cover {
            search.add(matrix, column);
        }
        search.keep_as_best();
        search
    }

    pub fn best_cover(&self) -> Vec<u32> {
        let mut best = self.chosen.clone();
        for &column in self.since_best.members() {
            best[column as usize] ^= true;
        }
        positions(&best, |&chosen| chosen)
    }

    /// Makes moves until the agent's step is over.
    pub fn run(&mut self, matrix: &Matrix, granularity: Granularity, cx: &mut Context<CoverModel>) {
        loop {
            let before = self.work;
            for _ in 0..MOVES_PER_CHECK {
                self.step(matrix, granularity, cx.rng());
            }
            if !cx.spend(1 + self.work - before) {
                return;
            }
        }
    }

    /// Makes one move.
    pub fn step(&mut self, matrix: &Matrix, granularity: Granularity, rng: &mut ateam::Rng) {
        self.moves = self.moves.wrapping_add(1);
        match self.style {
            Moves::Flips => self.flip_columns(matrix, granularity, rng),
            Moves::Swaps => self.swap_columns(matrix, rng),
        }
    }

    /// Another cover as cheap as the best, if the search is one column away from it.
    pub fn equal_cover(&self, matrix: &Matrix) -> Option<Vec<u32>> {
        let &[row] = self.uncovered.members() else { return None };
        let &last = matrix.row(row).iter().find(|&&column| self.cost + matrix.cost(column) <= self.best_cost)?;
        let mut cover = positions(&self.chosen, |&chosen| chosen);
        cover.push(last);
        Some(cover)
    }

    /// Drops the column that is missed least, and covers random rows while that stays cheaper
    /// than the best cover.
    fn flip_columns(&mut self, matrix: &Matrix, granularity: Granularity, rng: &mut ateam::Rng) {
        loop {
            let was_cover = self.uncovered.members().is_empty();
            if was_cover && self.cost <= self.best_cost {
                self.keep_as_best();
            }
            let Some(column) = self.removals.least() else { break };
            self.remove(matrix, column);
            if !was_cover {
                break;
            }
        }
        let limit = granularity.cutoff(self.best_cost);
        let cost_before = self.cost;
        while self.cost + self.cheapest <= limit
            && let Some(column) =
                self.best_addition(matrix, rng).filter(|&column| self.cost + matrix.cost(column) <= limit)
        {
            self.add(matrix, column);
            self.protect(column);
            self.raise_weights(matrix);
        }
        if self.cost == cost_before {
            self.raise_weights(matrix);
        }
    }

    fn keep_as_best(&mut self) {
        self.best_cost = self.cost;
        self.since_best.clear();
    }

    /// The best column of a random uncovered row; the oldest among equals.
    fn best_addition(&mut self, matrix: &Matrix, rng: &mut ateam::Rng) -> Option<u32> {
        let &row = self.uncovered.members().choose(rng)?;
        self.work += 20 + 3 * matrix.row(row).len();
        matrix.row(row).iter().copied().max_by_key(|&column| self.gain(column))
    }

    /// The order in which columns are added.
    #[inline]
    fn gain(&self, column: u32) -> u64 {
        let state = &self.columns[column as usize];
        u64::from(self.may_add[column as usize]) << 63 | state.worth() << 32 | u64::from(!state.flipped)
    }

    /// The order in which columns are dropped.
    #[inline]
    fn loss(&self, column: u32) -> u64 {
        let state = &self.columns[column as usize];
        u64::from(column == self.newest) << 63 | state.worth() << 32 | u64::from(state.flipped)
    }

    /// Puts the newest column last in line for removal, and releases the one before it.
    fn protect(&mut self, column: u32) {
        let previous = std::mem::replace(&mut self.newest, column);
        if previous != NO_COLUMN && self.chosen[previous as usize] {
            self.rank(previous);
        }
        self.rank(column);
    }

    #[inline]
    fn rank(&mut self, column: u32) {
        self.removals.set(column, self.loss(column));
    }

    fn flip(&mut self, matrix: &Matrix, column: u32) {
        self.chosen[column as usize] ^= true;
        self.columns[column as usize].flipped = self.moves;
        self.since_best.toggle(column);
        self.work += 60 + 6 * matrix.column(column).len();
    }

    fn add(&mut self, matrix: &Matrix, column: u32) {
        self.flip(matrix, column);
        self.cost += matrix.cost(column);
        let score = self.columns[column as usize].score;
        for &row in matrix.column(column) {
            let before = self.rows[row as usize];
            self.rows[row as usize] = Row { count: before.count + 1, columns: before.columns ^ column, ..before };
            if before.count == 0 {
                self.uncovered.remove(row);
                self.shift_scores(matrix, row, -i64::from(before.weight));
            } else if before.count == 1 {
                self.columns[before.columns as usize].score -= i64::from(before.weight);
                self.rank(before.columns);
            }
        }
        self.columns[column as usize].score = score;
        self.rank(column);
    }

    fn remove(&mut self, matrix: &Matrix, column: u32) {
        self.flip(matrix, column);
        self.cost -= matrix.cost(column);
        let score = self.columns[column as usize].score;
        for &row in matrix.column(column) {
            let state = &mut self.rows[row as usize];
            (state.count, state.columns) = (state.count - 1, state.columns ^ column);
            let after = *state;
            if after.count == 0 {
                self.uncovered.insert(row);
                self.shift_scores(matrix, row, i64::from(after.weight));
            } else if after.count == 1 {
                self.columns[after.columns as usize].score += i64::from(after.weight);
                self.rank(after.columns);
            }
        }
        self.columns[column as usize].score = score;
        self.may_add[column as usize] = false;
        self.removals.set(column, MinTree::ABSENT);
    }

    #[inline]
    fn shift_scores(&mut self, matrix: &Matrix, row: u32, change: i64) {
        self.work += 5 + matrix.row(row).len();
        for &column in matrix.row(row) {
            self.columns[column as usize].score += change;
            self.may_add[column as usize] = true;
        }
    }

    fn raise_weights(&mut self, matrix: &Matrix) {
        for place in 0..self.uncovered.members().len() {
            self.raise_weight(matrix, self.uncovered.members()[place]);
        }
    }

    /// The row must be uncovered.
    #[inline]
    fn raise_weight(&mut self, matrix: &Matrix, row: u32) {
        let weight = &mut self.rows[row as usize].weight;
        if *weight < u32::MAX {
            *weight += 1;
            self.work += 3 + matrix.row(row).len();
            for &column in matrix.row(row) {
                self.columns[column as usize].score += 1;
            }
        }
    }
}
