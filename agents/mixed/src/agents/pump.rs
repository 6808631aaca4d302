//! The feasibility pump (Fischetti, Glover and Lodi), with a fading objective (Achterberg and Berthold).

use ateam::{Agent, AgentKind, Context, Outlook, Role, Step};
use rand::Rng;

use crate::kernels::rounding::Rounding;
use crate::kernels::simplex::{Lp, LpStatus, SLICE};
use crate::kernels::subsearch::Subsearch;
use crate::program::{LOWER, UPPER};
use crate::{MixedModel, Point, Program, Relaxed};

/// The objective's share in the LP's costs fades by this factor with each round.
const FADING: f64 = 0.8;
/// It starts over after this many rounds.
const MOST_ROUNDS: usize = 60;
/// When a rounding comes again, about this many of the integers that are furthest from it are turned.
const TURNED: usize = 20;

pub(super) fn kind() -> AgentKind {
    let build = |_: &MixedModel, _: &_| Pump { tools: None, finishing: None, rounds: 0, seen: Vec::new() };
    let kind =
        AgentKind::define("pump", "Rounds the LP's solution, and seeks the LP's point nearest that, in turn", build);
    kind.reads::<Relaxed>().writes::<Point>().role(Role::Start).into()
}

/// Reads the LP's basis, and writes solutions.
struct Pump {
    tools: Option<(Lp, Rounding)>,
    finishing: Option<Subsearch>,
    rounds: usize,
    /// The fingerprints of this start's roundings.
    seen: Vec<u64>,
}

/// The costs that draw each integer toward its target. One between its bounds is only pushed from where it is.
fn distances(program: &Program, values: &[f64], targets: &[f64], objective_share: f64) -> Vec<f64> {
    let norm = program.costs.iter().map(|cost| cost * cost).sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
    let factor = objective_share * (program.integers.len() as f64).sqrt() / norm;
    let mut costs: Vec<f64> = program.costs.iter().map(|cost| factor * cost).collect();
    for (&column, &target) in program.integers.iter().zip(targets) {
        let (column, bounds) = (column as usize, program.bounds[column as usize]);
        let side = bounds.iter().position(|&bound| bound == target).or_else(|| {
            let side = if values[column] > target { LOWER } else { UPPER };
            Some(side).filter(|&side| values[column] != target && bounds[side].is_finite())
        });
        costs[column] -= side.map_or(0.0, |side| crate::program::WAY[side] * (1.0 - objective_share));
    }
    costs
}

impl Agent<MixedModel> for Pump {
    fn step(&mut self, model: &MixedModel, cx: &mut Context<MixedModel>) -> Step {
        let program = model.program();
        if program.integers.is_empty() {
            return cx.leave(super::NO_INTEGERS);
        } else if super::finish(&mut self.finishing, model, cx) {
            return Step::Continue;
        }
        cx.set_outlook(if cx.incumbent().is_finite() { Outlook::Hopeless } else { Outlook::Fair });
        let Some(relaxed) = cx.read::<Relaxed>() else { return Step::Sleep };
        let (lp, rounding) = self.tools.get_or_insert_with(|| (Lp::new(program), Rounding::new(program)));
        if self.rounds.is_multiple_of(MOST_ROUNDS) {
            lp.set_costs(&program.costs);
            lp.load(relaxed.basis());
            self.seen.clear();
            self.rounds += 1;
        }
        while lp.solve(SLICE, f64::INFINITY) == LpStatus::Unfinished {
            if !cx.spend(lp.take_work()) {
                return Step::Continue;
            }
        }
        let values = lp.values();
        let threshold = cx.rng().random_range(-0.2..0.2);
        let guide: Vec<f64> = values.iter().map(|value| value + threshold * f64::from(value.fract() != 0.0)).collect();
        let bounds = rounding.follow(program, &guide, cx.rng());
        let target = |&column: &u32| {
            bounds.as_ref().map_or(guide[column as usize].round(), |bounds| bounds[column as usize][LOWER])
        };
        let mut targets: Vec<f64> = program.integers.iter().map(target).collect();
        let fingerprint = targets.iter().fold(0, |hash, target| ateam::fingerprint((hash, target.to_bits())));
        if self.seen.contains(&fingerprint) {
            turn_furthest(program, &values, &mut targets, cx.rng());
        } else {
            self.seen.push(fingerprint);
            self.finishing = bounds.and_then(|bounds| super::finishing(model, cx, &bounds));
        }
        lp.set_costs(&distances(program, &values, &targets, FADING.powi((self.rounds % MOST_ROUNDS) as i32)));
        self.rounds += 1;
        cx.spend(lp.take_work() + rounding.take_work() + 4 * program.size());
        Step::Continue
    }
}

fn turn_furthest(program: &Program, values: &[f64], targets: &mut [f64], rng: &mut ateam::Rng) {
    let columns = || program.integers.iter().map(|&column| column as usize);
    let keys: Vec<f32> = columns()
        .zip(&*targets)
        .map(|(column, target)| (values[column] - target).abs() as f32 + 0.1 * rng.random::<f32>())
        .collect();
    for place in ateam_search::bandit::greatest(&keys, rng.random_range(1..=TURNED)) {
        let (column, target) = (program.integers[place] as usize, &mut targets[place]);
        let is_up = values[column] > *target || *target == program.bounds[column][LOWER];
        *target += if is_up && *target < program.bounds[column][UPPER] { 1.0 } else { -1.0 };
    }
}
