//! A memetic algorithm (Moscato), whose population is the memory.

use ateam::{Agent, AgentKind, Context, Step};

use crate::Crossover;
use crate::ils::kicked;
use crate::walk::{Descent, Walk};

/// Random moves in each child, so that equal parents do not just give themselves.
const MUTATIONS: usize = 2;

pub(crate) fn kind<M: Crossover>() -> AgentKind {
    let build = |_: &M, _: &_| Genetic { child: None, descent: Descent::default() };
    AgentKind::define("genetic", "Crosses two solutions, and descends from the child", build)
        .may_read::<M::Solution>()
        .writes::<M::Solution>()
        .into()
}

/// Reads two solutions and writes their child. The team's policies select, and replace.
struct Genetic<M: Crossover> {
    child: Option<Walk<M>>,
    descent: Descent,
}

impl<M: Crossover> Agent<M> for Genetic<M> {
    fn step(&mut self, model: &M, cx: &mut Context<M>) -> Step {
        loop {
            let child = self.child.get_or_insert_with(|| breed(model, cx));
            if !self.descent.run(model, child, cx) {
                return Step::Continue;
            }
            child.write(model, cx);
            self.child = None;
        }
    }
}

/// Where the memory gives no two parents, a new solution fills it.
fn breed<M: Crossover>(model: &M, cx: &mut Context<M>) -> Walk<M> {
    let child = match (cx.read::<M::Solution>(), cx.read::<M::Solution>()) {
        (Some(first), Some(second)) if first.serial() != second.serial() => model.cross(&first, &second, cx.rng()),
        _ => model.start(cx.rng()),
    };
    kicked(model, &Walk::of(model, child), MUTATIONS, cx)
}
