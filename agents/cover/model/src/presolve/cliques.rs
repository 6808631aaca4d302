//! Clique merging: a packing's rows become maximal cliques of its conflict graph.
//!
//! Each old row lies within a new one, and the columns of a new one conflict two by two. So the
//! packings are the same, with fewer rows and a far tighter LP.

use ateam_search::sparse::Lists;

use super::Reduction;
use crate::Kind;
use crate::toolkit::{Matrix, Part, extend_clique, rivals};

/// About half a second. Rows that are left after that stay as they are.
const MOST_WORK: usize = 500_000_000;

pub(super) fn merge(reduction: &mut Reduction) {
    let matrix = reduction.matrix();
    let graph = (reduction.kind == Kind::Packing).then(|| rivals(matrix, matrix.column_count()));
    let Some(graph) = graph.flatten() else { return };
    let mut rows: Vec<u32> = matrix.row_ids().collect();
    rows.sort_by_key(|&row| std::cmp::Reverse(matrix.row(row).len()));
    let mut cliques = Lists::default();
    let mut origins = Vec::new();
    // For each column, the cliques that have it.
    let mut homes: Vec<Vec<u32>> = vec![Vec::new(); matrix.column_count()];
    let mut work = 0;
    for row in rows {
        let mut clique = matrix.row(row).to_vec();
        let Some(fewest) = clique.iter().map(|&column| &homes[column as usize]).min_by_key(|homes| homes.len()) else {
            continue;
        };
        if work < MOST_WORK {
            work += 10 * fewest.len();
            if fewest.iter().any(|&home| clique.iter().all(|column| cliques.get(home).binary_search(column).is_ok())) {
                continue;
            }
            // Columns in few cliques so far have the most rows left to absorb.
            let neglect = |column: u32| graph.get(column).len() as f64 / (1 + homes[column as usize].len()) as f64;
            work += extend_clique(&graph, &mut clique, |_| true, neglect);
        }
        for &column in &clique {
            homes[column as usize].push(cliques.len() as u32);
        }
        cliques.push_set(&mut clique);
        origins.push(reduction.part.rows[row as usize]);
    }
    let matrix = Matrix::new(cliques.len(), matrix.costs().to_vec(), cliques.transposed(matrix.column_count()));
    reduction.row_alive = vec![true; origins.len()];
    reduction.part = Part { matrix, rows: origins, columns: std::mem::take(&mut reduction.part.columns) };
}
