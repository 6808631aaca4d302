//! What follows from taking some columns and dropping others.

use ateam_search::Fixing;
use ateam_search::sparse::positions;

use crate::Kind;
use crate::toolkit::Matrix;

/// The columns taken, and the rows and columns still undecided.
#[non_exhaustive]
pub struct Rest {
    /// The columns that are taken.
    pub taken: Vec<u32>,
    /// The rows that those leave uncovered.
    pub rows: Vec<u32>,
    /// The columns that are free and have one of those rows.
    pub columns: Vec<u32>,
}

/// Applies the fixings, and takes every column that is the last for some row. `None` if that
/// leads to a contradiction.
pub fn propagate(kind: Kind, matrix: &Matrix, fixings: &[Fixing]) -> Option<Rest> {
    let mut state: Vec<Option<bool>> = vec![None; matrix.column_count()];
    let mut covered = vec![false; matrix.row_count()];
    let mut choices: Vec<u32> = matrix.rows().iter().map(|row| row.len() as u32).collect();
    let mut scarce = positions(&choices, |&count| count <= 1);
    let mut pending = fixings.to_vec();
    let mut taken = Vec::new();
    loop {
        while let Some(Fixing { variable: column, value: take }) = pending.pop() {
            match state[column as usize].replace(take) {
                Some(before) if before == take => continue,
                Some(_) => return None,
                None if take => taken.push(column),
                None => {}
            }
            for &row in matrix.column(column) {
                if !take {
                    choices[row as usize] -= 1;
                    if choices[row as usize] == 1 {
                        scarce.push(row);
                    }
                } else if !std::mem::replace(&mut covered[row as usize], true) && kind != Kind::Cover {
                    let rivals = matrix
                        .row(row)
                        .iter()
                        .filter(|&&rival| rival != column && state[rival as usize] != Some(false));
                    pending.extend(rivals.map(|&column| Fixing { variable: column, value: false }));
                }
            }
        }
        let Some(row) = scarce.pop() else { break };
        if !covered[row as usize] {
            let &column = matrix.row(row).iter().find(|&&column| state[column as usize].is_none())?;
            pending.push(Fixing { variable: column, value: true });
        }
    }
    let is_useful = |&column: &u32| {
        state[column as usize].is_none() && matrix.column(column).iter().any(|&row| !covered[row as usize])
    };
    Some(Rest {
        taken,
        columns: matrix.column_ids().filter(is_useful).collect(),
        rows: positions(&covered, |covered| !covered),
    })
}
