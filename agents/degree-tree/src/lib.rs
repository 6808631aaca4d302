//! Spanning trees with least degrees (MD-MST and MDF-MST) or greatest degrees (DC-MST) for [`ateam`].
//!
//! ```
//! use ateam::{Registry, Solver};
//! use ateam_degree_tree::{DegreeInstance, Graph};
//!
//! // Four towns in a row: the plain path has inner vertices of degree 2, so a star must do.
//! let towns = Graph::from_points(vec![[0.0, 0.0], [1.0, 0.0], [2.0, 0.0], [3.0, 0.0]])?;
//! let registry = Registry::new().with(ateam_degree_tree::register);
//! let outcome = Solver::new(&registry, DegreeInstance::with_min_degree(towns, 3)).solve()?;
//! assert_eq!(outcome.objective, Some(4.0));
//! # Ok::<(), ateam::Error>(())
//! ```

mod agents;
mod generate;
mod instance;
mod items;
mod kernels;
mod model;
mod presolve;
mod program;
mod read;
mod report;
pub mod toolkit;

use ateam::{Registry, Template};
pub use ateam_graph::{Graph, Tree, TreeAnswer};
pub use instance::DegreeInstance;
pub use instance::capped::CappedInstance;
pub use model::DegreeModel;
pub use model::capped::CappedModel;

const LEAST_TEMPLATE: &[(&str, &str)] = &[
    ("src/lib.rs", include_str!("../template/least/lib.rs.txt")),
    ("tests/agent.rs", include_str!("../template/least/test.rs.txt")),
];
const GREATEST_TEMPLATE: &[(&str, &str)] = &[
    ("src/lib.rs", include_str!("../template/greatest/lib.rs.txt")),
    ("tests/agent.rs", include_str!("../template/greatest/test.rs.txt")),
];

/// Adds the problems, with their agents, teams and generators.
pub fn register(registry: &mut Registry) {
    for problem in read::problems() {
        registry.add_problem(problem);
    }
    registry
        .add_memory_kind::<DegreeModel, items::DegreePrices>()
        .add_memory_kind::<CappedModel, items::Penalties>()
        .add_team("md-mst", include_str!("../teams/md-mst.toml"))
        .add_team("mdf-mst", include_str!("../teams/mdf-mst.toml"))
        .add_team("dc-mst", include_str!("../teams/dc-mst.toml"))
        .add_team("martinez", include_str!("../teams/martinez.toml"));
    // Without its LP this team would have nothing to round.
    if cfg!(feature = "highs") {
        registry.add_team("oliveira", include_str!("../teams/oliveira.toml"));
    }
    agents::register(registry);
    ateam_arborescence::register::<DegreeModel>(registry, "branch-and-cut");
    generate::register(registry);
    let template = |files| Template::new(env!("CARGO_PKG_NAME"), env!("CARGO_MANIFEST_DIR"), files);
    registry.set_template(template(LEAST_TEMPLATE).for_model::<DegreeModel>());
    registry.set_template(template(GREATEST_TEMPLATE).for_model::<CappedModel>());
}
