//! The agent that raises the Lagrangian bound.

use std::sync::Arc;

use ateam::{Agent, AgentKind, Context, Outlook, Param, Params, Step};
use ateam_search::ascent::Pace;

use crate::ascent::ascend;
use crate::relaxation::Relaxation;
use crate::separation::Separator;
use crate::{Cut, Dual, Fractional, TreeModel};

const ITERATIONS: Param<usize> =
    Param::whole("iterations", 30, 1..=100_000, "subgradient iterations between two searches for cuts");
const METHOD: Param<&str> = Param::choice(
    "method",
    &["auto", "volume", "drift"],
    "how multipliers move: all by one step size, or each at its own pace, which `auto` takes on large graphs",
);
/// From this many commodities on, drifting gives the better bound after a few seconds.
const LEAST_TO_DRIFT: usize = 300;
/// Small violations are noise while there are many large ones, so the tolerance moves within
/// these limits to keep about `CUTS_PER_NODE` new cuts a round.
const TOLERANCES: (f64, f64) = (0.03, 0.5);
const CUTS_PER_NODE: f64 = 0.1;
/// Each round revives the pace to this. Its step shrinks whenever a pricing shows no gain.
const REVIVED: Pace = Pace { step: 0.01, blend: 0.02, ..Pace::STEADY };
const CONVERGED_STEP: f64 = 1e-3;
/// Dual ascent ends at a corner where every short step loses, so the climb starts just inside it.
const BACK_FROM_CORNER: f64 = 0.97;
/// Pricing the whole program waits for this many times its own work.
const WORK_PER_PRICING: usize = 4;
/// A core whose bound is off by more than this share is enlarged and priced again at once.
const MOST_CORE_ERROR: f64 = 0.005;

/// Below this gap, more of what is left lies in the tree than in the bound.
const WIDE_GAP: f64 = 0.08;
/// Steps are sized by the gap, held within these shares of the bound: a poor incumbent would make
/// them wild, and a nearly closed gap would stall them.
const LEAST_GAP: f64 = 0.002;
const MOST_GAP: f64 = 0.1;

pub(crate) fn kind<M: TreeModel>() -> AgentKind {
    let build = |_: &M, params: &Params| Lagrangian {
        iterations: params.get(&ITERATIONS),
        method: params.get(&METHOD),
        climb: None,
    };
    let kind = AgentKind::define("subgradient", "Raises the Lagrangian bound, adding cuts as it goes", build);
    kind.may_read::<Dual>()
        .may_read::<Cut>()
        .writes::<Dual>()
        .writes::<Cut>()
        .writes::<Fractional>()
        .param(&ITERATIONS)
        .param(&METHOD)
        .into()
}

/// Starts from the best dual, or by dual ascent, and takes violated cuts from memory as well as
/// its own. Writes duals, cuts, and its estimate of the LP solution.
struct Lagrangian {
    iterations: usize,
    method: &'static str,
    climb: Option<Climb>,
}

struct Climb {
    relaxation: Relaxation,
    bound: f64,
    /// What sizes the steps while the bound is near zero.
    least_scale: f64,
    /// Iterations and work in this round.
    round: (usize, usize),
    work_to_pricing: usize,
    least_step: f64,
    tolerance: f64,
    next_commodity: usize,
    last_cut_read: u64,
}

impl<M: TreeModel> Agent<M> for Lagrangian {
    fn step(&mut self, model: &M, cx: &mut Context<M>) -> Step {
        let climb = self.climb.get_or_insert_with(|| Climb::begin(model, self.method, cx));
        // The bound and the estimate that others round come from here, so it leads until it has converged.
        // On a large graph it needs thousands of slow iterations, and nearly a whole thread for them.
        cx.set_outlook(match climb.relaxation.multipliers.volume() {
            _ if climb.least_step <= CONVERGED_STEP => Outlook::Poor,
            Some(_) => Outlook::Good,
            None if cx.incumbent() - climb.bound > WIDE_GAP * climb.bound.abs() => Outlook::Decisive,
            None => Outlook::Good,
        });
        while climb.bound <= model.ceiling() {
            let reached = climb.relaxation.reached.max(climb.bound);
            let scale = reached.abs().max(climb.least_scale).min(model.ceiling());
            let mut work =
                climb.relaxation.iterate((cx.incumbent() - reached).clamp(LEAST_GAP * scale, MOST_GAP * scale));
            climb.round = (climb.round.0 + 1, climb.round.1 + work);
            if climb.round.0 >= self.iterations {
                work += climb.end_round(model, cx);
            }
            if !cx.spend(work) {
                return Step::Continue;
            }
        }
        cx.leave("its bound rules out every tree")
    }
}

