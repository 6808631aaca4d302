//! Subgradient optimisation of the Lagrangian bound.

use ateam::{AgentKind, Context, Outlook, Param, Params, Step};
use ateam_cover_model::toolkit::{CUTS, MatrixOracle, PricedAscent, Relaxation};
use ateam_cover_model::{CoverModel, Cut, Dual};
use ateam_search::ascent::{Climb, History, Pace, Subgradient};

const ITERATIONS: Param<usize> =
    Param::whole("iterations", 3000, 1..=1_000_000_000, "the most iterations from each start");
/// With no cuts to try, it sleeps after this many ascents that gained nothing.
const FRUITLESS_ASCENTS: usize = 2;

/// A gain below this share of the bound is no gain.
const LEAST_GAIN: f64 = 1e-4;
/// A bound that is still this far off after this many iterations will never guide anyone.
const WEAK_GAP: f64 = 0.2;
const FAIR_TRIAL: usize = 300;

pub(super) fn kind() -> AgentKind {
    let summary = "Raises the Lagrangian bound on a priced core";
    let kind = AgentKind::define("subgradient", summary, Subgradient::<CoreClimb>::build);
    kind.may_read::<Dual>().may_read::<Cut>().writes::<Dual>().param(&ITERATIONS).param(&CUTS).into()
}

/// Reads a dual and some cuts, climbs from there, and writes duals.
pub(crate) struct CoreClimb {
    relaxation: Relaxation,
    pub priced: PricedAscent,
    most_iterations: usize,
    first_bound: f64,
    written: f64,
}

impl CoreClimb {
    pub fn new(model: &CoverModel, cx: &mut Context<CoverModel>, cuts: usize, most_iterations: usize) -> Self {
        let start =
            cx.read::<Dual>().map_or_else(|| Dual::new(model.matrix().cheapest_shares()).into(), |dual| dual.shared());
        let (relaxation, multipliers) = Relaxation::draw(model, cx, Some(&start), cuts);
        let ascent =
            MatrixOracle::ascent_with(relaxation.demands.clone(), multipliers, model.has_equalities(), Pace::STEADY);
        let priced = PricedAscent::new(relaxation.matrix(model), ascent);
        cx.spend(3 * model.matrix().size());
        Self { first_bound: priced.bound, written: f64::NEG_INFINITY, most_iterations, relaxation, priced }
    }
}

impl Climb<CoverModel> for CoreClimb {
    /// New cuts may come at any time, so it only ever sleeps.
    const FRUITLESS_ASCENTS: usize = usize::MAX;

    fn begin(
        model: &CoverModel,
        cx: &mut Context<CoverModel>,
        params: &Params,
        history: History,
    ) -> Result<Self, Step> {
        if history.fruitless >= FRUITLESS_ASCENTS && cx.read::<Cut>().is_none() {
            return Err(Step::Sleep);
        }
        Ok(Self::new(model, cx, params.get(&CUTS), params.get(&ITERATIONS)))
    }

    fn iterate(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> usize {
        self.priced.iterate(self.relaxation.matrix(model), cx.incumbent() - model.offset())
    }

    fn is_over(&self, _: &CoverModel, _: &Context<CoverModel>) -> bool {
        self.priced.ascent.has_converged() || self.priced.ascent.iterations >= self.most_iterations
    }

    fn write(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>, is_over: bool) {
        if is_over {
            cx.spend(self.priced.price(self.relaxation.matrix(model)));
        }
        if self.priced.bound > self.written {
            self.written = self.priced.bound;
            cx.write(self.relaxation.dual(&self.priced.best));
            cx.spend(model.matrix().size());
        }
    }

    fn outlook(&self, model: &CoverModel, cx: &mut Context<CoverModel>, history: History) -> Outlook {
        // Other agents depend on good duals only where the bound says something about the optimum.
        // With equal costs they hardly steer a local search.
        let is_far = cx.incumbent() - cx.bound() > WEAK_GAP * cx.incumbent().abs();
        let is_weak = (is_far || model.has_equal_costs()) && self.priced.ascent.iterations > FAIR_TRIAL;
        // Cores and fixing wait on the first good dual, so the first climb leads the team.
        if is_weak || history.fruitless > 0 { Outlook::Poor } else { Outlook::Good }
    }

    fn has_gained(&self, cx: &mut Context<CoverModel>, _: f64) -> bool {
        self.priced.bound - self.first_bound > LEAST_GAIN * self.first_bound.abs() && cx.best::<Dual>().is_some()
    }
}
