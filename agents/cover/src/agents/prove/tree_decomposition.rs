//! Dynamic programming, for models that are nearly trees.

use ateam::{Agent, AgentKind, Context, Outlook, Step};
use ateam_cover_model::toolkit::is_wide;
use ateam_cover_model::{CoverModel, Selection};
use ateam_search::SafeSum;

use crate::agents::prove::kernels::elimination::{Elimination, MOST_VALUES, WIDEST};

/// A wide model with more columns is all but never narrow, and finding that out takes a while.
const FEW_COLUMNS: usize = 5000;

pub(super) fn kind() -> AgentKind {
    let summary = "Solves a model of low treewidth by dynamic programming";
    let kind = AgentKind::define("tree-decomposition", summary, |_, _| Tables(None));
    kind.writes::<Selection>().exact().into()
}

/// Reads nothing. It writes an optimum and claims its cost, or ends at once if the width is too great.
struct Tables(Option<Elimination>);

impl Agent<CoverModel> for Tables {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let matrix = model.matrix();
        if matrix.column_count() > FEW_COLUMNS && is_wide(matrix) {
            return cx.leave(format!(
                "there are {} sets for only {} elements",
                matrix.column_count(),
                matrix.row_count()
            ));
        } else if self.0.is_none() {
            self.0 = Elimination::new(matrix, model.has_equalities());
        }
        let Some(tables) = &mut self.0 else {
            return cx.leave(format!("treewidth above {WIDEST}, or tables of more than {MOST_VALUES} values"));
        };
        // Once the tables are known to fit, the proof is certain and near.
        cx.set_outlook(Outlook::Decisive);
        while let Some(work) = tables.advance(matrix) {
            if !cx.spend(work) {
                return Step::Continue;
            }
        }
        let Some((optimum, columns)) = tables.solution(matrix) else {
            cx.claim_bound(f64::INFINITY);
            return cx.leave("its search is complete");
        };
        cx.write(Selection::new(columns));
        // Rounding keeps order, so no solution's plain sum is less; and each is this near its exact sum.
        let magnitude = matrix.costs().iter().map(|cost| cost.abs()).sum();
        cx.claim_bound((model.constant() + SafeSum::rounded(optimum, matrix.column_count(), magnitude)).lower());
        cx.leave("its search is complete")
    }
}
