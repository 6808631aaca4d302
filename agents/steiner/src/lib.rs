//! Steiner trees for [`ateam`]: with terminals, prizes, a budget, edges that exist, and greatest degrees.
//!
//! ```
//! use ateam::{Registry, Solver};
//! use ateam_steiner::{Graph, SteinerInstance};
//!
//! // Three towns are 5 apart, and each is 3 from a junction.
//! let roads = [(0, 1, 5.0), (1, 2, 5.0), (0, 2, 5.0), (0, 3, 3.0), (1, 3, 3.0), (2, 3, 3.0)];
//! let instance = SteinerInstance::new(Graph::from_edges(4, roads)?, [0, 1, 2], None)?;
//! let outcome = Solver::new(&Registry::new().with(ateam_steiner::register), instance).solve()?;
//! assert_eq!(outcome.objective, Some(9.0));
//! # Ok::<(), ateam::Error>(())
//! ```

mod agents;
mod instance;
mod items;
mod kernels;
mod model;
mod presolve;
mod program;
mod read;
mod report;
mod scale;
pub mod toolkit;

use ateam::{Registry, Template};
pub use ateam_graph::{Graph, Tree, TreeAnswer};
pub use instance::SteinerInstance;
pub use model::SteinerModel;

const TEMPLATE: &[(&str, &str)] = &[
    ("src/lib.rs", include_str!("../template/lib.rs.txt")),
    ("tests/agent.rs", include_str!("../template/test.rs.txt")),
];

/// Adds the problem, with its agents and its team.
pub fn register(registry: &mut Registry) {
    registry.add_problem(read::problem()).add_team("steiner", include_str!("../teams/steiner.toml"));
    ateam_arborescence::register::<SteinerModel>(registry, "branch-and-cut");
    agents::register(registry);
    registry.set_template(
        Template::new(env!("CARGO_PKG_NAME"), env!("CARGO_MANIFEST_DIR"), TEMPLATE).for_model::<SteinerModel>(),
    );
}
