//! A solution that moves, with its running cost; and the descent to a local optimum.

use ateam::{Context, Item};
use rand::Rng as _;

use crate::Moves;

/// A change in cost below this share of the cost is rounding, and no gain.
const ROUNDING: f64 = 1e-12;
/// Work is reported once in this many moves, as a report costs as much as a cheap move.
pub(crate) const BATCH: usize = 16;

pub(crate) struct Walk<M: Moves> {
    pub solution: M::Solution,
    pub cost: f64,
}

impl<M: Moves> Clone for Walk<M> {
    fn clone(&self) -> Self {
        Self { solution: self.solution.clone(), cost: self.cost }
    }
}

impl<M: Moves> Walk<M> {
    /// An invalid solution is a fault in the problem's own code. The panic retires the agent, and says why.
    pub fn of(model: &M, solution: M::Solution) -> Self {
        match solution.check(model) {
            Ok(cost) => Self { solution, cost },
            Err(cause) => panic!("the problem made an invalid solution: {cause}"),
        }
    }

    /// Starts from a solution in memory, or from a new one.
    pub fn begin(model: &M, cx: &mut Context<M>) -> Self {
        cx.spend(model.parts());
        if let Some(stored) = cx.read::<M::Solution>() {
            return Self { solution: M::Solution::clone(&stored), cost: stored.value() };
        }
        let walk = Self::of(model, model.start(cx.rng()));
        walk.write(model, cx);
        walk
    }

    pub fn write(&self, model: &M, cx: &mut Context<M>) {
        cx.spend(4 * model.parts());
        cx.write(self.solution.clone());
    }

    /// A random move at a random part.
    #[inline]
    pub fn propose(&self, model: &M, rng: &mut ateam::Rng) -> (M::Move, f64) {
        let part = rng.random_range(0..model.parts());
        model.propose(&self.solution, part, rng)
    }

    #[inline]
    pub fn apply(&mut self, model: &M, (change, rise): (M::Move, f64)) {
        model.apply(&mut self.solution, change);
        self.cost += rise;
    }

    /// The least change in cost that is not rounding.
    pub fn noise(&self) -> f64 {
        ROUNDING * self.cost.abs()
    }
}

/// Takes every improving move, part after part, until a whole round of tries finds none.
#[derive(Default)]
pub(crate) struct Descent {
    part: usize,
    failures: usize,
}

impl Descent {
    /// Descends until the step ends. Returns true at a local optimum, and is then ready for another.
    pub fn run<M: Moves>(&mut self, model: &M, walk: &mut Walk<M>, cx: &mut Context<M>) -> bool {
        while self.failures < model.parts() * model.moves_per_part() {
            for _ in 0..BATCH {
                self.part = if self.part + 1 < model.parts() { self.part + 1 } else { 0 };
                let proposal = model.propose(&walk.solution, self.part, cx.rng());
                self.failures += 1;
                if proposal.1 < -walk.noise() {
                    walk.apply(model, proposal);
                    self.failures = 0;
                }
            }
            if !cx.spend(BATCH * model.work_per_move()) {
                return false;
            }
        }
        self.failures = 0;
        true
    }
}