impl Climb {
    fn begin<M: TreeModel>(model: &M, method: &str, cx: &mut Context<M>) -> Self {
        let drifts = method == "drift" || method == "auto" && model.program().demands.len() >= LEAST_TO_DRIFT;
        let start = cx.best::<Dual>().map(|dual| dual.shared()).unwrap_or_else(|| {
            let (mut dual, work) = ascend(model.program());
            cx.spend(work);
            if !model.program().terminals.is_empty() {
                cx.write(dual.clone());
                dual.scale(BACK_FROM_CORNER);
            }
            Arc::new(dual)
        });
        let mut climb = Self {
            relaxation: Relaxation::new(model.program(), &start, drifts),
            bound: f64::NEG_INFINITY,
            least_scale: model.floor().abs().max(0.01 * model.ceiling() / model.program().entering.len() as f64),
            round: (0, 0),
            work_to_pricing: 0,
            least_step: REVIVED.step,
            tolerance: TOLERANCES.1,
            next_commodity: 0,
            last_cut_read: 0,
        };
        climb.price(model, cx);
        climb
    }

    /// Returns the work done.
    fn end_round<M: TreeModel>(&mut self, model: &M, cx: &mut Context<M>) -> usize {
        let mut work = self.add_cuts(cx) + self.relaxation.tidy();
        if let Some(volume) = self.relaxation.multipliers.volume() {
            let pace = volume.pace();
            volume.set_pace(Pace {
                step: pace.step.max(self.least_step),
                blend: pace.blend.max(REVIVED.blend),
                ..pace
            });
        }
        self.work_to_pricing = self.work_to_pricing.saturating_sub(work + std::mem::take(&mut self.round).1);
        if self.work_to_pricing == 0 {
            cx.write(Fractional::of(&self.relaxation.core, &self.relaxation.average));
            work += self.price(model, cx);
        }
        work
    }

    /// Searches for at most half as long as the round's iterations took. Returns the work done.
    fn add_cuts<M: TreeModel>(&mut self, cx: &mut Context<M>) -> usize {
        let relaxation = &mut self.relaxation;
        let tolerance = self.tolerance;
        let last_read = self.last_cut_read;
        let before = relaxation.cut_count();
        for cut in cx.read_all::<Cut>().iter().filter(|cut| cut.serial() > last_read) {
            self.last_cut_read = self.last_cut_read.max(cut.serial());
            relaxation.offer(cut.shared(), tolerance);
        }
        let nested;
        let mut separator = Separator::new(&relaxation.core, &relaxation.average, tolerance);
        (separator.horizon, nested) = relaxation.multipliers.cuts_to_seek();
        let commodities = relaxation.core.demands.len();
        for _ in 0..commodities {
            self.next_commodity = (self.next_commodity + 1) % commodities;
            for cut in separator.separate(&relaxation.core, &relaxation.average, self.next_commodity, nested) {
                if relaxation.offer(Arc::new(cut.clone()), tolerance) {
                    cx.write(cut);
                }
            }
            if 2 * separator.work > self.round.1 {
                break;
            }
        }
        let are_few =
            ((relaxation.cut_count() - before) as f64) < CUTS_PER_NODE * relaxation.core.entering.len() as f64;
        self.tolerance = (tolerance * if are_few { 0.9 } else { 1.05 }).clamp(TOLERANCES.0, TOLERANCES.1);
        separator.work
    }

    fn price<M: TreeModel>(&mut self, model: &M, cx: &mut Context<M>) -> usize {
        let dual = self.relaxation.dual();
        let pricing = dual.price(model.program());
        let misled = self.relaxation.reached - pricing.bound > MOST_CORE_ERROR * pricing.bound.abs();
        if pricing.bound > self.bound {
            self.bound = pricing.bound;
            cx.write(dual);
        } else if !misled {
            self.least_step *= 0.93;
        }
        self.relaxation.renew_core(model.program(), &pricing, misled);
        let work = 3 * pricing.work;
        self.work_to_pricing = if misled { 0 } else { WORK_PER_PRICING * work };
        work
    }
}
