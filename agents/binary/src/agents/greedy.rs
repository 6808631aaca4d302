//! The greedy choice of sets (Khuller, Moss and Naor), for a first answer.

use ateam::{Agent, AgentKind, Context, Role, Step};

use crate::coverage::Tally;
use crate::{Assignment, BinaryModel};

pub(super) fn kind() -> AgentKind {
    let kind = AgentKind::define("greedy", "Takes the sets that cover most for what they use up", |_, _| Greedy);
    kind.writes::<Assignment>().role(Role::Start).into()
}

/// Writes one solution of a coverage model, and leaves.
struct Greedy;

impl Agent<BinaryModel> for Greedy {
    fn step(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Step {
        if let Some(coverage) = &model.coverage {
            let mut tally = Tally::new(coverage, &[]);
            cx.spend(tally.complete_greedily(coverage));
            super::offer(model, cx, tally.ones(coverage));
        }
        cx.leave(if model.coverage.is_some() {
            "it has built its one solution"
        } else {
            "the model is not one of sets that cover elements"
        })
    }
}
