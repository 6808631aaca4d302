//! The agents, and when each joins a team.

mod anneal;
mod branch_and_reduce;
mod construct;
mod dijkstra_steiner;
mod rebuild;
mod recombine;
mod regions;
mod stall;

use ateam::{Registry, StartingOrder};

use crate::SteinerModel;

pub(crate) fn register(registry: &mut Registry) {
    let others = [anneal::kind(), regions::kind(), recombine::kind(), rebuild::kind(), dijkstra_steiner::kind()];
    for kind in construct::kinds().into_iter().chain(others).chain(branch_and_reduce::kinds()) {
        registry.add_agent(kind);
    }
    registry.add_order(order).add_order(last_resort);
}

/// Presolve has given a tree and a bound, so the searches that go on from those need not wait.
fn order(model: &SteinerModel) -> StartingOrder {
    /// Above this many vertices and edges, the directed cuts take seconds to pass the bound of dual ascent.
    const LARGE_SIZE: usize = 20_000;
    if model.network().size() <= LARGE_SIZE {
        &[
            ("branch-and-reduce", 0),
            ("dijkstra-steiner", 4),
            ("flow-lp", 10),
            ("subgradient", 30),
            ("branch-and-cut", 60),
        ]
    } else {
        &[
            ("branch-and-reduce", 0),
            ("dijkstra-steiner", 4),
            ("flow-lp", 500),
            ("subgradient", 2000),
            ("branch-and-cut", 2100),
        ]
    }
}

/// The search on Lagrangian bounds is the only proof that keeps to limits where there is no HiGHS. Otherwise it comes
/// late, or when no other agent has work.
fn last_resort(model: &SteinerModel) -> StartingOrder {
    /// Some twenty minutes on two threads.
    const LATE: u64 = 1_000_000;
    if model.has_limits() && !cfg!(feature = "highs") {
        &[("branch-and-bound", 60)]
    } else {
        &[("branch-and-bound", LATE)]
    }
}
