//! The one agent that every problem has.

use crate::{Agent, AgentKind, Context, Model, Param, Params, Step};

const EVERY: Param<usize> =
    Param::whole("every", 1, 1..=1_000_000, "it copies once in this many times that it has news");

pub(super) fn kind<M: Model>() -> AgentKind {
    let build = |_: &M, params: &Params| Migrate { every: params.get(&EVERY), wait: 0 };
    AgentKind::define("migrate", "Copies items from some memories to others", build)
        .takes_any_item()
        .param(&EVERY)
        .into()
}

struct Migrate {
    every: usize,
    /// Steps to let pass before the next copy.
    wait: usize,
}

impl<M: Model> Agent<M> for Migrate {
    fn step(&mut self, _: &M, cx: &mut Context<M>) -> Step {
        if self.wait > 0 {
            self.wait -= 1;
        } else if cx.pass_on() {
            self.wait = self.every - 1;
        }
        Step::Sleep
    }
}
