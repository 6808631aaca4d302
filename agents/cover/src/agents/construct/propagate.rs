//! Builds covers by unit propagation.

use std::cmp::Reverse;
use std::collections::VecDeque;

use ateam::{Agent, AgentKind, Context, Step};
use ateam_cover_model::toolkit::Matrix;
use ateam_cover_model::{CoverModel, Selection};

use crate::agents::bound::kernels::disjoint_rows::{disjoint, meetings, rows_by_promise};

/// A construction's work, in passes over the matrix.
const PASSES: usize = 30;

pub(super) fn kind() -> AgentKind {
    let summary = "Builds a cover with one column for each of many disjoint rows, by unit propagation";
    let kind = AgentKind::define("propagate", summary, |_, _| Propagate { rows: None });
    kind.only_for(crate::agents::COVER).writes::<Selection>().into()
}

/// Aims at a cover with just one column in each of some disjoint rows, which would be optimal.
/// Where rows are short, one choice then forces a long chain of others, which no greedy rule or
/// local search would follow. Writes two covers, from two orders of those rows.
struct Propagate {
    rows: Option<Vec<u32>>,
}

impl Agent<CoverModel> for Propagate {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let matrix = model.matrix();
        if !model.has_equal_costs() {
            return cx.leave("the costs are not all equal");
        }
        let is_last = self.rows.is_some();
        let rows = self.rows.get_or_insert_with(|| disjoint(matrix, rows_by_promise(matrix)));
        if is_last {
            rows.sort_by_key(|&row| matrix.row(row)[0]);
        } else {
            rows.sort_by_cached_key(|&row| Reverse(meetings(matrix, row)));
        }
        model.repair(Propagation::new(matrix, rows).cover(rows)).map(|cover| cx.write(cover));
        cx.spend(PASSES * matrix.size());
        if is_last { cx.leave("it has built its covers") } else { Step::Continue }
    }
}

struct Propagation<'a> {
    matrix: &'a Matrix,
    /// For each column, the other columns of its disjoint row and itself.
    siblings: Vec<&'a [u32]>,
    is_open: Vec<bool>,
    open_counts: Vec<usize>,
    is_covered: Vec<bool>,
    /// Rows with one open column, or none.
    urgent: VecDeque<u32>,
}

impl<'a> Propagation<'a> {
    fn new(matrix: &'a Matrix, disjoint_rows: &[u32]) -> Self {
        let mut siblings = vec![&[][..]; matrix.column_count()];
        for &row in disjoint_rows {
            for &column in matrix.row(row) {
                siblings[column as usize] = matrix.row(row);
            }
        }
        Self {
            matrix,
            siblings,
            is_open: vec![true; matrix.column_count()],
            open_counts: matrix.rows().iter().map(<[u32]>::len).collect(),
            is_covered: vec![false; matrix.row_count()],
            urgent: VecDeque::new(),
        }
    }

    /// Decides these rows first, and then the rest.
    fn cover(mut self, first: &[u32]) -> Vec<u32> {
        let mut undecided = first.iter().copied().chain(self.matrix.row_ids());
        let mut cover = Vec::new();
        while let Some(row) = self.urgent.pop_front().or_else(|| undecided.next()) {
            if !self.is_covered[row as usize]
                && let Some(column) = self.best_column(row)
            {
                self.take(column);
                cover.push(column);
            }
        }
        cover
    }

    /// With no open column left, a row takes a closed one, and the aim is missed by one.
    fn best_column(&self, row: u32) -> Option<u32> {
        let gain = |column| self.matrix.column(column).iter().filter(|&&row| !self.is_covered[row as usize]).count();
        self.matrix.row(row).iter().copied().rev().max_by_key(|&column| (self.is_open[column as usize], gain(column)))
    }

    fn take(&mut self, column: u32) {
        for &row in self.matrix.column(column) {
            self.is_covered[row as usize] = true;
        }
        for &sibling in self.siblings[column as usize] {
            if std::mem::take(&mut self.is_open[sibling as usize]) {
                for &row in self.matrix.column(sibling) {
                    self.open_counts[row as usize] -= 1;
                    if self.open_counts[row as usize] == 1 {
                        self.urgent.push_back(row);
                    }
                }
            }
        }
    }
}
