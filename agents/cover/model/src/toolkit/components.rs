//! Splits a matrix into parts that share no row.

use crate::toolkit::{Matrix, Part};

/// The parts with at most `most_columns` columns, smallest first.
pub fn components(matrix: &Matrix, most_columns: usize) -> Vec<Part> {
    const UNSEEN: u32 = u32::MAX;
    let mut row_map = vec![UNSEEN; matrix.row_count()];
    let mut column_seen = vec![false; matrix.column_count()];
    let mut parts = Vec::new();
    for first in matrix.row_ids() {
        if row_map[first as usize] != UNSEEN {
            continue;
        }
        row_map[first as usize] = 0;
        let mut rows = vec![first];
        let mut columns = Vec::new();
        let mut next = 0;
        while let Some(&row) = rows.get(next) {
            next += 1;
            for &column in matrix.row(row) {
                if column_seen[column as usize] {
                    continue;
                }
                column_seen[column as usize] = true;
                columns.push(column);
                for &row in matrix.column(column) {
                    if row_map[row as usize] == UNSEEN {
                        row_map[row as usize] = 0;
                        rows.push(row);
                    }
                }
            }
            // Most instances are one large part, which shows long before the search ends.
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
