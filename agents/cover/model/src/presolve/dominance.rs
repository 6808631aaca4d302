//! Rows and columns that another makes needless, because one is a subset of the other.

use ateam_search::sparse::{Strike, strike_nested};

use super::Reduction;
use crate::Kind;

pub(super) fn columns(reduction: &mut Reduction) {
    let Reduction { kind, part, column_alive, work, .. } = reduction;
    let matrix = &part.matrix;
    let same_size = |a, b| matrix.column(a).len() == matrix.column(b).len();
    let judge = |small, large| match kind {
        Kind::Cover if matrix.cost(large) <= matrix.cost(small) => Strike::Subset,
        Kind::Packing if matrix.cost(small) <= matrix.cost(large) => Strike::Superset,
        Kind::Partition if matrix.cost(small) <= matrix.cost(large) && same_size(small, large) => Strike::Superset,
        _ => Strike::Neither,
    };
    *work += strike_nested(matrix.columns(), matrix.rows(), column_alive, judge, |_, _| ());
}

pub(super) fn rows(reduction: &mut Reduction) {
    let Reduction { kind, part, row_alive, column_alive, work, .. } = reduction;
    let matrix = &part.matrix;
    let judge = |_, _| if *kind == Kind::Packing { Strike::Subset } else { Strike::Superset };
    *work += strike_nested(matrix.rows(), matrix.columns(), row_alive, judge, |small, large| {
        // Whatever covers the smaller row uses up the larger one as well.
        if *kind == Kind::Partition {
            let others = matrix.row(large).iter().filter(|column| matrix.row(small).binary_search(column).is_err());
            for &column in others {
                column_alive[column as usize] = false;
            }
        }
    });
}
