//! The agent that raises the Lagrangian bound.

use std::sync::Arc;

use ateam::{Agent, AgentKind, Context, Param, Params, Step};
use ateam_volume::Pace;

use crate::relaxation::Relaxation;
use crate::separation::Separator;
use crate::{Cut, Dual, Fractional, TreeModel, knob};

const ITERATIONS: Param<usize> = Param::whole("iterations", 50, 1..=100_000, "subgradient iterations between two searches for cuts");
/// The averaged solution is too rough to show smaller violations.
const TOLERANCE: f64 = 0.03;
/// Pricing the whole program waits for this many times its own work.
const WORK_PER_PRICING: usize = 4;

pub(crate) fn kind<M: TreeModel>() -> AgentKind {
    let build = |_: &M, params: &Params| Lagrangian { iterations: knob("LITS", params.get(&ITERATIONS) as f64) as usize, climb: None };
    let kind = AgentKind::define("subgradient", "Raises the Lagrangian bound, adding cuts as it goes", build);
    kind.may_read::<Dual>().may_read::<Cut>().writes::<Dual>().writes::<Cut>().writes::<Fractional>().param(&ITERATIONS).into()
}

/// Starts from the best dual, and takes violated cuts from memory as well as its own. Writes
/// duals, cuts, and its estimate of the LP solution.
struct Lagrangian {
    iterations: usize,
    climb: Option<Climb>,
}

struct Climb {
    relaxation: Relaxation,
    /// Iterations in this round, and the commodity at which the next search for cuts begins.
    iteration: usize,
    next_commodity: usize,
    last_cut_read: u64,
    bound: f64,
    round_work: usize,
    work_to_pricing: usize,
    /// New cuts revive the step to this, which shrinks when pricings show no gain.
    least_step: f64,
    rounds: usize,
    /// Small violations are noise while there are many large ones.
    tolerance: f64,
}

impl<M: TreeModel> Agent<M> for Lagrangian {
    fn step(&mut self, model: &M, cx: &mut Context<M>) -> Step {
        let climb = self.climb.get_or_insert_with(|| Climb::begin(model, cx));
        loop {
            if climb.bound > model.ceiling() {
                return Step::Done;
            }
            let reached = climb.relaxation.volume.best().max(climb.bound);
            let scale = reached.abs().max(model.floor().abs()).max(1e-9).min(model.ceiling().abs());
            let gap = if cx.incumbent().is_finite() { (cx.incumbent() - reached).min(knob("MAXGAP", 0.1) * scale).max(knob("MINGAP", 0.002) * scale) } else { 0.2 * scale };
            let mut work = climb.relaxation.iterate(gap);
            climb.iteration += 1;
            climb.round_work += work;
            if climb.iteration >= self.iterations {
                work += climb.end_round(model, cx);
            }
            if !cx.spend(work) {
                return Step::Continue;
            }
        }
    }
}

impl Climb {
    fn begin<M: TreeModel>(model: &M, cx: &mut Context<M>) -> Self {
        let start = cx.best::<Dual>().map_or_else(|| Arc::new(Dual::first_guess(model.program())), |dual| dual.shared());
        let mut relaxation = Relaxation::new(model.program(), &start);
        relaxation.volume.set_pace(Pace { step: 0.1, blend: knob("LBLEND", 0.1), patience: knob("LPAT", 20.0) as u32 });
        let mut climb = Self { relaxation, iteration: 0, next_commodity: 0, last_cut_read: 0, bound: f64::NEG_INFINITY, round_work: 0, work_to_pricing: 0, least_step: knob("LSTEP", 0.03), rounds: 0, tolerance: knob("TOL0", 0.4) };
        climb.price(model, cx);
        climb
    }

    /// Returns the work done.
    fn end_round<M: TreeModel>(&mut self, model: &M, cx: &mut Context<M>) -> usize {
        let mut work = self.add_cuts(cx) + self.relaxation.tidy();
        let pace = self.relaxation.volume.pace();
        self.relaxation.volume.set_pace(Pace { step: pace.step.max(self.least_step), blend: pace.blend.max(knob("LMINBLEND", 0.05)), ..pace });
        self.work_to_pricing = self.work_to_pricing.saturating_sub(work + self.round_work);
        (self.iteration, self.round_work) = (0, 0);
        self.rounds += 1;
        if self.work_to_pricing == 0 {
            cx.write(Fractional::of(&self.relaxation.core, &self.relaxation.average));
            work += self.price(model, cx);
        }
        work
    }

    fn add_cuts<M: TreeModel>(&mut self, cx: &mut Context<M>) -> usize {
        let (tolerance, before) = (self.tolerance, self.relaxation.cut_count());
        let (relaxation, last_read) = (&mut self.relaxation, self.last_cut_read);
        for cut in cx.read_all::<Cut>().iter().filter(|cut| cut.serial() > last_read) {
            self.last_cut_read = self.last_cut_read.max(cut.serial());
            relaxation.offer(cut.shared(), tolerance);
        }
        let mut separator = Separator::new(&relaxation.core, &relaxation.average, tolerance);
        let commodities = relaxation.core.demands.len();
        for _ in 0..commodities {
            self.next_commodity = (self.next_commodity + 1) % commodities;
            if let Some((cut, _)) = separator.separate(&relaxation.core, &relaxation.average, self.next_commodity)
                && relaxation.offer(Arc::new(cut.clone()), tolerance)
            {
                cx.write(cut);
            }
            if separator.work as f64 > knob("SEP", 0.5) * self.round_work as f64 {
                break;
            }
        }
        let found = (relaxation.cut_count() - before) as f64 / relaxation.core.entering.len() as f64;
        self.tolerance = (tolerance * if found < knob("FOUND", 0.03) { 0.9 } else { 1.05 }).clamp(knob("TOL", TOLERANCE), 0.5);
        separator.work
    }

    fn price<M: TreeModel>(&mut self, model: &M, cx: &mut Context<M>) -> usize {
        let dual = self.relaxation.dual();
        let pricing = dual.price(model.program());
        if knob("NODES", 0.0) > 0.0 { eprintln!("r {} core {:.1} true {:.1} cuts {} / {} vars {} / {} step {:.4} least {:.4} size {}", self.rounds, self.relaxation.volume.best(), pricing.bound, dual.cuts.len(), self.relaxation.cut_count(), self.relaxation.core.costs.len(), model.program().costs.len(), self.relaxation.volume.pace().step, self.least_step, dual.cuts.iter().map(|c| c.0.nodes.len()).sum::<usize>() / (1 + dual.cuts.len())); }
        if pricing.bound > self.bound {
            self.bound = pricing.bound;
            cx.write(dual);
        } else {
            self.least_step *= knob("DECAY", 0.9);
        }
        let misled = !(self.relaxation.volume.best() - pricing.bound).abs().le(&(0.005 * pricing.bound.abs()));
        self.relaxation.renew_core(model.program(), &pricing, misled);
        let work = 3 * pricing.work;
        self.work_to_pricing = if misled { 0 } else { knob("PRICE", WORK_PER_PRICING as f64) as usize * work };
        work
    }
}
