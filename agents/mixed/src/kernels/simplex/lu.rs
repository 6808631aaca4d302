//! The basis as a product of triangles, by Markowitz's rule, with an eta for each later pivot.
//!
//! Each basic column takes the position of its pivot's row, so that solves work in place.

use crate::matrix::{Matrix, add_to, dot, largest};

/// A result below this is the rounding of a zero, and is dropped to keep vectors sparse.
pub const TINY: f64 = 1e-14;
/// A pivot is at least this share of its column's largest entry, which bounds the growth of errors.
const THRESHOLD: f64 = 0.1;
/// A column with nothing larger left depends on the others.
const SINGULAR: f64 = 1e-11;
/// Looking at more of the shortest columns than this seldom gives less fill.
const SEARCHED_COLUMNS: usize = 4;

/// Steps that each divide one entry of a vector by a pivot, and take multiples of it from others.
#[derive(Default)]
struct Steps {
    /// Each step's position, and the inverse of its pivot.
    heads: Vec<(u32, f64)>,
    lines: Matrix,
}

impl Steps {
    fn push(&mut self, position: u32, inverse: f64, line: impl IntoIterator<Item = (u32, f64)>) {
        self.heads.push((position, inverse));
        self.lines.push(line);
    }

    fn truncate(&mut self, count: usize) {
        self.heads.truncate(count);
        self.lines.truncate(count);
    }

    /// Returns its work.
    fn apply(&self, vector: &mut [f64]) -> usize {
        let mut work = self.heads.len();
        for (step, &(position, inverse)) in self.heads.iter().enumerate() {
            let own = &mut vector[position as usize];
            if own.abs() > TINY {
                *own *= inverse;
                let (factor, line) = (-*own, self.lines.line(step));
                add_to(vector, factor, line);
                work += 8 + line.len();
            } else {
                *own = 0.0;
            }
        }
        work
    }

    fn apply_transposed(&self, vector: &mut [f64]) -> usize {
        for (&(position, inverse), line) in self.heads.iter().zip(self.lines.lines()).rev() {
            vector[position as usize] = (vector[position as usize] - dot(line, vector)) * inverse;
        }
        self.size()
    }

    fn size(&self) -> usize {
        4 * self.heads.len() + self.lines.entries().len()
    }
}

#[derive(Default)]
pub struct Lu {
    lower: Steps,
    upper: Steps,
    lower_by_rows: Steps,
    upper_by_rows: Steps,
    etas: Steps,
    /// The work of the last factoring, and what the etas have cost since.
    factoring_work: usize,
    eta_work: usize,
    active: Active,
    pub work: usize,
}

/// What is still to be eliminated. It is kept for its memory.
#[derive(Default)]
struct Active {
    /// For each column, its entries in the rows that have no pivot yet, and those in the others.
    columns: Vec<Vec<(u32, f64)>>,
    finished: Vec<Vec<(u32, f64)>>,
    /// For each row, its columns.
    rows: Vec<Vec<u32>>,
    is_done: Vec<bool>,
    /// Columns by their lengths, and rows of one entry. Both may be out of date.
    by_length: Vec<Vec<u32>>,
    lone_rows: Vec<u32>,
    multipliers: Vec<f64>,
    /// The column that each row last had an entry in, during one elimination.
    seen: Vec<u32>,
    work: usize,
}

fn reset<T>(lists: &mut Vec<Vec<T>>, count: usize) {
    lists.resize_with(count.max(lists.len()), Vec::new);
    lists[..count].iter_mut().for_each(Vec::clear);
}

impl Active {
    fn load(&mut self, matrix: &Matrix, structurals: &[u32], has_pivot: &[bool]) {
        let count = structurals.len();
        reset(&mut self.columns, count);
        reset(&mut self.finished, count);
        reset(&mut self.rows, has_pivot.len());
        reset(&mut self.by_length, has_pivot.len() + 1);
        self.is_done.clear();
        self.is_done.resize(count, false);
        self.multipliers.resize(has_pivot.len(), 0.0);
        self.seen.resize(has_pivot.len(), u32::MAX);
        self.work = 8 * has_pivot.len();
        for (place, &column) in structurals.iter().enumerate() {
            for &entry in matrix.line(column as usize) {
                if has_pivot[entry.0 as usize] {
                    self.finished[place].push(entry);
                } else {
                    self.columns[place].push(entry);
                    self.rows[entry.0 as usize].push(place as u32);
                }
            }
            self.by_length[self.columns[place].len()].push(place as u32);
            self.work += 100 + 12 * matrix.line(column as usize).len();
        }
        self.lone_rows = ateam_search::sparse::positions(&self.rows[..has_pivot.len()], |row| row.len() == 1);
    }

