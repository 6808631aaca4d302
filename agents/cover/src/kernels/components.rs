//! Splits a matrix into parts that share no row.

use crate::matrix::{Matrix, Part};

/// The parts with at most `most_columns` columns, smallest first.
pub(crate) fn components(matrix: &Matrix, most_columns: usize) -> Vec<Part> {
    const UNSEEN: u32 = u32::MAX;
    let (mut row_map, mut column_seen) = (vec![UNSEEN; matrix.row_count()], vec![false; matrix.column_count()]);
    let mut parts = Vec::new();
    for first in matrix.row_ids() {
        if row_map[first as usize] != UNSEEN {
            continue;
        }
        row_map[first as usize] = 0;
        let (mut rows, mut columns, mut next) = (vec![first], Vec::new(), 0);
        while let Some(&row) = rows.get(next) {
            next += 1;
            for &column in matrix.row(row) {
                if !std::mem::replace(&mut column_seen[column as usize], true) {
                    columns.push(column);
                    rows.extend(
                        matrix
                            .column(column)
                            .iter()
                            .filter(|&&row| std::mem::replace(&mut row_map[row as usize], 0) == UNSEEN),
                    );
                }
            }
            if rows.len() == matrix.row_count() && columns.len() > most_columns {
                return parts;
            }
        }
        if columns.len() <= most_columns {
            rows.sort_unstable();
            columns.sort_unstable();
            for (position, &row) in (0..).zip(&rows) {
                row_map[row as usize] = position;
            }
            parts.push(Part { matrix: matrix.renumbered(&row_map, rows.len(), &columns), rows, columns });
        }
    }
    parts.sort_by_key(|part| part.columns.len());
    parts
}
