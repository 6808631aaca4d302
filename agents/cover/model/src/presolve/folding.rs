//! Degree-two folding, from vertex cover (Chen, Kanj and Jia).
//!
//! Let a column cover just two rows, each shared with one other column that costs no more than
//! it. Then some optimum takes either it alone or both the others, so the three become one.

use ateam_search::SafeSum;
use ateam_search::sparse::Lists;

use super::Reduction;
use super::mapping::Fold;
use crate::Kind;
use crate::toolkit::Matrix;

pub(super) fn fold(reduction: &mut Reduction) {
    if reduction.kind != Kind::Cover {
        return;
    }
    let Reduction { part, row_alive, column_alive, mapping, constant, .. } = reduction;
    let matrix = &part.matrix;
    let mut touched = vec![false; matrix.column_count()];
    let mut merges = Vec::new();
    for middle in matrix.column_ids() {
        let &[first_row, second_row] = matrix.column(middle) else { continue };
        let partner = |row: u32| match *matrix.row(row) {
            [a, b] => Some(a ^ b ^ middle).filter(|&other| matrix.cost(other) <= matrix.cost(middle)),
            _ => None,
        };
        let (Some(merged), Some(absorbed)) = (partner(first_row), partner(second_row)) else { continue };
        let trio = [middle, merged, absorbed].map(|column| column as usize);
        if merged == absorbed || trio.iter().any(|&column| touched[column]) {
            continue;
        }
        for &column in &trio {
            touched[column] = true;
        }
        for (row, column) in [(first_row, middle), (second_row, absorbed)] {
            row_alive[row as usize] = false;
            column_alive[column as usize] = false;
        }
        *constant += matrix.cost(middle);
        let cost = SafeSum::from(matrix.cost(merged)) + matrix.cost(absorbed) - matrix.cost(middle);
        merges.push((merged, absorbed, cost.nearest()));
        let [middle, merged, absorbed] = trio.map(|column| part.columns[column]);
        mapping.folds.push(Fold { middle, merged, absorbed });
    }
    if !merges.is_empty() {
        part.matrix = with_merges(matrix, merges);
    }
}

/// Gives each merged column the rows of the one it absorbs, and its new cost.
fn with_merges(matrix: &Matrix, mut merges: Vec<(u32, u32, f64)>) -> Matrix {
    merges.sort_unstable_by_key(|merge| merge.0);
    let mut merges = merges.into_iter().peekable();
    let mut costs = matrix.costs().to_vec();
    let mut columns = Lists::default();
    let mut rows = Vec::new();
    for column in matrix.column_ids() {
        rows.extend(matrix.column(column));
        if let Some((_, absorbed, cost)) = merges.next_if(|merge| merge.0 == column) {
            rows.extend(matrix.column(absorbed));
            costs[column as usize] = cost;
        }
        columns.push_set(&mut rows);
    }
    Matrix::new(matrix.row_count(), costs, columns)
}
