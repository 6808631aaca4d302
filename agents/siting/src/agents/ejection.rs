//! Annealing with capacities, by ruin, recreate and ejection chains.

use ateam::{Agent, AgentKind, Context, Param, Params, Step};
use rand::Rng;

use crate::kernels::ejection::Ejection;
use crate::kernels::table::Table;
use crate::{Levels, Plan, SitingModel};

const HEAT: Param<f64> =
    Param::real("heat", 0.5, 0.0..=100.0, "the highest starting temperature, as a share of what a place costs");
/// A cooling ends at this share of its first temperature.
const LAST_HEAT: f64 = 0.03;
/// Moves for each place, at first and at most. Coolings lengthen as the quick gains are used up.
const FIRST_MOVES: f64 = 2.0;
const MOST_MOVES: f64 = 400.0;
const MOVE_GROWTH: f64 = 1.5;
/// Half the coolings start from the relaxation, which keeps the plans in memory diverse.
const ROUNDING_CHANCE: f64 = 0.5;
/// A move takes as long as copying the sites of this many places.
const PLACES_PER_MOVE: isize = 1000;
/// Where a check takes less work than this, about a step, a better plan is written at once.
const QUICK_CHECK: usize = 3_000_000;

pub(super) fn kind() -> AgentKind {
    let build =
        |_: &SitingModel, params: &Params| Annealer { heat: params.get(&HEAT), moves: FIRST_MOVES, cooling: None };
    let kind =
        AgentKind::define("ejection", "Moves places and sites within their capacities, by ejection chains", build);
    kind.may_read::<Plan>().may_read::<Levels>().writes::<Plan>().param(&HEAT).only_for(super::SUMS).into()
}

/// Reads a plan or the relaxation's levels, and writes the best plan of each cooling.
struct Annealer {
    heat: f64,
    moves: f64,
    cooling: Option<Cooling>,
}

struct Cooling {
    search: Ejection,
    temperature: f64,
    factor: f64,
    moves_left: usize,
    best_cost: f64,
    /// The best plan, until it is written.
    best: Option<Plan>,
}

impl Agent<SitingModel> for Annealer {
    fn step(&mut self, model: &SitingModel, cx: &mut Context<SitingModel>) -> Step {
        if !model.has_capacities() {
            return cx.leave("the sites have no capacities");
        }
        let Some(mut cooling) = self.cooling.take().or_else(|| self.begin(model, cx)) else { return Step::Continue };
        let search = &mut cooling.search;
        // Copying a plan costs as much as many moves, so on a large model not every gain is recorded.
        let mut moves_to_record = 0;
        while cooling.moves_left > 0 && cx.spend(std::mem::take(&mut search.work)) {
            cooling.moves_left -= 1;
            cooling.temperature *= cooling.factor;
            search.step(model, -cooling.temperature * cx.rng().random::<f64>().max(1e-12).ln(), cx.rng());
            moves_to_record -= 1;
            if search.cost < cooling.best_cost - 1e-9 * cooling.best_cost.abs().min(1e100)
                && (moves_to_record <= 0 || cooling.moves_left == 0)
            {
                (cooling.best_cost, cooling.best) = (search.cost, Some(search.plan(model)));
                moves_to_record = model.place_count() as isize / PLACES_PER_MOVE;
            }
        }
        let is_news = cooling.best_cost + model.siting().constant().nearest() <= cx.cutoff();
        if let Some(plan) =
            cooling.best.take_if(|_| cooling.moves_left == 0 || is_news && model.check_work() < QUICK_CHECK)
        {
            super::offer(model, cx, plan);
        }
        self.cooling = (cooling.moves_left > 0).then_some(cooling);
        Step::Continue
    }
}

impl Annealer {
    fn begin(&mut self, model: &SitingModel, cx: &mut Context<SitingModel>) -> Option<Cooling> {
        let start = super::starting_plan(model, cx, ROUNDING_CHANCE)?;
        let table = Table::around(model, start.open(), &super::favoured(cx), cx.rng());
        let search = Ejection::new(model, table, start.open(), start.served_by(), cx.rng());
        let moves_left = (self.moves * model.place_count() as f64) as usize;
        self.moves = (self.moves * MOVE_GROWTH).min(MOST_MOVES);
        let temperature = self.heat * search.typical_cost(model) * cx.rng().random_range(0.2..1.0);
        Some(Cooling {
            search,
            temperature,
            factor: LAST_HEAT.powf(1.0 / moves_left as f64),
            moves_left,
            best_cost: f64::INFINITY,
            best: None,
        })
    }
}
