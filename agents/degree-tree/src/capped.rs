//! DC-MST: the cheapest spanning tree in which no vertex passes its greatest degree.

mod branch_and_bound;
pub(crate) mod descent;
mod instance;
mod kruskal;
mod model;
pub(crate) mod relaxation;
mod subgradient;

use ateam::{Problem, Registry};
pub use instance::CappedInstance;
pub use model::CappedModel;

pub(crate) fn register(registry: &mut Registry) {
    let problem = ateam_graph::with_options(Problem::new("dc-mst", instance::read))
        .option("max-degree", "D", "dc-mst: the greatest degree of every vertex that --degrees does not list")
        .option("degrees", "FILE", "dc-mst: CSV `vertex,max_degree`");
    registry
        .add_problem(problem)
        .add_memory_kind::<CappedModel, relaxation::Penalties>()
        .add_agent(kruskal::kind())
        .add_agent(subgradient::kind())
        .add_agent(branch_and_bound::kind())
        .add_team("dc-mst", include_str!("../teams/dc-mst.toml"));
}
