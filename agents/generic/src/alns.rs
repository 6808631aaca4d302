//! Adaptive large neighbourhood search (Ropke and Pisinger).

use ateam::{Agent, AgentKind, Context, Step};
use rand::Rng as _;
use rand::distr::weighted::WeightedIndex;

use crate::Rebuild;
use crate::walk::Walk;

/// How many parts a destruction may take. The size is chosen as the ways are.
const SIZES: [usize; 5] = [3, 6, 12, 25, 50];
/// A weight is the recent rate of success. Each try moves it this much of the way.
const REACTION: f64 = 0.02;
/// Added to every weight, so that no way is given up for good.
const LEAST_WEIGHT: f64 = 0.005;
/// After this many tries in a row that gain nothing, it reads another solution.
const PATIENCE: usize = 200;

pub(crate) fn kind<M: Rebuild>() -> AgentKind {
    let build = |_: &M, _: &_| Alns {
        walk: None,
        failures: 0,
        wheels: [M::DESTROYERS, M::REPAIRERS, SIZES.len()].map(|choices| Wheel(vec![1.0; choices])),
    };
    AgentKind::define("alns", "Destroys and repairs, in the ways that have lately paid", build)
        .may_read::<M::Solution>()
        .writes::<M::Solution>()
        .into()
}

/// Reads a solution, keeps each rebuilding that is no worse, and writes what it has gained in a step.
struct Alns<M: Rebuild> {
    walk: Option<Walk<M>>,
    failures: usize,
    /// For the destroyer, the repairer and the size.
    wheels: [Wheel; 3],
}

/// A weight for each choice.
struct Wheel(Vec<f64>);

impl Wheel {
    fn spin(&self, rng: &mut ateam::Rng) -> usize {
        WeightedIndex::new(self.0.iter().map(|weight| weight + LEAST_WEIGHT)).map_or(0, |wheel| rng.sample(wheel))
    }

    fn learn(&mut self, choice: usize, has_gained: bool) {
        self.0[choice] += REACTION * (f64::from(has_gained) - self.0[choice]);
    }
}

impl<M: Rebuild> Agent<M> for Alns<M> {
    fn step(&mut self, model: &M, cx: &mut Context<M>) -> Step {
        let walk = self.walk.get_or_insert_with(|| Walk::begin(model, cx));
        let first_cost = walk.cost;
        let mut may_go_on = true;
        while may_go_on && self.failures < PATIENCE {
            let choices @ [destroyer, repairer, size] = self.wheels.each_ref().map(|wheel| wheel.spin(cx.rng()));
            let count = SIZES[size].min(model.parts().div_ceil(2));
            let remains = model.destroy(&walk.solution, destroyer, count, cx.rng());
            let trial = Walk::of(model, model.repair(remains, repairer, cx.rng()));

            let has_gained = trial.cost < walk.cost - walk.noise();
            for (wheel, choice) in self.wheels.iter_mut().zip(choices) {
                wheel.learn(choice, has_gained);
            }
            self.failures = if has_gained { 0 } else { self.failures + 1 };
            if trial.cost <= walk.cost {
                *walk = trial;
            }
            // A repair is taken to look at every place for each part.
            may_go_on = cx.spend(count * (4 * model.parts() + model.work_per_move()));
        }
        if walk.cost < first_cost {
            walk.write(model, cx);
        }
        if self.failures == PATIENCE {
            (self.walk, self.failures) = (None, 0);
        }
        Step::Continue
    }
}
