//! Reserve design for [`ateam`]: the cheapest planning units that meet every target, with a price on their boundary.
//!
//! A [`Reserve`] states the question; `ateam-cover` reads Marxan's files into one.
//!
//! This crate is internal to ateam: its interface may change in any release.

mod agents;
mod generate;
mod instance;
mod items;
mod kernels;
mod model;
mod report;

use ateam::Registry;
pub use instance::{Answer, Reserve, Target};
pub use items::{Dual, Selection};
pub use model::ReserveModel;

/// Adds the agents, the memory kind, the team and the generator, for a registry that has the problem.
pub fn register(registry: &mut Registry) {
    registry.add_memory_kind::<ReserveModel, Dual>();
    agents::register(registry);
    registry.add_team("reserve", include_str!("../teams/reserve.toml")).add_generator(generate::landscape());
}
