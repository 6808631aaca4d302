//! The agents, one to a file.

mod anneal;
mod branch_and_bound;
mod inner;
mod merge;
mod order;
mod program;
mod regions;
mod subgradient;

use ateam::{Context, Item, Registry};

use crate::{ReserveModel, Selection};

pub(crate) fn register(registry: &mut Registry) {
    for kind in
        [anneal::kind(), merge::kind(), subgradient::kind(), branch_and_bound::kind(), regions::kind(), program::kind()]
    {
        registry.add_agent(kind);
    }
    registry.add_order(order::of);
}

/// Writes some units, if they are a solution.
fn offer(model: &ReserveModel, cx: &mut Context<ReserveModel>, selection: Selection) {
    cx.spend(10 * model.size());
    if selection.check(model).is_ok() {
        cx.write(selection);
    }
}
