//! Fix and propagate, finished by an LP.

use ateam::{Agent, AgentKind, Context, Outlook, Role, Step};
use rand::Rng;
use rand::seq::SliceRandom;

use crate::kernels::rounding::{Rounding, at_random};
use crate::kernels::subsearch::Subsearch;
use crate::program::{LOWER, UPPER};
use crate::{MixedModel, Point, Program, Relaxed};

pub(super) fn kind() -> AgentKind {
    let build =
        |model: &MixedModel, _: &_| Propagate { rounding: Rounding::new(model.program()), finishing: None, tries: 0 };
    let kind = AgentKind::define("propagate", "Fixes the integers one by one, and leaves the rest to an LP", build);
    kind.may_read::<Relaxed>().writes::<Point>().role(Role::Start).into()
}

/// Reads the LP's solution to round, if there is one yet, and writes solutions.
struct Propagate {
    rounding: Rounding,
    finishing: Option<Subsearch>,
    tries: usize,
}

/// A bound for each variable, by one of a few rules in turn.
fn blind_guide(program: &Program, rule: usize, rng: &mut ateam::Rng) -> Vec<f64> {
    let value = |column: usize| {
        let (locks, cost) = (program.locks(column), program.costs[column]);
        let is_up = match rule % 5 {
            0 => locks[UPPER] < locks[LOWER],
            1 => true,
            2 => cost < 0.0,
            3 => locks[UPPER] <= locks[LOWER],
            _ => rng.random(),
        };
        let [lower, upper] = program.bounds[column];
        // A wide integer at its far end is seldom what a model means.
        if is_up && upper - lower <= 1.0 { upper } else { 0.0_f64.max(lower).min(upper) }
    };
    (0..program.costs.len()).map(value).collect()
}

impl Agent<MixedModel> for Propagate {
    fn step(&mut self, model: &MixedModel, cx: &mut Context<MixedModel>) -> Step {
        let program = model.program();
        if program.integers.is_empty() {
            return cx.leave(super::NO_INTEGERS);
        } else if super::finish(&mut self.finishing, model, cx) {
            return Step::Continue;
        }
        cx.set_outlook(if cx.incumbent().is_finite() { Outlook::Poor } else { Outlook::Fair });
        let bounds = match cx.read::<Relaxed>().filter(|_| cx.rng().random_ratio(2, 3)) {
            Some(relaxed) => {
                // The first keeps each value's fraction, by which it is ordered.
                let noise = cx.rng().random::<f64>();
                let shaken = |&value: &f64| value + noise * (at_random(value, cx.rng()) - value);
                let guide: Vec<f64> = relaxed.values().iter().map(shaken).collect();
                self.rounding.follow(program, &guide, cx.rng())
            }
            None => {
                let (guide, mut order) = (blind_guide(program, self.tries, cx.rng()), program.integers.clone());
                if self.tries >= 4 && cx.rng().random() {
                    order.shuffle(cx.rng());
                }
                self.tries += 1;
                self.rounding.search(program, order, &guide)
            }
        };
        cx.spend(self.rounding.take_work() + 4 * program.size());
        self.finishing = bounds.and_then(|bounds| super::finishing(model, cx, &bounds));
        Step::Continue
    }
}
