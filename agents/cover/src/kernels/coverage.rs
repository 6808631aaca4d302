//! A cover that knows, as it changes, which of its columns are redundant.

use ateam_search::IndexSet;

use crate::matrix::Matrix;

pub(crate) struct Coverage {
    chosen: IndexSet,
    /// For each row, how many chosen columns cover it, and their numbers combined by xor.
    /// When the count is one, that is the column itself.
    rows: Vec<(u32, u32)>,
    /// For each chosen column, the rows that it alone covers.
    critical: Vec<u32>,
    /// Columns that have become redundant since the last pruning.
    spare: Vec<u32>,
    pub cost: f64,
    pub work: usize,
}

impl Coverage {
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

    pub fn columns(&self) -> &[u32] {
        self.chosen.members()
    }

    pub fn contains(&self, column: u32) -> bool {
        self.chosen.contains(column)
    }

    /// The only column that covers a row, if there is just one.
    #[inline]
    pub fn sole_column(&self, row: u32) -> Option<u32> {
        let (count, columns) = self.rows[row as usize];
        (count == 1).then_some(columns)
    }

    pub fn critical_rows<'a>(&'a self, matrix: &'a Matrix, column: u32) -> impl Iterator<Item = u32> + 'a {
        matrix.column(column).iter().copied().filter(move |&row| self.sole_column(row) == Some(column))
    }

    pub fn critical_count(&self, column: u32) -> u32 {
        self.critical[column as usize]
    }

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
                self.spare.extend((self.critical[columns as usize] == 0).then_some(columns));
            }
        }
        self.spare.extend((self.critical[column as usize] == 0).then_some(column));
    }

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
