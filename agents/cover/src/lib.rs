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
//! An agent of your own implements [`ateam::Agent`] for [`CoverModel`], and reads and writes
//! [`Selection`], [`Dual`] and [`Cut`].

mod agents;
mod formats;
mod generate;
mod instance;
mod items;
mod kernels;
mod lists;
mod matrix;
mod model;
mod presolve;

use ateam::{Problem, Registry, Template};
pub use instance::{Answer, CoverInstance, Kind};
pub use items::cut::Cut;
pub use items::dual::Dual;
pub use items::selection::Selection;
pub use model::CoverModel;

const TEMPLATE: &[(&str, &str)] = &[
    ("src/lib.rs", include_str!("../template/lib.rs.txt")),
    ("src/main.rs", include_str!("../template/main.rs.txt")),
    ("tests/agent.rs", include_str!("../template/test.rs.txt")),
    ("team.toml", include_str!("../template/team.toml")),
];

/// Adds the three problems, with their agents, teams and generators.
pub fn register(registry: &mut Registry) {
    for kind in Kind::ALL {
        let problem = Problem::new(kind.name(), formats::read)
            .option("set-column", "HEADING", "CSV: the column that names the sets")
            .option("element-column", "HEADING", "CSV: the column that names the elements")
            .option("cost-column", "HEADING", "CSV: the column of costs, or `none`")
            .flag("transpose", "CSV: the matrix has elements as rows and sets as columns");
        registry.add_problem(problem);
    }
    registry
        .add_memory_kind::<CoverModel, Dual>()
        .add_memory_kind::<CoverModel, Cut>()
        .add_team("cover", include_str!("../teams/cover.toml"))
        .add_team("partition", include_str!("../teams/partition.toml"))
        .add_team("packing", include_str!("../teams/packing.toml"))
        .add_team("primal", include_str!("../teams/primal.toml"))
        .add_team("primal-dual", include_str!("../teams/primal-dual.toml"))
        .add_team("primal-dual-cuts", include_str!("../teams/primal-dual-cuts.toml"))
        .set_template(Template::new(env!("CARGO_PKG_NAME"), env!("CARGO_MANIFEST_DIR"), TEMPLATE));
    agents::register(registry);
    generate::register(registry);
}
