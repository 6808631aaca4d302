//! Beam search for partitions, on the whole of a short model and on neighbourhoods.

use ateam::{Agent, AgentKind, Context, Step};
use ateam_cover_model::toolkit::{Matrix, Part};
use ateam_cover_model::{CoverModel, Dual, Selection};
use rand::Rng;

use crate::agents::construct::kernels::beam::{Beam, MOST_ROWS};
use crate::agents::improve::kernels::neighbourhood::{Neighbourhood, Neighbourhoods};
use crate::agents::prove::kernels::simplex::Simplex;

/// A first partition is wanted soon. Each later beam through the whole model is twice as wide.
const FIRST_WIDTH: usize = 4;
/// About 200 MB of states.
const WIDEST: usize = 16_384;
/// Many neighbourhoods searched roughly gain more than a few searched well.
const NEIGHBOURHOOD_WIDTH: usize = 30;
/// The share of the rows that it frees at most. The last column may overshoot, so this leaves room.
const FREED_SHARE: f64 = 0.85;
/// With fewer rows, a neighbourhood is too small to hold anything better.
const LEAST_ROWS: usize = 20;
/// The dual simplex method may cycle. Any multipliers will do after this many pivots for each row.
const PIVOTS_PER_ROW: usize = 30;

pub(super) fn kind() -> AgentKind {
    let summary = "Builds many partial partitions side by side, and keeps the most promising";
    let build = |_: &CoverModel, _: &_| Beams {
        width: FIRST_WIDTH,
        neighbourhoods: Neighbourhoods::new(LEAST_ROWS),
        whole_duals: None,
        lead: 0,
        search: None,
    };
    let kind = AgentKind::define("beam", summary, build).only_for(&["partition"]);
    kind.may_read::<Selection>().may_read::<Dual>().writes::<Selection>().into()
}

/// Reads partitions, and writes better ones. It suits long columns, of which few fit together.
struct Beams {
    width: usize,
    neighbourhoods: Neighbourhoods,
    whole_duals: Option<Vec<f64>>,
    /// How much more work the whole model has had than the neighbourhoods. They get the same.
    lead: i64,
    search: Option<Search>,
}

struct Search {
    /// `None` is the whole model.
    around: Option<Neighbourhood>,
    stage: Stage,
}

enum Stage {
    /// A beam needs the LP's exact duals: with approximate ones, its estimates mislead.
    /// An LP that passes the second value has no solution.
    Pricing(Box<Simplex>, f64),
    Searching(Beam),
}

impl Agent<CoverModel> for Beams {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        loop {
            let Some(mut search) = self.search.take().or_else(|| self.begin(model, cx)) else { return Step::Sleep };
            let work = self.advance(&mut search, model, cx);
            if let Some(work) = work {
                self.lead += if search.around.is_some() { -(work as i64) } else { work as i64 };
                self.search = Some(search);
            }
            if !cx.spend(work.unwrap_or(1000)) {
                return Step::Continue;
            }
        }
    }
}

impl Beams {
    fn begin(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Option<Search> {
        let whole_is_open = model.row_count() <= MOST_ROWS && self.width <= WIDEST;
        if whole_is_open && (self.lead <= 0 || cx.incumbent().is_infinite()) {
            let stage = match &self.whole_duals {
                Some(duals) => {
                    Stage::Searching(Beam::new(model.matrix(), duals, cx.cutoff() - model.offset(), self.width))
                }
                None => Stage::pricing(model.matrix()),
            };
            return Some(Search { around: None, stage });
        }
        let most = (FREED_SHARE * MOST_ROWS.min(model.row_count()) as f64) as usize;
        self.neighbourhoods.resize(cx.rng().random_range(most / 2..=most).max(LEAST_ROWS));
        let around = self.neighbourhoods.draw(model, cx)?;
        self.lead -= 10 * model.column_count() as i64;
        Some(Search { stage: Stage::pricing(&around.part.matrix), around: Some(around) })
    }

    /// Returns the work done; `None` once the search is over.
    fn advance(&mut self, search: &mut Search, model: &CoverModel, cx: &mut Context<CoverModel>) -> Option<usize> {
        let part: Option<&Part> = search.around.as_ref().map(|around| &around.part);
        let matrix = part.map_or(model.matrix(), |part| &part.matrix);
        match &mut search.stage {
            Stage::Pricing(..) if matrix.row_count() > MOST_ROWS => None,
            Stage::Pricing(simplex, dearest) => {
                let (cutoff, width) = match &search.around {
                    Some(around) => (model.granularity().cutoff(around.freed_cost), NEIGHBOURHOOD_WIDTH),
                    None => (cx.cutoff() - model.offset(), self.width),
                };
                if simplex.iterations < PIVOTS_PER_ROW * matrix.row_count()
                    && let Some(work) = simplex.iterate(matrix, cutoff.min(*dearest))
                {
                    return Some(work);
                }
                if part.is_none() {
                    self.whole_duals = Some(simplex.multipliers.clone());
                }
                search.stage = Stage::Searching(Beam::new(matrix, &simplex.multipliers, cutoff, width));
                Some(10 * matrix.size())
            }
            Stage::Searching(beam) => {
                let work = beam.advance();
                let solution = beam.take_solution().and_then(|columns| match &search.around {
                    Some(around) => around.completed(model, &around.part.lift(&columns)),
                    None => Some(Selection::new(columns)),
                });
                solution.map(|solution| cx.write(solution));
                if work.is_none() && part.is_none() {
                    self.width = if beam.was_cut { 2 * self.width } else { usize::MAX };
                }
                work
            }
        }
    }
}

impl Stage {
    fn pricing(matrix: &Matrix) -> Self {
        let simplex = Simplex::new(matrix, matrix.cheapest_shares(), Vec::new());
        Self::Pricing(Box::new(simplex), matrix.dearest_total().upper() + matrix.mean_cost())
    }
}
