//! Rows with no column in common. A cover needs a column for each.

use ateam_cover_model::toolkit::Matrix;

/// Short rows first, and among them those that meet few others: in this order most rows fit.
pub(crate) fn rows_by_promise(matrix: &Matrix) -> Vec<u32> {
    let mut rows: Vec<u32> = matrix.row_ids().collect();
    rows.sort_by_cached_key(|&row| (matrix.row(row).len(), meetings(matrix, row)));
    rows
}

/// How many rows the columns of a row have, in all.
pub(crate) fn meetings(matrix: &Matrix, row: u32) -> usize {
    matrix.row(row).iter().map(|&column| matrix.column(column).len()).sum()
}

/// Each of these rows that shares no column with one kept before it.
pub(crate) fn disjoint(matrix: &Matrix, mut rows: Vec<u32>) -> Vec<u32> {
    ateam_search::sparse::keep_disjoint(&mut rows, matrix.column_count(), |row| matrix.row(row));
    rows
}
