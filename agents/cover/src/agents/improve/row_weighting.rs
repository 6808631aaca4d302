//! Row-weighting local search, on a core where the instance is wide.

use ateam::{Agent, AgentKind, Context, Outlook, Param, Params, Step};
use ateam_cover_model::toolkit::{Matrix, Part, core, is_wide};
use ateam_cover_model::{CoverModel, Dual, Selection};

use crate::agents::improve::kernels::weighting::{Moves, PATIENCE_PER_SUCCESS, Weighting};

const CORE: Param<usize> = Param::whole("core", 5, 1..=1000, "columns kept for each row of a wide instance");
/// The first round ends after this many passes' worth of work with no improvement.
const FIRST_PATIENCE: f64 = 200.0;
const PATIENCE_GROWTH: f64 = 1.3;
/// With many rows, weights must grow slowly, or the search never holds all its gains at once.
const ROWS_PER_UNIT_WEIGHT: usize = 50;

/// A write costs a pass over the rows and columns. This much search between two keeps them to a few
/// per cent of the time.
const PASSES_PER_WRITE: usize = 40;
/// Early in a round, when gains come fast and others have little to read, writes come this much sooner.
const EARLY_HASTE: usize = 200;
/// Costs are fine when the incumbent is this many least improvements: crew files are, and OR-Library's are not.
const FINE_COSTS: f64 = 5000.0;

/// Swaps raise one weight at a time, and flips all. Even so, some graphs need the weights to
/// start at 1, so rounds take these in turn.
const SWAP_WEIGHTS: [u32; 2] = [1, 10];

/// With this many rows, swaps fall slowly at first but end far lower than flips. So they get more
/// time for as long as they still fall, whether or not they lead.
const MANY_ROWS: usize = 10_000;

pub(super) fn kinds() -> [AgentKind; 2] {
    let kind = |name, summary, moves| {
        let build = move |_: &CoverModel, params: &Params| RowWeighting {
            moves,
            core: params.get(&CORE),
            patience: FIRST_PATIENCE,
            rounds: 0,
            round: None,
        };
        let kind = AgentKind::define(name, summary, build).only_for(crate::agents::COVER);
        kind.reads::<Selection>().may_read::<Dual>().writes::<Selection>().param(&CORE).into()
    };
    [
        kind("row-weighting", "Local search that makes neglected rows heavier", Moves::Flips),
        kind("swap-weighting", "Row weighting by whole swaps, for equal costs", Moves::Swaps),
    ]
}

/// Reads a cover, and a dual to choose its core by, and writes better covers. When it stalls it
/// reads another, and is more patient each time. The method is Gao, Yao, Weise and Li's.
struct RowWeighting {
    moves: Moves,
    core: usize,
    patience: f64,
    rounds: usize,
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

impl Agent<CoverModel> for RowWeighting {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        if self.moves == Moves::Swaps && self.rounds == 0 && !model.has_equal_costs() {
            return cx.leave("the costs are not all equal");
        }
        let Some(mut round) = self.round.take().or_else(|| self.begin(model, cx)) else { return Step::Sleep };
        let matrix = round.core.as_ref().map_or(model.matrix(), |core| &core.matrix);
        let cost_before = round.search.best_cost;
        let search = &mut round.search;
        search.run(matrix, model.granularity(), cx);
        if search.best_cost <= model.granularity().cutoff(cost_before) {
            round.improved_at = search.work;
        }

        let stalled = (search.work - round.improved_at) as f64
            > (self.patience * matrix.size() as f64).max(PATIENCE_PER_SUCCESS * round.improved_at as f64);
        let pass = (model.row_count() + matrix.column_count()).min(search.work / EARLY_HASTE);
        let write_is_due = search.work - round.written_at > PASSES_PER_WRITE * pass;
        if stalled || search.best_cost <= model.granularity().cutoff(round.written) && write_is_due {
            round.write(cx);
        }
        if stalled && round.core.is_some() {
            // Where costs vary widely, swaps seldom balance, and the Lagrangian agents do better.
            let lags = model.offset() + round.search.best_cost > cx.incumbent() || round.improved_at == 0;
            // Its share where costs are fine and it lags: enough to notice if it starts to win.
            cx.set_outlook(if lags && has_fine_costs(model, cx) { Outlook::Poor } else { Outlook::Fair });
        }
        if self.moves == Moves::Swaps {
            let is_descending = 2 * round.improved_at > round.search.work && model.row_count() > MANY_ROWS;
            cx.set_outlook(if is_descending { Outlook::Decisive } else { Outlook::Fair });
        }
        self.round = (!stalled).then_some(round);
        Step::Continue
    }
}

fn has_fine_costs(model: &CoverModel, cx: &Context<CoverModel>) -> bool {
    cx.incumbent() - model.offset() > FINE_COSTS * model.granularity().step()
}

impl RowWeighting {
    fn begin(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Option<Round> {
        let start = cx.read::<Selection>()?;
        let core = cx.read::<Dual>().filter(|_| is_wide(model.matrix())).map(|dual| {
            cx.spend(3 * model.matrix().size());
            core(model.matrix(), &dual.price(model).reduced_costs, self.core, start.columns())
        });
        let (matrix, cover): (&Matrix, _) = core
            .as_ref()
            .map_or((model.matrix(), start.columns().to_vec()), |core| (&core.matrix, core.lower(start.columns())));
        let weight = match self.moves {
            Moves::Swaps => SWAP_WEIGHTS[self.rounds % SWAP_WEIGHTS.len()],
            Moves::Flips if is_wide(model.matrix()) => 1,
            Moves::Flips => (model.row_count() / ROWS_PER_UNIT_WEIGHT).clamp(10, 1000) as u32,
        };
        let search = Weighting::new(matrix, self.moves, weight, &cover);
        self.rounds += 1;
        self.patience *= PATIENCE_GROWTH;
        Some(Round { written: search.best_cost, core, search, improved_at: 0, written_at: 0 })
    }
}

impl Round {
    fn write(&mut self, cx: &mut Context<CoverModel>) {
        let cover = self.search.best_cover();
        cx.write(Selection::new(self.core.as_ref().map_or_else(|| cover.clone(), |core| core.lift(&cover))));
        (self.written, self.written_at) = (self.search.best_cost, self.search.work);
    }
}