    /// The next pivot's row and column: one that makes no fill if there is any, or else little.
    fn choose(&mut self, longest: usize) -> Option<(u32, u32)> {
        let (mut best, mut searched) = (None::<(usize, f64, u32, u32)>, 0);
        for length in 1..=longest {
            if length == 2
                && let Some(lone) = self.lone_row()
            {
                return Some(lone);
            }
            for place in (0..self.by_length[length].len()).rev() {
                let column = self.by_length[length][place];
                let entries = &self.columns[column as usize];
                let size = largest(entries);
                if self.is_done[column as usize] || entries.len() != length || size < SINGULAR {
                    self.by_length[length].swap_remove(place);
                    continue;
                }
                for &(row, value) in entries.iter().filter(|entry| entry.1.abs() >= THRESHOLD * size) {
                    let (fill, share) = ((self.rows[row as usize].len() - 1) * (length - 1), value.abs() / size);
                    if best.is_none_or(|best| fill < best.0 || fill == best.0 && share > best.1) {
                        best = Some((fill, share, row, column));
                    }
                }
                searched += 1;
                self.work += 4 * length;
                if length == 1 || searched == SEARCHED_COLUMNS {
                    return best.map(|best| (best.2, best.3));
                }
            }
        }
        best.map(|best| (best.2, best.3))
    }

    fn lone_row(&mut self) -> Option<(u32, u32)> {
        while let Some(row) = self.lone_rows.pop() {
            if let [column] = self.rows[row as usize][..] {
                let entries = &self.columns[column as usize];
                let least = SINGULAR.max(THRESHOLD * largest(entries));
                if entries.iter().any(|entry| entry.0 == row && entry.1.abs() >= least) {
                    return Some((row, column));
                }
            }
        }
        None
    }

    /// Returns the pivot, and leaves the multipliers of the other rows in its column.
    fn eliminate(&mut self, row: u32, column: u32) -> f64 {
        let take = |entries: &mut Vec<(u32, f64)>| {
            entries.swap_remove(entries.iter().position(|entry| entry.0 == row).expect("both lists have each entry")).1
        };
        let mut own = std::mem::take(&mut self.columns[column as usize]);
        let pivot = take(&mut own);
        self.is_done[column as usize] = true;
        for (other, value) in &mut own {
            *value /= pivot;
            self.multipliers[*other as usize] = *value;
            let columns = &mut self.rows[*other as usize];
            columns.swap_remove(columns.iter().position(|&own| own == column).expect("both lists have each entry"));
            if columns.len() == 1 {
                self.lone_rows.push(*other);
            }
            self.work += 10 + columns.len() / 2;
        }
        let mut others = std::mem::take(&mut self.rows[row as usize]);
        for other in others.drain(..).filter(|&other| other != column) {
            let entries = &mut self.columns[other as usize];
            let factor = take(entries);
            self.finished[other as usize].push((row, factor));
            if !own.is_empty() {
                for (row, value) in entries.iter_mut() {
                    *value -= factor * self.multipliers[*row as usize];
                    self.seen[*row as usize] = other;
                }
                for &(row, multiplier) in own.iter().filter(|entry| self.seen[entry.0 as usize] != other) {
                    entries.push((row, -factor * multiplier));
                    self.rows[row as usize].push(other);
                }
            }
            self.by_length[entries.len()].push(other);
            self.work += 20 + 2 * (entries.len() + own.len());
        }
        for &(row, _) in &own {
            self.multipliers[row as usize] = 0.0;
        }
        (self.rows[row as usize], self.columns[column as usize]) = (others, own);
        pivot
    }
}

