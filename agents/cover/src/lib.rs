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
//! [`Selection`], [`Dual`] and [`Cut`]. The [`toolkit`] has all that the built-in agents are made of.

pub mod testkit;

use ateam::{Registry, Template};
/// The model of `binary`, `max-cover` and `multicover`.
pub use ateam_binary as binary;
pub use ateam_cover_model::{CoverModel, Cut, Dual, Kind, Partial, Selection, toolkit};
pub use ateam_questions::{Answer, CoverInstance, Label, LinearInput, SparseInput};

const TEMPLATE: &[(&str, &str)] = &[
    ("src/lib.rs", include_str!("../template/lib.rs.txt")),
    ("tests/agent.rs", include_str!("../template/test.rs.txt")),
    ("team.toml", include_str!("../template/team.toml")),
];

const BINARY_TEMPLATE: &[(&str, &str)] = &[
    ("src/lib.rs", include_str!("../template/binary/lib.rs.txt")),
    ("tests/agent.rs", include_str!("../template/binary/test.rs.txt")),
];

/// Adds the covering problems, with their agents, teams and generators.
pub fn register(registry: &mut Registry) {
    ateam_questions::register(registry);
    ateam_cover_model::register(registry);
    ateam_binary::register(registry);
    ateam_cover_agents::register(registry);
    ateam_binary::register_teams(registry);
    registry.add_agent(ateam_certify::kind::<CoverModel>());
    registry.add_agent(ateam_certify::kind::<binary::BinaryModel>());
    ateam_siting::register(registry);
    ateam_reserve::register(registry);
    let template = |files| Template::new(env!("CARGO_PKG_NAME"), env!("CARGO_MANIFEST_DIR"), files);
    registry.set_template(template(TEMPLATE).for_model::<CoverModel>());
    registry.set_template(template(BINARY_TEMPLATE).for_model::<binary::BinaryModel>());
}
