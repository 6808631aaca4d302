//! Row-weighting local search, on a core where the instance is wide.

use ateam::{Agent, AgentKind, Context, Param, Params, Step};

use crate::kernels::core::{core, is_wide};
use crate::kernels::knob;
use crate::kernels::weighting::Weighting;
use crate::matrix::Part;
use crate::{CoverModel, Dual, Selection};

const CORE: Param<usize> = Param::whole("core", 5, 1..=1000, "columns kept for each row of a wide instance");
/// The first round ends after this many passes' worth of work with no improvement.
const FIRST_PATIENCE: f64 = 200.0;
const MOVES_PER_CHECK: usize = 32;

pub(super) fn kind() -> AgentKind {
    let build = |_: &CoverModel, params: &Params| RowWeighting {
        core: knob("CORE", params.get(&CORE) as f64) as usize,
        patience: FIRST_PATIENCE,
        round: None,
    };
    let kind = AgentKind::define("row-weighting", "Local search that makes neglected rows heavier", build)
        .only_for(super::COVER);
    kind.reads::<Selection>().may_read::<Dual>().writes::<Selection>().param(&CORE).into()
}

/// Reads a cover, and a dual to choose its core by, and writes better covers. It starts afresh
/// when it stalls, and is more patient each time. The method is Gao, Yao, Weise and Li's.
struct RowWeighting {
    core: usize,
    patience: f64,
    round: Option<Round>,
}

struct Round {
    /// `None` is the whole model.
    core: Option<Part>,
    search: Weighting,
    written: f64,
    /// The search's work when it last improved, and when it last wrote.
    improved_at: usize,
    written_at: usize,
}

impl RowWeighting {
    fn begin(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Option<Round> {
        let start = cx.read::<Selection>()?;
        let dual = cx.read::<Dual>();
        let core = dual.as_ref().filter(|_| is_wide(&model.matrix)).map(|dual| {
            cx.spend(3 * model.matrix.size());
            core(&model.matrix, &dual.price(model).reduced_costs, self.core, start.columns())
        });
        let matrix = core.as_ref().map_or(&model.matrix, |core| &core.matrix);
        let cover = core.as_ref().map_or(start.columns().to_vec(), |core| core.lower(start.columns()));
        let w0 = knob("W0", 1.0);
        let wd = knob("WD", 0.0);
        let mean = dual.as_ref().map_or(1.0, |d| d.multipliers().iter().sum::<f64>() / model.row_count() as f64);
        let weights = (0..model.row_count())
            .map(|row| (w0 + wd * dual.as_ref().map_or(0.0, |d| d.multipliers()[row] / mean)) as u32);
        let search = Weighting::new(matrix, weights, &cover);
        self.patience *= knob("GROW", 1.3);
        Some(Round { written: search.best_cost, core, search, improved_at: 0, written_at: 0 })
    }
}

impl Agent<CoverModel> for RowWeighting {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let Some(mut round) = self.round.take().or_else(|| self.begin(model, cx)) else { return Step::Sleep };
        let matrix = round.core.as_ref().map_or(&model.matrix, |core| &core.matrix);
        let search = &mut round.search;
        let cost_before = search.best_cost;
        loop {
            let work_before = search.work;
            (0..MOVES_PER_CHECK).for_each(|_| search.step(matrix, cx.rng(), |best| model.granularity.cutoff(best)));
            if !cx.spend(1 + search.work - work_before) {
                break;
            }
        }
        if search.best_cost <= model.granularity.cutoff(cost_before) {
            round.improved_at = search.work;
        }

        let stalled = (search.work - round.improved_at) as f64
            > (self.patience * matrix.size() as f64).max(knob("HOLD", 3.0) * round.improved_at as f64);
        // A write costs a pass over the rows, which on a large instance is worth many steps.
        let write_is_due =
            search.work - round.written_at > 40 * (model.row_count() + matrix.column_count()).min(search.work / 200);
        if stalled || search.best_cost <= model.granularity.cutoff(round.written) && write_is_due {
            let cover = search.best_cover();
            cx.write(Selection::new(round.core.as_ref().map_or_else(|| cover.clone(), |core| core.lift(&cover))));
            (round.written, round.written_at) = (search.best_cost, search.work);
        }
        self.round = (!stalled).then_some(round);
        Step::Continue
    }
}
