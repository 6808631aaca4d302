//! Facility siting for [`ateam`]: which sites to open, and who goes to which.
//!
//! One model serves `p-median`, `facility-location`, `p-center`, and covering with capacities.
//! A [`Siting`] states the question. An agent of your own reads and writes a [`Plan`], a [`Dual`] or [`Levels`].

mod agents;
mod instance;
mod items;
mod kernels;
mod model;
mod presolve;
mod read;
mod report;
pub mod toolkit;

use std::sync::LazyLock;

use ateam::{Registry, Template};
pub use ateam_tables::Answer;
pub use instance::{Aim, Siting};
pub use items::{Dual, Levels, Plan};
pub use model::SitingModel;
pub use read::load_sets;

/// For the teams that work inside an agent, or in search of alternatives.
static REGISTRY: LazyLock<Registry> = LazyLock::new(|| Registry::new().with(register));

const TEMPLATE: &[(&str, &str)] = &[
    ("src/lib.rs", include_str!("../template/lib.rs.txt")),
    ("tests/agent.rs", include_str!("../template/test.rs.txt")),
];

const TEAMS: [(&str, &str); 4] = [
    ("p-median", include_str!("../teams/p-median.toml")),
    ("facility-location", include_str!("../teams/facility-location.toml")),
    ("capacitated-cover", include_str!("../teams/capacitated-cover.toml")),
    ("p-center", include_str!("../teams/p-center.toml")),
];

/// Adds the siting problems, with their agents and teams; and covering, to which some agents put their questions.
pub fn register(registry: &mut Registry) {
    if !registry.has_problem("cover") {
        ateam_cover::register(registry);
    }
    for problem in read::problems() {
        registry.add_problem(problem);
    }
    registry.set_template(
        Template::new(env!("CARGO_PKG_NAME"), env!("CARGO_MANIFEST_DIR"), TEMPLATE).for_model::<SitingModel>(),
    );
    registry.add_memory_kind::<SitingModel, Dual>().add_memory_kind::<SitingModel, Levels>();
    agents::register(registry);
    for (name, team) in TEAMS {
        registry.add_team(name, team);
    }
}
