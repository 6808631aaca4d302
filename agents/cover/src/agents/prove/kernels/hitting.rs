//! Branching on bitsets for covers of equal costs, with the degree and packing bounds of Bläsius,
//! Friedrich, Stangl and Weyand.

use std::cmp::Reverse;
use std::sync::Arc;

use ateam_cover_model::toolkit::Matrix;
use ateam_search::Decision;
use multiversion::multiversion;

use crate::agents::prove::kernels::bits::{BitLists, Bits, all_below};
use crate::agents::prove::kernels::deepening::Counting;

/// The matrix as bits, both ways.
pub(crate) struct BitMatrix {
    rows: BitLists,
    columns: BitLists,
    row_count: usize,
    column_count: usize,
}

impl BitMatrix {
    pub fn new(matrix: &Matrix) -> Self {
        Self {
            rows: BitLists::new(matrix.rows().iter(), matrix.column_count()),
            columns: BitLists::new(matrix.columns().iter(), matrix.row_count()),
            row_count: matrix.row_count(),
            column_count: matrix.column_count(),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Partial {
    taken: Vec<u32>,
    uncovered: Vec<u64>,
    /// The columns that may still be taken.
    open: Vec<u64>,
}

pub(crate) struct Hitting {
    matrix: Arc<BitMatrix>,
    /// For each open column, how many uncovered rows it has.
    degrees: Vec<u32>,
    ranked: Vec<u32>,
    /// The uncovered rows, each after its number of open columns.
    sized_rows: Vec<(u32, u32)>,
    columns: Vec<u64>,
    rows: Vec<u64>,
}

impl Hitting {
    pub fn new(matrix: Arc<BitMatrix>) -> Self {
        Self {
            degrees: vec![0; matrix.column_count],
            ranked: Vec::new(),
            sized_rows: Vec::new(),
            columns: vec![0; matrix.rows.width],
            rows: vec![0; matrix.columns.width],
            matrix,
        }
    }

    /// Closes the columns that cannot be among `left` that cover all: even with the `left - 1`
    /// of greatest degree, they would have too few rows.
    #[inline(always)]
    fn close_weak_columns(&mut self, uncovered: &[u64], open: &mut [u64], left: usize, work: &mut usize) {
        self.ranked.clear();
        for column in open.members() {
            self.degrees[column as usize] = self.matrix.columns.get(column).overlap(uncovered);
            self.ranked.push(self.degrees[column as usize]);
        }
        *work += self.ranked.len() * (8 + uncovered.len() / 2);
        let others = (left - 1).min(self.ranked.len());
        if others < self.ranked.len() {
            self.ranked.select_nth_unstable_by_key(others, |&degree| Reverse(degree));
        }
        let least_degree = uncovered.size().saturating_sub(self.ranked[..others].iter().sum()).max(1);
        self.columns.copy_from_slice(open);
        for column in self.columns.members().filter(|&column| self.degrees[column as usize] < least_degree) {
            open.discard(column);
        }
    }

    /// Rows with no open column in common need a column each. Returns how many such rows a greedy
    /// choice finds, and leaves their columns in `self.columns` and the shortest rows first.
    #[inline(always)]
    fn pack_rows(&mut self, uncovered: &[u64], open: &[u64], work: &mut usize) -> usize {
        self.sized_rows.clear();
        for row in uncovered.members() {
            self.sized_rows.push((self.matrix.rows.get(row).overlap(open), row));
        }
        *work += self.sized_rows.len() * (20 + open.len());
        self.sized_rows.sort_unstable_by_key(|&(size, _)| size);
        self.columns.fill(0);
        let mut packed = 0;
        for &(_, row) in &self.sized_rows {
            if !self.matrix.rows.get(row).meets(&self.columns) {
                self.columns.unite(self.matrix.rows.get(row));
                self.columns.intersect(open);
                packed += 1;
            }
        }
        packed
    }

    /// The open columns of a shortest row, greatest degree first. Among the shortest rows, the
    /// one whose columns have the most rows leaves the least to do.
    #[inline(always)]
    fn choices(&mut self, open: &[u64]) -> Vec<u32> {
        let shortest = self.sized_rows[0].0;
        let mut best = (0, Vec::new());
        for &(_, row) in self.sized_rows.iter().take_while(|&&(size, _)| size == shortest) {
            self.columns.copy_from_slice(open);
            self.columns.intersect(self.matrix.rows.get(row));
            let reach = self.columns.members().map(|column| self.degrees[column as usize]).sum();
            if reach > best.0 {
                best = (reach, self.columns.members().collect());
            }
        }
        best.1.sort_unstable_by_key(|&column| Reverse(self.degrees[column as usize]));
        best.1
    }

    /// An open column that has all of `self.rows`.
    #[inline(always)]
    fn last_column(&mut self, open: &[u64], work: &mut usize) -> Option<u32> {
        self.columns.copy_from_slice(open);
        for row in self.rows.members() {
            self.columns.intersect(self.matrix.rows.get(row));
            *work += 4 + open.len();
            self.columns.least()?;
        }
        self.columns.least()
    }
}

impl Counting for Hitting {
    type Node = Partial;

    fn root(&self) -> Partial {
        let (uncovered, open) = (all_below(self.matrix.row_count), all_below(self.matrix.column_count));
        Partial { taken: Vec::new(), uncovered, open }
    }

    fn decisions(&self, ancestor: &Partial, node: &Partial) -> Vec<Decision> {
        let taken = &node.taken[ancestor.taken.len()..];
        let mut gone = ancestor.open.clone();
        gone.subtract(&node.open);
        gone.members().map(|column| (column as usize, taken.contains(&column))).collect()
    }

    fn decided(&self, decisions: &[Decision]) -> Option<Partial> {
        let mut node = self.root();
        for &(column, is_taken) in decisions {
            let column = (column < self.matrix.column_count).then_some(column as u32)?;
            node.open.discard(column);
            if is_taken {
                node.taken.push(column);
                node.uncovered.subtract(self.matrix.columns.get(column));
            }
        }
        Some(node)
    }

    fn expand(
        &mut self,
        node: &Partial,
        limit: i64,
        stack: &mut Vec<Partial>,
        work: &mut usize,
    ) -> Option<(i64, Vec<u32>)> {
        let left = usize::try_from(limit - node.taken.len() as i64).ok()?;
        let cover = expand(self, node, left, stack, work)?;
        Some((cover.len() as i64, cover))
    }
}

/// Returns a cover with at most `left` more columns, or pushes the node's children.
#[multiversion(targets("x86_64+avx2+bmi1+popcnt"))]
fn expand(
    search: &mut Hitting,
    node: &Partial,
    left: usize,
    stack: &mut Vec<Partial>,
    work: &mut usize,
) -> Option<Vec<u32>> {
    let Partial { taken, uncovered, open } = node;
    *work += 200;
    if uncovered.least().is_none() {
        return Some(taken.clone());
    }
    if left == 0 {
        return None;
    }
    let mut open = open.clone();
    search.close_weak_columns(uncovered, &mut open, left, work);
    open.least()?;
    let packed = search.pack_rows(uncovered, &open, work);
    if packed > left {
        return None;
    } else if packed == left {
        // The packed rows use up every column that is left.
        open.intersect(&search.columns);
    }

    // Each child takes one column of a row, and closes those that its elder siblings took.
    let first_child = stack.len();
    for column in search.choices(&open) {
        open.discard(column);
        search.rows.copy_from_slice(uncovered);
        search.rows.subtract(search.matrix.columns.get(column));
        if left > 2 || search.rows.least().is_none() {
            *work += 100 + search.rows.len();
            let taken = [&taken[..], &[column]].concat();
            stack.push(Partial { taken, uncovered: search.rows.clone(), open: open.clone() });
        } else if left == 2
            && let Some(last) = search.last_column(&open, work)
        {
            stack.truncate(first_child);
            return Some([&taken[..], &[column, last]].concat());
        }
    }
    stack[first_child..].reverse();
    None
}
