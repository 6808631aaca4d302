//! Improves a large cover one region at a time, with each copy in another region.

use ateam::{Agent, AgentKind, Context, Param, Params, Step};
use ateam_cover_model::{CoverModel, Selection};
use parking_lot::Mutex;

use crate::agents::improve::kernels::merge::merge;
use crate::agents::improve::kernels::shared_cover::{Region, SharedCover};
use crate::agents::improve::kernels::weighting::{Moves, Weighting};
use crate::agents::prove::kernels::max_sat::{MaxSat, Progress};

const METHOD: Param<&str> = Param::choice("method", &["exact", "weighting"], "how each region is solved");
/// Regions start at a size that MaxSAT settles in milliseconds, and adapt from there.
const FIRST_COLUMNS: f64 = 200.0;
const LEAST_COLUMNS: f64 = 20.0;
/// An exact solve gives up after this much work, about 30 ms.
const EXACT_WORK: usize = 30_000_000;
/// Large enough that a region's border, where nothing can move, is a small part of it.
const WEIGHTING_COLUMNS: usize = 2000;
const FIRST_WEIGHT: u32 = 30;
/// A local search ends after this many passes' worth of work with no gain.
const PATIENCE: usize = 100;
/// A write costs a few passes over the matrix, so this many pass between two.
const PASSES_PER_WRITE: usize = 40;
/// Where more of a region's rows reach outside it, the instance has no regions to speak of.
const WIDEST_BORDER: f64 = 0.3;
const MOST_WIDE_BORDERS: usize = 20;

pub(super) fn kind() -> AgentKind {
    let build = |_: &CoverModel, params: &Params| Regions {
        is_exact: params.get(&METHOD) == "exact",
        columns: FIRST_COLUMNS,
        wide_borders: 0,
    };
    let kind = AgentKind::define("regions", "Improves separate regions of one large cover at once", build);
    kind.only_for(crate::agents::COVER).reads::<Selection>().writes::<Selection>().param(&METHOD).into()
}

/// Its copies mend one cover of equal costs together, and fold in each better one that others find.
struct Regions {
    is_exact: bool,
    columns: f64,
    /// How many regions in a row had too wide a border.
    wide_borders: usize,
}

/// What the copies share.
struct Shared {
    shared_cover: SharedCover,
    /// The best objective that it has read or written.
    known: f64,
    unwritten_work: usize,
}

impl Agent<CoverModel> for Regions {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        if !model.has_equal_costs() {
            return cx.leave("the costs are not all equal");
        }
        let shared = cx.shared::<Mutex<Option<Shared>>>();
        while self.wide_borders < MOST_WIDE_BORDERS {
            let columns = if self.is_exact { self.columns as usize } else { WEIGHTING_COLUMNS };
            let Some(region) = Shared::renewed(&mut shared.lock(), model, cx)
                .map(|shared| shared.shared_cover.region(model.matrix(), columns, cx.rng()))
            else {
                return Step::Sleep;
            };
            self.wide_borders = if region.border > WIDEST_BORDER { self.wide_borders + 1 } else { 0 };
            let (patch, work) =
                if self.is_exact { self.solve(&region, cx.rng()) } else { search(model, &region, cx.rng()) };
            if let Some(shared) = &mut *shared.lock() {
                shared.shared_cover.apply(model.matrix(), &region, &patch);
                shared.write_if_due(model, work, cx);
            }
            if !cx.spend(work) {
                return Step::Continue;
            }
        }
        cx.leave(format!("{MOST_WIDE_BORDERS} regions in a row were too entangled with the rest"))
    }
}

impl Regions {
    /// The region's best columns, or its present ones if that takes too long; and the work done.
    fn solve(&mut self, region: &Region, rng: &mut ateam::Rng) -> (Vec<u32>, usize) {
        let matrix = &region.part.matrix;
        let mut search = MaxSat::new(matrix, &vec![1; matrix.column_count()], None);
        let loading = 100 * matrix.size() + 1000;
        while search.work() < EXACT_WORK {
            // Another optimum is welcome too, as it gives the neighbouring regions a new border.
            if let Progress::Optimal(cover) = search.advance(u64::MAX, rng) {
                self.columns = (1.05 * self.columns).min(2.0 * matrix.column_count() as f64).max(LEAST_COLUMNS);
                return (cover, loading + search.work());
            }
        }
        self.columns = (0.75 * self.columns).max(LEAST_COLUMNS);
        (region.chosen.clone(), loading + search.work())
    }
}

/// Row weighting until it stalls, and a little longer to end on another cover that is as good.
fn search(model: &CoverModel, region: &Region, rng: &mut ateam::Rng) -> (Vec<u32>, usize) {
    let matrix = &region.part.matrix;
    let mut search = Weighting::new(matrix, Moves::Flips, FIRST_WEIGHT, &region.chosen);
    let patience = PATIENCE * matrix.size();
    let mut improved_at = 0;
    while search.work < improved_at + 2 * patience {
        let before = search.best_cost;
        search.step(matrix, model.granularity(), rng);
        search.work += 1;
        if search.best_cost < before {
            improved_at = search.work;
        } else if search.work > improved_at + patience
            && let Some(cover) = search.equal_cover(matrix)
        {
            return (cover, search.work);
        }
    }
    (search.best_cover(), search.work + 1000)
}

impl Shared {
    /// Starts from the team's best cover, or takes the better parts of one that is new.
    fn renewed<'a>(
        shared: &'a mut Option<Self>,
        model: &CoverModel,
        cx: &mut Context<CoverModel>,
    ) -> Option<&'a mut Self> {
        let is_due =
            |own: &Self| cx.incumbent() < own.known && own.unwritten_work > PASSES_PER_WRITE * model.matrix().size();
        if shared.as_ref().is_none_or(is_due) {
            let best = cx.best::<Selection>()?;
            let cover = match shared {
                Some(own) => merge(model.matrix(), &Selection::new(own.shared_cover.cover()), &best),
                None => best.columns().to_vec(),
            };
            let mut renewed =
                Self { shared_cover: SharedCover::new(model.matrix(), &cover), known: best.value(), unwritten_work: 0 };
            renewed.write_if_better(model, cx);
            *shared = Some(renewed);
        }
        shared.as_mut()
    }

    fn write_if_due(&mut self, model: &CoverModel, work: usize, cx: &mut Context<CoverModel>) {
        self.unwritten_work += work;
        if self.unwritten_work > PASSES_PER_WRITE * model.matrix().size() && cx.incumbent() >= self.known {
            self.write_if_better(model, cx);
        }
    }

    fn write_if_better(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) {
        let objective = model.offset() + self.shared_cover.cost;
        if objective <= model.granularity().cutoff(self.known) {
            (self.known, self.unwritten_work) = (objective, 0);
            cx.write(Selection::new(self.shared_cover.cover()));
        }
    }
}
