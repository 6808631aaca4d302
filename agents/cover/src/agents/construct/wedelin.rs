//! Wedelin's heuristic, on the whole model and on large neighbourhoods.

use ateam::{Agent, AgentKind, Context, Step};
use ateam_cover_model::{CoverModel, Dual, Selection};
use rand::Rng;

use crate::agents::construct::kernels::in_the_middle::{GREATEST_PUSH, InTheMiddle, QUICK_RATE, Temper};
use crate::agents::improve::kernels::neighbourhood::{Neighbourhood, Neighbourhoods};

/// Slower rounds find better partitions, so each round on the whole model is this much slower.
const SLOWING: f32 = 0.6;
const LEAST_RATE: f32 = 0.00002;
/// The share of the rows that a neighbourhood frees. In a smaller one, few other columns fit.
const FREED_SHARE: std::ops::Range<f64> = 0.4..0.8;
/// The whole model gets this much work for each unit that neighbourhoods get.
const WHOLE_SHARE: f64 = 0.15;
/// A part that is dearer by less than this factor is still written, as a new place to search from.
const TOLERATED: f64 = 1.05;

pub(super) fn kind() -> AgentKind {
    let summary = "Pushes reduced costs apart until their signs give a partition";
    let build = |_: &CoverModel, _: &_| Wedelin {
        rate: QUICK_RATE,
        neighbourhoods: Neighbourhoods::new(0),
        lead: 0.0,
        round: None,
    };
    let kind = AgentKind::define("wedelin", summary, build).only_for(&["partition"]);
    kind.may_read::<Selection>().may_read::<Dual>().writes::<Selection>().into()
}

/// Reads a dual to start from, and partitions to improve. It needs no search tree, so it finds
/// partitions where the LP is too slow or too weak to guide one.
struct Wedelin {
    rate: f32,
    neighbourhoods: Neighbourhoods,
    /// How much more work the whole model has had than its share.
    lead: f64,
    round: Option<Round>,
}

struct Round {
    /// `None` is the whole model.
    around: Option<Neighbourhood>,
    search: InTheMiddle,
    push: f32,
    rate: f32,
}

impl Agent<CoverModel> for Wedelin {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        loop {
            let mut round = self.round.take().unwrap_or_else(|| self.begin(model, cx));
            let matrix = round.around.as_ref().map_or(model.matrix(), |around| &around.part.matrix);
            let work = round.search.sweep(matrix, round.push, cx.rng());
            self.lead += work as f64 * if round.around.is_some() { -WHOLE_SHARE } else { 1.0 };
            round.push += round.rate;
            if let Some(columns) = round.search.partition(matrix) {
                let solution = match &round.around {
                    Some(around) if matrix.cost_of(&columns) >= around.freed_cost * TOLERATED => None,
                    Some(around) => around.completed(model, &around.part.lift(&columns)),
                    None => Some(Selection::new(columns)),
                };
                solution.map(|solution| cx.write(solution));
            } else if round.push < GREATEST_PUSH {
                self.round = Some(round);
            }
            if !cx.spend(work) {
                return Step::Continue;
            }
        }
    }
}

impl Wedelin {
    fn begin(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Round {
        let temper = Temper::random(cx.rng());
        let share = cx.rng().random_range(FREED_SHARE);
        self.neighbourhoods.resize(1 + (share * model.row_count() as f64) as usize);
        if self.lead > 0.0
            && let Some(around) = self.neighbourhoods.draw(model, cx)
        {
            let search = InTheMiddle::new(&around.part.matrix, &around.multipliers, temper);
            return Round { around: Some(around), search, push: 0.0, rate: QUICK_RATE };
        }
        let multipliers =
            cx.read::<Dual>().map_or_else(|| model.matrix().cheapest_shares(), |dual| dual.multipliers().to_vec());
        let rate = self.rate;
        self.rate = (SLOWING * rate).max(LEAST_RATE);
        Round { around: None, search: InTheMiddle::new(model.matrix(), &multipliers, temper), push: 0.0, rate }
    }
}
