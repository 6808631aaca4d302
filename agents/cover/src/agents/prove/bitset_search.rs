//! Branching on bitsets, for small or dense covers of equal costs.

use std::sync::{Arc, OnceLock};

use ateam::{Agent, AgentKind, Context, Step};
use ateam_cover_model::{CoverModel, Selection};

use crate::agents::prove::kernels::deepening::{self, Scale};
use crate::agents::prove::kernels::hitting::{BitMatrix, Hitting};

/// A node reads every cell as a bit. With more cells, it is no quicker than a Lagrangian node, and far weaker.
const MOST_CELLS: usize = 16_000_000;
/// Its bounds are too weak for a search deeper than this.
const DEEPEST: f64 = 100.0;

pub(super) fn kind() -> AgentKind {
    let summary = "Proves small covers of equal costs optimal, by branching on bitsets";
    let kind = AgentKind::define("bitset-search", summary, |_, _| BitsetSearch(None));
    kind.only_for(crate::agents::COVER).writes::<Selection>().exact().into()
}

/// Refutes ever larger numbers of columns, and claims each as a bound. Its copies search together.
struct BitsetSearch(Option<Hitting>);

impl Agent<CoverModel> for BitsetSearch {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let search = match &mut self.0 {
            Some(search) => search,
            None if !model.has_equal_costs() || model.row_count() * model.column_count() > MOST_CELLS => {
                return cx.leave(format!("the costs are not all equal, or sets times elements is above {MOST_CELLS}"));
            }
            None if cx.bound() - model.offset() > DEEPEST * model.cost(0) => {
                return cx.leave(format!("a cover needs more than {DEEPEST} sets"));
            }
            empty => {
                let shared = cx.shared::<OnceLock<Arc<BitMatrix>>>();
                empty.insert(Hitting::new(shared.get_or_init(|| Arc::new(BitMatrix::new(model.matrix()))).clone()))
            }
        };
        let scale = Scale { base: model.constant(), unit: model.cost(0), counts: (0, model.column_count() as i64) };
        deepening::step(search, scale, Selection::new, cx)
    }
}
