//! Iterated swap search.

use ateam::{Agent, AgentKind, Context, Param, Params, Step};
use rand::Rng;

use crate::kernels::swaps::Swaps;
use crate::kernels::table::Table;
use crate::{Levels, Plan, SitingModel};

const ROUNDING: Param<f64> =
    Param::real("rounding", 0.3, 0.0..=1.0, "how often it starts from the relaxation, and not from a plan");
/// A round has this many kicks for each open site at first, and each later round this much more, up to the most.
const FIRST_KICKS: f64 = 0.3;
const KICK_GROWTH: f64 = 1.5;
const MOST_KICKS: f64 = 10.0;
/// A round that is well behind the incumbent after its descent, by this share, gets no kicks.
const HOPELESS: f64 = 0.01;

pub(super) fn kind() -> AgentKind {
    let build =
        |_: &SitingModel, params: &Params| Swap { rounding: params.get(&ROUNDING), kicks: FIRST_KICKS, round: None };
    let kind =
        AgentKind::define("swap", "Swaps open sites for closed ones, and kicks a few at each local optimum", build);
    kind.may_read::<Plan>().may_read::<Levels>().writes::<Plan>().param(&ROUNDING).only_for(super::SUMS).into()
}

/// Reads a plan or the relaxation's levels, and writes the best plan of a round on a new sample of sites.
struct Swap {
    rounding: f64,
    kicks: f64,
    round: Option<Round>,
}

struct Round {
    search: Swaps,
    /// The cost before the present kick; `None` in the first descent.
    settled: Option<f64>,
    kicks_left: usize,
}

impl Agent<SitingModel> for Swap {
    fn step(&mut self, model: &SitingModel, cx: &mut Context<SitingModel>) -> Step {
        if model.has_capacities() {
            return cx.leave(super::WITH_CAPACITIES);
        }
        let Some(mut round) = self.round.take().or_else(|| self.begin(model, cx)) else { return Step::Continue };
        let search = &mut round.search;
        while cx.spend(std::mem::take(&mut search.work)) {
            if search.settle_one(model) {
                continue;
            }
            match round.settled {
                Some(before) if search.cost > before + search.noise() => search.undo(model),
                // The far swaps cost a pass over all sites, so they come only at the two ends.
                _ if (round.settled.is_none() || round.kicks_left == 0) && search.open_best(model) => continue,
                _ => {}
            }
            let cost = search.cost + model.siting().constant().nearest();
            let is_first = round.settled.replace(search.cost).is_none();
            if round.kicks_left == 0 || is_first && cost < cx.incumbent() {
                super::offer(model, cx, Plan::new(search.open_sites(), None));
            }
            if round.kicks_left == 0 || is_first && cost > cx.incumbent() + HOPELESS * cx.incumbent().abs() {
                return Step::Continue;
            }
            round.kicks_left -= 1;
            search.kick(model, cx.rng());
        }
        self.round = Some(round);
        Step::Continue
    }
}

impl Swap {
    fn begin(&mut self, model: &SitingModel, cx: &mut Context<SitingModel>) -> Option<Round> {
        let start = super::starting_plan(model, cx, self.rounding)?;
        let table = Table::around(model, start.open(), &super::favoured(cx), cx.rng());
        let kicks_left = if table.sites.is_empty() {
            0
        } else {
            (self.kicks * (1 + start.open().len()) as f64 * cx.rng().random_range(0.5..1.0)) as usize
        };
        self.kicks = (self.kicks * KICK_GROWTH).min(MOST_KICKS);
        Some(Round { search: Swaps::new(model, table, start.open()), settled: None, kicks_left })
    }
}
