//! Subgradient optimisation of the Lagrangian bound.

use ateam::{Agent, AgentKind, Context, Outlook, Param, Params, Step};
use ateam_cover_model::toolkit::{Ascent, CUTS, PricedAscent, Relaxation};
use ateam_cover_model::{CoverModel, Cut, Dual};
use ateam_search::ascent::Pace;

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
    let build = |_: &CoverModel, params: &Params| Subgradient {
        cuts: params.get(&CUTS),
        iterations: params.get(&ITERATIONS),
        climb: None,
        fruitless: 0,
    };
    let kind = AgentKind::define("subgradient", "Raises the Lagrangian bound on a priced core", build);
    kind.may_read::<Dual>().may_read::<Cut>().writes::<Dual>().param(&ITERATIONS).param(&CUTS).into()
}

/// Reads a dual and some cuts, climbs from there by the volume algorithm, and writes duals.
struct Subgradient {
    cuts: usize,
    iterations: usize,
    climb: Option<Climb>,
    fruitless: usize,
}

/// One ascent from a dual in memory, or from nothing.
pub(crate) struct Climb {
    relaxation: Relaxation,
    pub priced: PricedAscent,
    first_bound: f64,
    written: f64,
}

impl Climb {
    pub fn begin(model: &CoverModel, cx: &mut Context<CoverModel>, cuts: usize) -> Self {
        let start =
            cx.read::<Dual>().map_or_else(|| Dual::new(model.matrix().cheapest_shares()).into(), |dual| dual.shared());
        let (relaxation, multipliers) = Relaxation::draw(model, cx, Some(&start), cuts);
        let ascent =
            Ascent::with_demands(relaxation.demands.clone(), multipliers, model.has_equalities(), Pace::STEADY);
        let priced = PricedAscent::new(relaxation.matrix(model), ascent);
        cx.spend(3 * model.matrix().size());
        Self { first_bound: priced.bound, written: f64::NEG_INFINITY, relaxation, priced }
    }

    /// One iteration. Returns whether the step may go on.
    pub fn iterate(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> bool {
        cx.spend(self.priced.iterate(self.relaxation.matrix(model), cx.incumbent() - model.offset()))
    }

    pub fn is_over(&self, iterations: usize) -> bool {
        self.priced.ascent.has_converged() || self.priced.ascent.iterations >= iterations
    }

    pub fn write_if_better(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) {
        if self.priced.bound > self.written {
            self.written = self.priced.bound;
            cx.write(self.relaxation.dual(&self.priced.best));
            cx.spend(model.matrix().size());
        }
    }

    pub fn finish(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) {
        cx.spend(self.priced.price(self.relaxation.matrix(model)));
        self.write_if_better(model, cx);
    }
}

impl Agent<CoverModel> for Subgradient {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        if self.fruitless >= FRUITLESS_ASCENTS && self.climb.is_none() && cx.read::<Cut>().is_none() {
            return Step::Sleep;
        }
        let climb = self.climb.get_or_insert_with(|| Climb::begin(model, cx, self.cuts));
        while !climb.is_over(self.iterations) && climb.iterate(model, cx) {}
        if !climb.is_over(self.iterations) {
            // Other agents depend on good duals only where the bound says something about the optimum.
            // With equal costs they hardly steer a local search.
            let is_far = cx.incumbent() - cx.bound() > WEAK_GAP * cx.incumbent().abs();
            let weak = (is_far || model.has_equal_costs()) && climb.priced.ascent.iterations > FAIR_TRIAL;
            // Cores and fixing wait on the first good dual, so the first climb leads the team.
            cx.set_outlook(if weak || self.fruitless > 0 { Outlook::Poor } else { Outlook::Good });
            climb.write_if_better(model, cx);
            return Step::Continue;
        }
        climb.finish(model, cx);
        let gained = climb.priced.bound - climb.first_bound > LEAST_GAIN * climb.first_bound.abs();
        self.fruitless += usize::from(!gained || cx.best::<Dual>().is_none());
        self.climb = None;
        Step::Continue
    }
}
