//! Facility siting for [`ateam`]: which sites to open, and who goes to which.
//!
//! One model serves `p-median`, `facility-location`, `p-center`, and covering with capacities. A
//! [`Siting`] states the question; `ateam-cover` reads files into one. The crate uses only the public
//! API of the framework and of the other families.
//!
//! This crate is internal to ateam: its interface may change in any release.

mod agents;
mod distances;
mod instance;
mod items;
mod kernels;
mod model;
mod report;

use ateam::Registry;
pub use distances::{Distances, Pairs, Rounding};
pub use instance::{Aim, Answer, Rule, Siting};
pub use items::{Dual, Levels, Plan};
pub use model::SitingModel;
pub use report::{Label, Service, Side};

const TEAMS: [(&str, &str); 4] = [
    ("p-median", include_str!("../teams/p-median.toml")),
    ("facility-location", include_str!("../teams/facility-location.toml")),
    ("capacitated-cover", include_str!("../teams/capacitated-cover.toml")),
    ("p-center", include_str!("../teams/p-center.toml")),
];

/// Adds the agents, the memory kinds and the teams, for a registry that has the problems.
pub fn register(registry: &mut Registry) {
    registry.add_memory_kind::<SitingModel, Dual>().add_memory_kind::<SitingModel, Levels>();
    agents::register(registry);
    for (name, team) in TEAMS {
        registry.add_team(name, team);
    }
}
