//! Simulated annealing of units and blobs.

use ateam::{Agent, AgentKind, Context, Param, Params, Step};
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::kernels::flips::Flips;
use crate::kernels::relaxation::Relaxation;
use crate::{Dual, ReserveModel, Selection};

const HEAT: Param<f64> =
    Param::real("heat", 0.6, 0.0..=100.0, "the highest starting temperature, as a share of what a unit costs");
/// A cooling ends at this share of the highest temperature.
const LAST_HEAT: f64 = 0.01;
/// Sweeps in a cooling, at first and at most. Coolings lengthen as the quick gains are used up; the very first only quenches.
const FIRST_SWEEPS: f64 = 10.0;
const MOST_SWEEPS: f64 = 600.0;
const SWEEP_GROWTH: f64 = 1.6;
/// The share of coolings that start from a least cut, for multipliers that are shaken by up to this share.
const CUT_STARTS: f64 = 0.4;
const SHAKE: f64 = 0.03;
/// How far the targets' corners are rounded as a cooling starts and ends. Wide ones make it follow the relaxation.
const FIRST_SOFTNESS: f64 = 60.0;
const LAST_SOFTNESS: f64 = 0.5;

pub(super) fn kind() -> AgentKind {
    let build = |_: &ReserveModel, params: &Params| Anneal { heat: params.get(&HEAT), sweeps: 0.0, cooling: None };
    let kind = AgentKind::define("anneal", "Flips units and whole blobs, with a price on each missed target", build);
    kind.may_read::<Selection>().may_read::<Dual>().writes::<Selection>().param(&HEAT).into()
}

/// Reads a reserve, or a dual whose least cut is a compact start. Writes the best reserve of each cooling.
struct Anneal {
    heat: f64,
    sweeps: f64,
    cooling: Option<Cooling>,
}

struct Cooling {
    search: Flips,
    temperatures: [f64; 2],
    tries: usize,
    length: usize,
}

impl Agent<ReserveModel> for Anneal {
    fn step(&mut self, model: &ReserveModel, cx: &mut Context<ReserveModel>) -> Step {
        let mut cooling = self.cooling.take().unwrap_or_else(|| self.begin(model, cx));
        let (search, [first, last]) = (&mut cooling.search, cooling.temperatures);
        while cx.spend(std::mem::take(&mut search.work)) {
            if cooling.tries < cooling.length {
                let progress = cooling.tries as f64 / cooling.length as f64;
                let temperature = first * (last / first).powf(progress);
                search.soften(FIRST_SOFTNESS * (LAST_SOFTNESS / FIRST_SOFTNESS).powf(progress));
                cooling.tries += search.anneal(model, temperature, cx.rng());
            } else if !search.quench(model, cx.rng()) {
                if let Some((_, best)) = search.best.take() {
                    super::offer(model, cx, best);
                }
                return Step::Continue;
            }
        }
        self.cooling = Some(cooling);
        Step::Continue
    }
}

impl Anneal {
    fn begin(&mut self, model: &ReserveModel, cx: &mut Context<ReserveModel>) -> Cooling {
        let stored = cx.read::<Selection>();
        let dual = cx.read::<Dual>().filter(|_| model.allowance.is_none());
        let mut start = stored.as_ref().map_or(Vec::new(), |stored| stored.units().to_vec());
        let is_wanted = wanted_targets(model, stored.as_deref(), cx.rng());
        if let Some(dual) = dual.as_ref().filter(|_| cx.rng().random_bool(CUT_STARTS)) {
            let shaken: Vec<f64> = dual
                .multipliers
                .iter()
                .map(|multiplier| multiplier * (1.0 + SHAKE * cx.rng().random_range(-0.7..1.0)))
                .collect();
            let mut relaxation = Relaxation::new(model);
            relaxation.solve(model, &model.statuses, &shaken);
            cx.spend(relaxation.take_work(model));
            start = Selection::of(&relaxation.is_chosen).units().to_vec();
        }
        let mut search = Flips::new(model, &start, is_wanted, dual.as_ref().map(|dual| &dual.multipliers[..]));
        // What it starts from is in memory already, and the memory needs others.
        search.best.take_if(|_| stored.is_some());
        let hottest = (self.heat * Flips::typical_cost(model)).max(f64::MIN_POSITIVE);
        let temperatures = [hottest * (3.0 * LAST_HEAT).powf(cx.rng().random::<f64>().powi(2)), hottest * LAST_HEAT];
        let length = (self.sweeps * cx.rng().random_range(0.3..1.0)) as usize * search.free_count();
        self.sweeps = (self.sweeps * SWEEP_GROWTH).clamp(FIRST_SWEEPS, MOST_SWEEPS);
        Cooling { search, temperatures, tries: 0, length }
    }
}

/// All targets; or under a budget, those of the features that a reserve meets, with one more, or with two more and one less.
fn wanted_targets(model: &ReserveModel, base: Option<&Selection>, rng: &mut ateam::Rng) -> Vec<bool> {
    let targets = &model.reserve.targets;
    let Some(base) = base.filter(|_| model.allowance.is_some()) else {
        return vec![model.allowance.is_none(); targets.len()];
    };
    let is_chosen = model.reserve.flags(base.units());
    let mut is_met = vec![true; model.reserve.feature_count()];
    for target in targets {
        is_met[target.feature] &= target.is_met(&is_chosen);
    }
    let (met, missed): (Vec<usize>, Vec<usize>) = (0..is_met.len()).partition(|&feature| is_met[feature]);
    let dropped = usize::from(rng.random_bool(0.5));
    for &feature in met.choose_multiple(rng, dropped).chain(missed.choose_multiple(rng, 1 + dropped)) {
        is_met[feature] ^= true;
    }
    targets.iter().map(|target| is_met[target.feature]).collect()
}
