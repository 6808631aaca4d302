//! Set covering, partitioning and packing for [`ateam`].
//!
//! ```
//! use ateam::{Registry, Solver};
//! use ateam_cover::{Answer, CoverInstance, Kind};
//!
//! let depots = CoverInstance::from_named_sets(Kind::Cover, [
//!     ("Leeds", 3.0, vec!["north", "west"]),
//!     ("York", 2.0, vec!["north", "east"]),
//!     ("Hull", 2.0, vec!["west"]),
//! ])?;
//! let outcome = Solver::new(&Registry::new().with(ateam_cover::register), depots).solve()?;
//! assert_eq!(outcome.objective, Some(4.0));
//! assert_eq!(outcome.answer::<Answer>().unwrap().names.unwrap(), ["York", "Hull"]);
//! # Ok::<(), ateam::Error>(())
//! ```
//!
//! Budgets, demands, radii and the other options go through [`Registry::read`], which picks the
//! model that they need.
//!
//! An agent of your own implements [`ateam::Agent`] for [`CoverModel`], and reads and writes
//! [`Selection`], [`Dual`] and [`Cut`].

mod agents;
mod answer;
mod demands;
mod formats;
mod generate;
mod instance;
mod items;
mod kernels;
mod linear;
mod map;
mod matrix;
mod model;
mod presolve;
mod problems;
mod question;
mod sparse_input;
mod variations;

pub use answer::{Answer, Label};
use ateam::{Registry, Template};
pub use instance::{CoverInstance, Kind};
pub use items::cut::Cut;
pub use items::dual::Dual;
pub use items::selection::Selection;
pub use model::CoverModel;
pub use sparse_input::SparseInput;

const TEMPLATE: &[(&str, &str)] = &[
    ("src/lib.rs", include_str!("../template/lib.rs.txt")),
    ("src/main.rs", include_str!("../template/main.rs.txt")),
    ("tests/agent.rs", include_str!("../template/test.rs.txt")),
    ("team.toml", include_str!("../template/team.toml")),
];

/// Adds the covering problems, with their agents, teams and generators.
pub fn register(registry: &mut Registry) {
    problems::register(registry);
    ateam_binary::register(registry);
    registry.add_memory_kind::<CoverModel, Dual>().add_memory_kind::<CoverModel, Cut>().set_template(Template::new(
        env!("CARGO_PKG_NAME"),
        env!("CARGO_MANIFEST_DIR"),
        TEMPLATE,
    ));
    agents::register(registry);
    generate::register(registry);
}
