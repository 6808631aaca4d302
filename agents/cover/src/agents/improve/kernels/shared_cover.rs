//! One large cover that several searches mend at once, each in a region of its own.
//!
//! Regions are not locked. A patch is checked against the cover as it stands when it comes back,
//! and is dropped in the rare case that a neighbouring patch has spoilt it.

use ateam_cover_model::toolkit::{Matrix, Part};
use ateam_search::IndexSet;
use ateam_search::sparse::{pick, positions};
use rand::Rng;

const OUTSIDE: u32 = u32::MAX;

/// Some columns, and the rows that no chosen column outside them covers.
pub(crate) struct Region {
    pub part: Part,
    /// The chosen ones, in the part's numbering.
    pub chosen: Vec<u32>,
    /// The share of its columns' rows that reach outside it.
    pub border: f64,
}

pub(crate) struct SharedCover {
    is_chosen: Vec<bool>,
    counts: Vec<u32>,
    pub cost: f64,
    /// Scratch for drawing a region. `row_map` is all `OUTSIDE` between draws.
    inside: IndexSet,
    reached: IndexSet,
    row_map: Vec<u32>,
}

impl SharedCover {
    pub fn new(matrix: &Matrix, cover: &[u32]) -> Self {
        let mut is_chosen = vec![false; matrix.column_count()];
        for &column in cover {
            is_chosen[column as usize] = true;
        }
        Self {
            is_chosen,
            counts: matrix.coverage(cover),
            cost: matrix.cost_of(cover),
            inside: IndexSet::new(matrix.column_count()),
            reached: IndexSet::new(matrix.row_count()),
            row_map: vec![OUTSIDE; matrix.row_count()],
        }
    }

    pub fn cover(&self) -> Vec<u32> {
        positions(&self.is_chosen, |&chosen| chosen)
    }

    /// About `size` columns around a random one.
    pub fn region(&mut self, matrix: &Matrix, size: usize, rng: &mut ateam::Rng) -> Region {
        self.grow(matrix, size.min(matrix.column_count()), rng);
        let mut columns = self.inside.members().to_vec();
        columns.sort_unstable();
        let chosen = positions(&columns, |&column| self.is_chosen[column as usize]);
        let mut rows = Vec::new();
        let freed = pick(&columns, &chosen);
        for &row in freed.iter().flat_map(|&column| matrix.column(column)) {
            self.counts[row as usize] -= 1;
            if self.counts[row as usize] == 0 {
                rows.push(row);
            }
        }
        for &row in freed.iter().flat_map(|&column| matrix.column(column)) {
            self.counts[row as usize] += 1;
        }
        rows.sort_unstable();
        for (number, &row) in (0..).zip(&rows) {
            self.row_map[row as usize] = number;
        }
        let part_matrix = matrix.renumbered(&self.row_map, rows.len(), &columns);
        for &row in &rows {
            self.row_map[row as usize] = OUTSIDE;
        }
        let inner_entries: usize = rows.iter().map(|&row| matrix.row(row).len()).sum();
        let border = 1.0 - part_matrix.rows().items().len() as f64 / inner_entries.max(1) as f64;
        Region { part: Part { matrix: part_matrix, rows, columns }, chosen, border }
    }

    /// Breadth first, and from a new start whenever a component is used up.
    fn grow(&mut self, matrix: &Matrix, size: usize, rng: &mut ateam::Rng) {
        self.inside.clear();
        self.reached.clear();
        let mut next = 0;
        while self.inside.members().len() < size {
            let Some(&column) = self.inside.members().get(next) else {
                let start = rng.random_range(matrix.column_ids());
                if !self.inside.contains(start) {
                    self.inside.insert(start);
                }
                continue;
            };
            next += 1;
            for &row in matrix.column(column) {
                // A very long row would fill the region with columns that have nothing else in common.
                if self.reached.contains(row) || matrix.row(row).len() > size / 2 {
                    continue;
                }
                self.reached.insert(row);
                for &other in matrix.row(row) {
                    if !self.inside.contains(other) {
                        self.inside.insert(other);
                    }
                }
            }
        }
    }

    /// Makes `patch`, in the region's numbering, its chosen columns, unless that would leave a row
    /// uncovered or cost more.
    pub fn apply(&mut self, matrix: &Matrix, region: &Region, patch: &[u32]) {
        let mut wanted = vec![false; region.part.columns.len()];
        for &column in patch {
            wanted[column as usize] = true;
        }
        let differs = |&(&column, &wanted): &(&u32, &bool)| self.is_chosen[column as usize] != wanted;
        let changes: Vec<u32> =
            region.part.columns.iter().zip(&wanted).filter(differs).map(|(&column, _)| column).collect();
        let cost_before = self.cost;
        self.flip(matrix, &changes);
        let is_bare = |&row: &u32| self.counts[row as usize] == 0;
        if self.cost > cost_before || changes.iter().any(|&column| matrix.column(column).iter().any(is_bare)) {
            self.flip(matrix, &changes);
        }
    }

    fn flip(&mut self, matrix: &Matrix, columns: &[u32]) {
        for &column in columns {
            self.is_chosen[column as usize] ^= true;
            let change = if self.is_chosen[column as usize] { 1 } else { -1 };
            self.cost += f64::from(change) * matrix.cost(column);
            for &row in matrix.column(column) {
                self.counts[row as usize] = self.counts[row as usize].wrapping_add_signed(change);
            }
        }
    }
}
