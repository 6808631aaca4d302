//! Spanning trees over clusters (GMST, L-GMST, PC-GMST and P-GMST) for [`ateam`].
//!
//! ```
//! use ateam::{Registry, Solver};
//! use ateam_cluster_tree::{ClusterInstance, Graph};
//!
//! // Two regions with two sites each: join the closest pair.
//! let sites = Graph::from_points(vec![[0.0, 0.0], [1.0, 0.0], [3.0, 0.0], [9.0, 0.0]])?;
//! let instance = ClusterInstance::exactly_one(sites, vec![0, 0, 1, 1])?;
//! let outcome = Solver::new(&Registry::new().with(ateam_cluster_tree::register), instance).solve()?;
//! assert_eq!(outcome.objective, Some(2.0));
//! # Ok::<(), ateam::Error>(())
//! ```

mod agents;
mod generate;
mod grid;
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
pub use instance::ClusterInstance;
use instance::Variant;
pub use model::ClusterModel;

const TEMPLATE: &[(&str, &str)] = &[
    ("src/lib.rs", include_str!("../template/lib.rs.txt")),
    ("tests/agent.rs", include_str!("../template/test.rs.txt")),
];

/// Adds the four problems, with their agents, teams and generators.
pub fn register(registry: &mut Registry) {
    let teams = [
        include_str!("../teams/gmst.toml"),
        include_str!("../teams/l-gmst.toml"),
        include_str!("../teams/pc-gmst.toml"),
        include_str!("../teams/p-gmst.toml"),
    ];
    for (variant, team) in
        [Variant::ExactlyOne, Variant::AtLeastOne, Variant::Prizes, Variant::Quotas].into_iter().zip(teams)
    {
        registry.add_problem(read::problem(variant)).add_team(variant.name(), team);
    }
    registry
        .add_team("brkga", include_str!("../teams/brkga.toml"))
        .add_team("grasp-ils", include_str!("../teams/grasp-ils.toml"));
    agents::register(registry);
    ateam_arborescence::register::<ClusterModel>(registry, "benders");
    generate::register(registry);
    registry.set_template(
        Template::new(env!("CARGO_PKG_NAME"), env!("CARGO_MANIFEST_DIR"), TEMPLATE).for_model::<ClusterModel>(),
    );
}
