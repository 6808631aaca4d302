//! Baker's merge: where two solutions differ in parts that share no row, each part may come from either.

use ateam_cover_model::Selection;
use ateam_cover_model::toolkit::{Matrix, Part, components};
use ateam_search::sparse::positions;

/// The cheaper side of each independent difference; the first's among equals.
pub(crate) fn merge(matrix: &Matrix, first: &Selection, second: &Selection) -> Vec<u32> {
    let (mut merged, mut differing): (Vec<u32>, Vec<u32>) =
        first.columns().iter().partition(|&&column| second.contains(column));
    differing.extend(second.columns().iter().filter(|&&column| !first.contains(column)));
    differing.sort_unstable();
    let open = Part::of(matrix, positions(&matrix.coverage(&merged), |&count| count == 0), differing);
    for part in components(&open.matrix, usize::MAX) {
        let (ours, theirs): (Vec<u32>, Vec<u32>) =
            open.lift(&part.columns).iter().partition(|&&column| first.contains(column));
        merged.extend(if matrix.cost_of(&ours) <= matrix.cost_of(&theirs) { ours } else { theirs });
    }
    merged
}

#[cfg(test)]
mod tests {
    use ateam_search::sparse::Lists;

    use super::*;

    #[test]
    fn takes_the_better_half_of_each() {
        let matrix = Matrix::new(2, vec![1.0, 5.0, 5.0, 1.0], Lists::of_sets(vec![vec![0], vec![1], vec![0], vec![1]]));
        assert_eq!(merge(&matrix, &Selection::new(vec![0, 1]), &Selection::new(vec![2, 3])), [0, 3]);
    }
}
