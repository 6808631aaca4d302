//! A first plan, at once.

use ateam::{Agent, AgentKind, Context, Role, Step};

use crate::kernels::start;
use crate::{Plan, SitingModel};

pub(super) fn kind() -> AgentKind {
    AgentKind::define("seed", "Spreads sites over the places, for a first plan", |_, _| Seed)
        .writes::<Plan>()
        .role(Role::Start)
        .into()
}

/// Writes one plan if that is a solution, and leaves.
struct Seed;

impl Agent<SitingModel> for Seed {
    fn step(&mut self, model: &SitingModel, cx: &mut Context<SitingModel>) -> Step {
        let (open, work) = start::spread_out(model, cx.rng());
        cx.spend(work);
        if let Some(plan) =
            open.and_then(|open| if model.has_capacities() { model.repair(&open) } else { Some(Plan::new(open, None)) })
        {
            super::offer(model, cx, plan);
        }
        cx.leave("it has built its one plan")
    }
}
