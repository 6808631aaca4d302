//! Baker's merge of two solutions.

use ateam::{Agent, AgentKind, Context, Step};

use crate::kernels::components::components;
use crate::matrix::{Matrix, Part, positions};
use crate::{CoverModel, Selection};

/// Each new solution wakes it, so a few pairs a time keep pace with the memory.
const PAIRS_PER_WAKING: usize = 3;

pub(super) fn kind() -> AgentKind {
    let kind = AgentKind::define(
        "merge",
        "Takes the cheaper side of each independent difference between two solutions",
        |_, _| Merge,
    );
    kind.reads::<Selection>().writes::<Selection>().into()
}

/// Reads the best solution and another, and writes their merge if it beats both.
struct Merge;

impl Agent<CoverModel> for Merge {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        for _ in 0..PAIRS_PER_WAKING {
            let (Some(best), Some(other)) = (cx.best::<Selection>(), cx.read::<Selection>()) else { break };
            let merged = merge(&model.matrix, &best, &other);
            if model.offset() + model.matrix.cost_of(&merged) <= model.granularity.cutoff(best.value()) {
                model.repair(merged).map(|solution| cx.write(solution));
            }
            if !cx.spend(20 * model.row_count() + 100 * best.columns().len()) {
                break;
            }
        }
        Step::Sleep
    }
}

fn merge(matrix: &Matrix, first: &Selection, second: &Selection) -> Vec<u32> {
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
    use super::*;
    use crate::lists::Lists;

    #[test]
    fn takes_the_better_half_of_each() {
        let matrix = Matrix::new(2, vec![1.0, 5.0, 5.0, 1.0], Lists::of_sets(vec![vec![0], vec![1], vec![0], vec![1]]));
        assert_eq!(merge(&matrix, &Selection::new(vec![0, 1]), &Selection::new(vec![2, 3])), [0, 3]);
    }
}
