//! Balas and Ng's cuts, with coefficients 0, 1 and 2.

use ateam::{Agent, AgentKind, Context, Param, Params, Step};
use ateam_cover_model::{CoverModel, Cut, Selection};
use ateam_search::sparse::positions;
use rand::seq::IndexedRandom;

use super::bellmore_ratliff::BATCH;

const ROWS: Param<usize> = Param::whole("rows", 3, 2..=1_000_000, "rows that each cut combines");

pub(super) fn kind() -> AgentKind {
    let build = |_: &CoverModel, params: &Params| BalasNg { batch: params.get(&BATCH), rows: params.get(&ROWS) };
    let kind = AgentKind::define("balas-ng", "Combines rows that a cover saturates into valid cuts", build)
        .only_for(crate::agents::COVER);
    kind.reads::<Selection>().writes::<Cut>().param(&BATCH).param(&ROWS).into()
}

/// Reads a cover, and writes cuts over rows that it covers just once. The rows are linked by
/// shared columns, as unrelated rows give a cut that their sum already implies.
struct BalasNg {
    batch: usize,
    rows: usize,
}

impl Agent<CoverModel> for BalasNg {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let Some(cover) = cx.read::<Selection>() else { return Step::Sleep };
        let counts = model.matrix().coverage(cover.columns());
        let saturated = positions(&counts, |&count| count == 1);
        for _ in 0..self.batch {
            let rng = cx.rng();
            let Some(&first) = saturated.choose(rng) else { break };
            let neighbours =
                std::iter::repeat_with(|| model.rows_of(*model.columns_of(first).choose(rng)?).choose(rng).copied());
            let linked =
                neighbours.take(20 * self.rows).flatten().filter(|&row| row != first && counts[row as usize] == 1);
            let rows = linked.take(self.rows - 1).chain([first]).collect();
            cx.write(Cut::balas_ng(rows));
            if !cx.spend(5 * model.column_count() + model.row_count()) {
                break;
            }
        }
        Step::Continue
    }
}
