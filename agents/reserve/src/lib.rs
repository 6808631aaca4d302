//! Reserve design for [`ateam`]: the cheapest planning units that meet every target, with a price on their boundary.
//!
//! A [`Reserve`] states the question, as Marxan's files do. An agent of your own reads and writes a [`Selection`].

mod agents;
mod generate;
mod instance;
mod items;
mod kernels;
mod model;
mod presolve;
mod read;
mod report;
pub mod toolkit;

use ateam::{Registry, Template};
pub use ateam_tables::Answer;
pub use instance::Reserve;
use instance::Target;
pub use items::{Dual, Selection};
pub use model::ReserveModel;

const TEMPLATE: &[(&str, &str)] = &[
    ("src/lib.rs", include_str!("../template/lib.rs.txt")),
    ("tests/agent.rs", include_str!("../template/test.rs.txt")),
];

/// Adds the problem, with its agents, team and generator; and the linear models, as which a plain reserve is solved.
pub fn register(registry: &mut Registry) {
    if !registry.has_problem("binary") {
        ateam_binary::register(registry);
    }
    registry.add_problem(read::problem()).add_memory_kind::<ReserveModel, Dual>();
    agents::register(registry);
    registry.add_team("reserve", include_str!("../teams/reserve.toml")).add_generator(generate::landscape());
    registry.set_template(
        Template::new(env!("CARGO_PKG_NAME"), env!("CARGO_MANIFEST_DIR"), TEMPLATE).for_model::<ReserveModel>(),
    );
}
