//! A 0/1 matrix with a cost for each column, stored both ways.

use std::ops::Range;

use ateam_search::SafeSum;
use ateam_search::sparse::{Lists, pick};

/// Rows and columns, numbered from 0. A column *has* the rows that it covers.
#[derive(Debug, Clone, Default)]
pub struct Matrix {
    costs: Vec<f64>,
    columns: Lists,
    rows: Lists,
}

impl Matrix {
    /// Panics if a column names a row at or beyond `row_count`.
    pub fn new(row_count: usize, costs: Vec<f64>, columns: Lists) -> Self {
        Self { rows: columns.transposed(row_count), costs, columns }
    }

    /// How many rows there are.
    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// How many columns there are.
    pub fn column_count(&self) -> usize {
        self.costs.len()
    }

    /// Every row.
    pub fn row_ids(&self) -> Range<u32> {
        0..self.row_count() as u32
    }

    /// Every column.
    pub fn column_ids(&self) -> Range<u32> {
        0..self.column_count() as u32
    }

    /// The work of one pass over everything.
    pub fn size(&self) -> usize {
        self.columns.items().len() + 4 * self.column_count() + self.row_count()
    }

    /// Each column's cost.
    pub fn costs(&self) -> &[f64] {
        &self.costs
    }

    /// A column's cost.
    #[inline]
    pub fn cost(&self, column: u32) -> f64 {
        self.costs[column as usize]
    }

    /// The cost of some columns, for anything that a proof rests on.
    pub fn exact_cost(&self, columns: &[u32]) -> SafeSum {
        columns.iter().map(|&column| self.cost(column)).sum()
    }

    /// The cost of some columns, roughly: for heuristics.
    pub fn cost_of(&self, columns: &[u32]) -> f64 {
        columns.iter().map(|&column| self.cost(column)).sum()
    }

    /// The mean size of a cost, as a scale for tolerances. It is never zero.
    pub fn mean_cost(&self) -> f64 {
        let total: f64 = self.costs.iter().map(|cost| cost.abs()).sum();
        if total > 0.0 { total / self.costs.len() as f64 } else { 1.0 }
    }

    /// What each row's dearest column costs, in all. No partition costs more.
    pub fn dearest_total(&self) -> SafeSum {
        self.rows.iter().map(|row| row.iter().map(|&column| self.cost(column)).fold(0.0, f64::max)).sum()
    }

    /// The rows of a column.
    #[inline]
    pub fn column(&self, column: u32) -> &[u32] {
        self.columns.get(column)
    }

    /// The columns of a row, in rising order.
    #[inline]
    pub fn row(&self, row: u32) -> &[u32] {
        self.rows.get(row)
    }

    /// For each column, its rows.
    pub fn columns(&self) -> &Lists {
        &self.columns
    }

    /// For each row, its columns.
    pub fn rows(&self) -> &Lists {
        &self.rows
    }

    /// How often `columns` cover each row.
    pub fn coverage(&self, columns: &[u32]) -> Vec<u32> {
        let mut counts = vec![0; self.row_count()];
        for &row in columns.iter().flat_map(|&column| self.column(column)) {
            counts[row as usize] += 1;
        }
        counts
    }

    /// Each column's cost less the multipliers of its rows. This is the hottest loop of all.
    #[inline]
    pub fn reduced_costs<'a>(&'a self, multipliers: &'a [f64]) -> impl ExactSizeIterator<Item = f64> + 'a {
        assert!(multipliers.len() >= self.row_count());
        // SAFETY: `new` has transposed the columns, which checked each row against `row_count`.
        let price = move |&row: &u32| unsafe { *multipliers.get_unchecked(row as usize) };
        self.columns.iter().zip(&self.costs).map(move |(rows, &cost)| {
            let (pairs, last) = rows.as_chunks::<2>();
            let (even, odd) = pairs.iter().fold((cost, 0.0), |(even, odd), [a, b]| (even - price(a), odd + price(b)));
            even - odd - last.first().map_or(0.0, price)
        })
    }

    /// Multipliers that leave no reduced cost negative: each row's least cost per row covered.
    pub fn cheapest_shares(&self) -> Vec<f64> {
        let mut shares = vec![f64::INFINITY; self.row_count()];
        for (rows, cost) in self.columns.iter().zip(&self.costs) {
            let share = cost / rows.len() as f64;
            for &row in rows {
                shares[row as usize] = shares[row as usize].min(share);
            }
        }
        shares.into_iter().map(|share| if share.is_finite() { share } else { 0.0 }).collect()
    }

    /// The matrix of these rows and columns, numbered by their positions in the two lists.
    pub fn restricted(&self, rows: &[u32], columns: &[u32]) -> Self {
        let mut map = vec![u32::MAX; self.row_count()];
        for (position, &row) in (0..).zip(rows) {
            map[row as usize] = position;
        }
        self.renumbered(&map, rows.len(), columns)
    }

    /// Like `restricted`, given each row's new number or `u32::MAX`.
    pub fn renumbered(&self, row_map: &[u32], row_count: usize, columns: &[u32]) -> Self {
        let mut lists =
            Lists::with_capacity(columns.len(), columns.iter().map(|&column| self.column(column).len()).sum());
        for &column in columns {
            lists.push_mapped(self.column(column), row_map);
        }
        Self::new(row_count, pick(&self.costs, columns), lists)
    }
}

/// Some rows and columns of a larger matrix, with the way back.
#[derive(Debug, Clone, Default)]
pub struct Part {
    /// The rows and columns, numbered by their places in the two lists.
    pub matrix: Matrix,
    /// For each of its rows, the larger matrix's.
    pub rows: Vec<u32>,
    /// For each of its columns, the larger matrix's, in rising order.
    pub columns: Vec<u32>,
}

impl Part {
    /// These rows and columns of a matrix. The columns must be in rising order.
    pub fn of(whole: &Matrix, rows: Vec<u32>, columns: Vec<u32>) -> Self {
        Self { matrix: whole.restricted(&rows, &columns), rows, columns }
    }

    /// Every row, and these columns.
    pub fn with_all_rows(whole: &Matrix, columns: Vec<u32>) -> Self {
        Self::of(whole, whole.row_ids().collect(), columns)
    }

    /// A whole matrix as a part of itself.
    pub fn whole(matrix: Matrix) -> Self {
        Self { rows: matrix.row_ids().collect(), columns: matrix.column_ids().collect(), matrix }
    }

    /// The part's columns in the larger matrix's numbering.
    pub fn lift(&self, columns: &[u32]) -> Vec<u32> {
        pick(&self.columns, columns)
    }

    /// Those of the larger matrix's columns that the part has, in its numbering.
    pub fn lower(&self, columns: &[u32]) -> Vec<u32> {
        columns
            .iter()
            .filter_map(|column| self.columns.binary_search(column).ok())
            .map(|position| position as u32)
            .collect()
    }

    /// A part of this part, with the way back to the larger matrix.
    pub fn narrowed(&self, rows: &[u32], columns: &[u32]) -> Self {
        Self {
            matrix: self.matrix.restricted(rows, columns),
            rows: pick(&self.rows, rows),
            columns: self.lift(columns),
        }
    }
}
