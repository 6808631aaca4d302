//! Dynamic programming over a tree decomposition, as bucket elimination (Dechter).
//!
//! The graph has a vertex for each column and each row, and an edge for each entry. A *table* gives
//! the least cost of the columns eliminated into it, for each state of the vertices in its scope: a
//! column is taken or not, and a row is covered by the table's own entries or need not be. Time and
//! memory are exponential in the widest scope, and linear in all else.

mod plan;

use ateam_cover_model::toolkit::Matrix;
pub(crate) use plan::{MOST_VALUES, WIDEST};
use plan::{Operation, Table};

pub(crate) struct Elimination {
    /// Each table comes after those that it is made of. The last has an empty scope.
    tables: Vec<Table>,
    /// For each table worked out so far, its value at each state. Bit `k` is its `k`th vertex.
    values: Vec<Vec<f64>>,
    /// Whether a row may be covered only once.
    is_exact: bool,
}

impl Elimination {
    /// `None` if the tables would be too large.
    pub fn new(matrix: &Matrix, is_exact: bool) -> Option<Self> {
        Some(Self { tables: plan::plan(matrix)?, values: Vec::new(), is_exact })
    }

    /// Works out one table, and returns the work done; `None` when there are no more.
    pub fn advance(&mut self, matrix: &Matrix) -> Option<usize> {
        let table = self.tables.get(self.values.len())?;
        let mut work = 100;
        let least = |state| {
            let mut least = f64::INFINITY;
            self.each_way(matrix, table, state, |value, _| {
                least = least.min(value);
                work += 8;
            });
            least
        };
        let values = (0..1 << table.scope.len()).map(least).collect();
        self.values.push(values);
        Some(work)
    }

    /// The least cost as a plain float sum, and the columns that reach it; `None` if there is no solution.
    pub fn solution(&self, matrix: &Matrix) -> Option<(f64, Vec<u32>)> {
        let optimum = self.values.last()?[0];
        let mut columns = Vec::new();
        let mut pending = vec![(self.tables.len() - 1, 0)];
        while let Some((index, state)) = pending.pop().filter(|_| optimum.is_finite()) {
            let table = &self.tables[index];
            let mut best = [0; 2];
            self.each_way(matrix, table, state, |value, parts| {
                if value == self.values[index][state] {
                    best = parts;
                }
            });
            match table.operation {
                Operation::Entry => {}
                Operation::Join { parts, .. } => pending.extend(parts.into_iter().zip(best)),
                Operation::Forget { part, place, column } => {
                    columns.extend(column.filter(|_| best[0] >> place & 1 == 1));
                    pending.push((part, best[0]));
                }
            }
        }
        optimum.is_finite().then_some((optimum, columns))
    }

    /// Visits each way to reach a state of a table, with its cost and the states of the table's parts.
    #[inline]
    fn each_way(&self, matrix: &Matrix, table: &Table, state: usize, mut visit: impl FnMut(f64, [usize; 2])) {
        match &table.operation {
            Operation::Entry => {
                let (is_taken, covers) = (state & 1 == 1, state & 2 == 2);
                if is_taken == covers || is_taken && !self.is_exact {
                    visit(0.0, [0; 2]);
                }
            }
            // A column goes either way, and a row must by now be covered.
            &Operation::Forget { part, place, column } => {
                let without = (state >> place << (place + 1)) | (state & ((1 << place) - 1));
                let with = without | 1 << place;
                visit(self.values[part][with] + column.map_or(0.0, |column| matrix.cost(column)), [with, 0]);
                if column.is_some() {
                    visit(self.values[part][without], [without, 0]);
                }
            }
            // Each covered row that both parts have is the duty of one of them.
            Operation::Join { parts: [left, right], projections, shared_rows } => {
                let duties = state & shared_rows;
                let mut share = duties;
                loop {
                    let states = [projections[0].of(state ^ share), projections[1].of(state ^ duties ^ share)];
                    visit(self.values[*left][states[0]] + self.values[*right][states[1]], states);
                    if share == 0 {
                        break;
                    }
                    share = (share - 1) & duties;
                }
            }
        }
    }
}
