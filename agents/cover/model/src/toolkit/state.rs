//! A cover that knows, as it changes, which of its columns are redundant.

use ateam_search::IndexSet;

use crate::toolkit::Matrix;

/// The running cost is a plain float sum, and may drift by this share over a long search.
const COST_DRIFT: f64 = 1e-6;

/// Some chosen columns, with counts that make adding or removing one cheap.
///
/// A row is *critical* to a column that alone covers it. A column with no critical row is redundant.
/// Every call takes the matrix that it was made with.
pub struct CoverState {
    chosen: IndexSet,
    /// For each row, how many chosen columns cover it, and their numbers combined by xor.
    /// When the count is one, that is the column itself.
    rows: Vec<(u32, u32)>,
    /// For each chosen column, the rows that it alone covers.
    critical: Vec<u32>,
    /// Columns that have become redundant since the last pruning.
    spare: Vec<u32>,
    /// What the chosen columns cost, roughly.
    pub cost: f64,
    /// The work done so far, for `Context::spend`. Take it as you report it.
    pub work: usize,
}

impl CoverState {
    /// Chooses these distinct columns, and drops the redundant ones.
    pub fn new(matrix: &Matrix, columns: &[u32]) -> Self {
        let mut coverage = Self {
            chosen: IndexSet::new(matrix.column_count()),
            rows: vec![(0, 0); matrix.row_count()],
            critical: vec![0; matrix.column_count()],
            spare: Vec::new(),
            cost: 0.0,
            work: matrix.column_count() + matrix.row_count(),
        };
        for &column in columns {
            coverage.add(matrix, column);
        }
        coverage.prune(matrix, &[], &mut Vec::new());
        coverage
    }

    /// The chosen columns, in no order.
    pub fn columns(&self) -> &[u32] {
        self.chosen.members()
    }

    /// Whether a column is chosen.
    pub fn contains(&self, column: u32) -> bool {
        self.chosen.contains(column)
    }

    /// How many chosen columns cover a row.
    pub fn times_covered(&self, row: u32) -> u32 {
        self.rows[row as usize].0
    }

    /// Recounts everything from the chosen columns, and names the first count that differs. It is for
    /// tests and `debug_assert`, where it catches a column that was added twice or removed unchosen.
    pub fn check(&self, matrix: &Matrix) -> Result<(), String> {
        let mut rows = vec![(0, 0); matrix.row_count()];
        for &column in self.columns() {
            for &row in matrix.column(column) {
                let (count, columns) = rows[row as usize];
                rows[row as usize] = (count + 1, columns ^ column);
            }
        }
        if let Some(row) = (0..rows.len()).find(|&row| self.rows.get(row) != Some(&rows[row])) {
            return Err(format!("row {row} is covered {} times, which is not what the state holds", rows[row].0));
        }
        let is_miscounted =
            |&&column: &&u32| self.critical_rows(matrix, column).count() as u32 != self.critical_count(column);
        if let Some(column) = self.columns().iter().find(is_miscounted) {
            return Err(format!("column {column} has another number of critical rows than the state holds"));
        }
        let cost = matrix.cost_of(self.columns());
        if (cost - self.cost).abs() > COST_DRIFT * (cost.abs() + matrix.mean_cost()) {
            return Err(format!("the columns cost {cost}, but the state holds {}", self.cost));
        }
        Ok(())
    }

    /// The only column that covers a row, if there is just one.
    #[inline]
    pub fn sole_column(&self, row: u32) -> Option<u32> {
        let (count, columns) = self.rows[row as usize];
        (count == 1).then_some(columns)
    }

    /// The rows that a chosen column alone covers.
    pub fn critical_rows<'a>(&'a self, matrix: &'a Matrix, column: u32) -> impl Iterator<Item = u32> + 'a {
        matrix.column(column).iter().copied().filter(move |&row| self.sole_column(row) == Some(column))
    }

    /// How many those are.
    pub fn critical_count(&self, column: u32) -> u32 {
        self.critical[column as usize]
    }

    /// Chooses a column that is not chosen.
    pub fn add(&mut self, matrix: &Matrix, column: u32) {
        self.chosen.insert(column);
        self.cost += matrix.cost(column);
        self.work += 10 + 4 * matrix.column(column).len();
        self.critical[column as usize] = 0;
        for &row in matrix.column(column) {
            let (count, columns) = self.rows[row as usize];
            self.rows[row as usize] = (count + 1, columns ^ column);
            if count == 0 {
                self.critical[column as usize] += 1;
            } else if count == 1 {
                self.critical[columns as usize] -= 1;
                if self.critical[columns as usize] == 0 {
                    self.spare.push(columns);
                }
            }
        }
        if self.critical[column as usize] == 0 {
            self.spare.push(column);
        }
    }

    /// Drops a column that is chosen. Its critical rows are then uncovered.
    pub fn remove(&mut self, matrix: &Matrix, column: u32) {
        self.chosen.remove(column);
        self.cost -= matrix.cost(column);
        self.work += 10 + 4 * matrix.column(column).len();
        for &row in matrix.column(column) {
            let (count, columns) = &mut self.rows[row as usize];
            (*count, *columns) = (*count - 1, *columns ^ column);
            if *count == 1 {
                self.critical[*columns as usize] += 1;
            }
        }
    }

    /// Removes redundant columns, dearest first and `favoured` ones last, and lists them in `removed`.
    pub fn prune(&mut self, matrix: &Matrix, favoured: &[u32], removed: &mut Vec<u32>) {
        let mut spare = std::mem::take(&mut self.spare);
        spare.sort_unstable_by(|a, b| {
            favoured.contains(a).cmp(&favoured.contains(b)).then(matrix.cost(*b).total_cmp(&matrix.cost(*a)))
        });
        for column in spare.drain(..) {
            if self.contains(column) && self.critical_count(column) == 0 {
                self.remove(matrix, column);
                removed.push(column);
            }
        }
        self.spare = spare;
    }
}
