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

mod agents;
mod generate;
mod instance;
pub mod read;
pub mod report;
mod teams;
pub mod testkit;

use ateam::{Registry, Template};
/// The model of `binary`, `max-cover` and `multicover`.
pub use ateam_binary as binary;
pub use ateam_cover_model::{CoverModel, Cut, Dual, Kind, Partial, Selection, toolkit};
pub use ateam_tables::{Answer, Label};
pub use instance::{CoverInstance, Goal, Rule};

const TEMPLATE: &[(&str, &str)] = &[
    ("src/lib.rs", include_str!("../template/lib.rs.txt")),
    ("tests/agent.rs", include_str!("../template/test.rs.txt")),
    ("team.toml", include_str!("../template/team.toml")),
];

/// Adds the covering problems, with their agents, teams and generators; and the linear models, as which some are solved.
pub fn register(registry: &mut Registry) {
    for problem in read::problems() {
        registry.add_problem(problem);
    }
    ateam_cover_model::register(registry);
    agents::register(registry);
    registry.add_agent(ateam_certify::kind::<CoverModel>());
    teams::register(registry);
    generate::register(registry);
    registry.set_template(
        Template::new(env!("CARGO_PKG_NAME"), env!("CARGO_MANIFEST_DIR"), TEMPLATE).for_model::<CoverModel>(),
    );
    if !registry.has_problem("binary") {
        ateam_binary::register(registry);
    }
}