impl Lu {
    /// Factors a basis, and puts its variables in their positions. Those from `matrix.len()` on are the rows' own.
    /// Returns the columns that depend on others, whose positions the rows' own variables have taken.
    pub fn factor(&mut self, matrix: &Matrix, basis: &mut [u32]) -> Vec<u32> {
        let (first_logical, rows) = (matrix.len() as u32, basis.len());
        let mut has_pivot = vec![false; rows];
        let mut structurals = Vec::new();
        for &variable in &*basis {
            match variable.checked_sub(first_logical) {
                Some(row) => has_pivot[row as usize] = true,
                None => structurals.push(variable),
            }
        }
        for (position, variable) in basis.iter_mut().zip(first_logical..) {
            *position = variable;
        }
        self.active.load(matrix, &structurals, &has_pivot);
        self.active.seen.fill(u32::MAX);
        for steps in
            [&mut self.lower, &mut self.upper, &mut self.lower_by_rows, &mut self.upper_by_rows, &mut self.etas]
        {
            steps.truncate(0);
        }
        let mut pivots = Vec::with_capacity(structurals.len());
        while pivots.len() < structurals.len()
            && let Some((row, column)) = self.active.choose(structurals.len() - pivots.len())
        {
            pivots.push((row, column, 1.0 / self.active.eliminate(row, column)));
            basis[row as usize] = structurals[column as usize];
            let multipliers = &self.active.columns[column as usize];
            if !multipliers.is_empty() {
                self.lower.push(row, 1.0, multipliers.iter().copied());
            }
        }
        if pivots.len() + has_pivot.iter().filter(|&&has_pivot| has_pivot).count() < rows {
            self.factor(matrix, basis);
            let is_kept = ateam_search::sparse::flags(basis, matrix.len() + rows).unwrap_or_default();
            return structurals.into_iter().filter(|&column| !is_kept[column as usize]).collect();
        }
        for &(row, column, inverse) in pivots.iter().rev() {
            self.upper.push(row, inverse, self.active.finished[column as usize].iter().copied());
        }
        self.transpose(&has_pivot, &pivots);
        (self.factoring_work, self.eta_work) = (self.active.work + 8 * (self.lower.size() + self.upper.size()), 0);
        self.work += self.factoring_work;
        Vec::new()
    }

    /// The same triangles by rows, so that a solve from the left can skip zeros too.
    fn transpose(&mut self, is_logical: &[bool], pivots: &[(u32, u32, f64)]) {
        fn line<'a>(steps: &'a Steps, by_rows: &'a Matrix, row: u32) -> impl Iterator<Item = (u32, f64)> + 'a {
            by_rows.line(row as usize).iter().map(|&(step, value)| (steps.heads[step as usize].0, value))
        }
        let by_rows = self.upper.lines.transposed(is_logical.len());
        for row in (0..is_logical.len()).filter(|&row| is_logical[row] && !by_rows.line(row).is_empty()) {
            self.upper_by_rows.push(row as u32, 1.0, line(&self.upper, &by_rows, row as u32));
        }
        for &(row, _, inverse) in pivots {
            self.upper_by_rows.push(row, inverse, line(&self.upper, &by_rows, row));
        }
        let by_rows = self.lower.lines.transposed(is_logical.len());
        for &(row, ..) in pivots.iter().rev().filter(|pivot| !by_rows.line(pivot.0 as usize).is_empty()) {
            self.lower_by_rows.push(row, 1.0, line(&self.lower, &by_rows, row));
        }
    }

    /// Turns a column into its multiples of the basic ones.
    pub fn solve(&mut self, vector: &mut [f64]) {
        self.work += self.lower.apply(vector) + self.upper.apply(vector);
        let work = self.etas.apply(vector);
        self.eta_work += work;
        self.work += work;
    }

    /// Turns a number for each position into the multipliers of the rows that give the basic columns those.
    pub fn solve_transposed(&mut self, vector: &mut [f64]) {
        let work = self.etas.apply_transposed(vector);
        self.eta_work += work;
        self.work += work + self.upper_by_rows.apply(vector) + self.lower_by_rows.apply(vector);
    }

    /// Puts a column that has been [solved](Self::solve) in a position.
    pub fn replace(&mut self, position: usize, pivot: f64, column: &[(u32, f64)]) {
        self.etas.push(
            position as u32,
            1.0 / pivot,
            column.iter().copied().filter(|entry| entry.0 as usize != position),
        );
    }

    pub fn updates(&self) -> usize {
        self.etas.heads.len()
    }

    /// Takes back the later updates.
    pub fn rewind(&mut self, updates: usize) {
        self.etas.truncate(updates);
    }

    /// Whether the etas have cost more than a new factoring would.
    pub fn is_worn(&self) -> bool {
        self.eta_work > self.factoring_work
    }
}
