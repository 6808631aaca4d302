//! The agents, one to a file.

mod balas_ng;
mod beam;
mod belief;
mod bellmore_ratliff;
mod bitset_search;
mod bound_search;
mod branch_and_bound;
mod cft;
mod clique_search;
mod consensus;
mod cutting_planes;
mod dive;
mod dual_greedy;
mod flip_weighting;
mod greedy;
#[cfg(feature = "highs")]
mod highs;
mod lagrangian;
mod max_sat;
mod merge;
mod pack;
mod perturb;
mod plateau;
mod propagate;
mod regions;
mod row_weighting;
mod ryan_foster;
mod subgradient;
mod symmetry;
mod tabu;
mod three_opt;
mod tree_decomposition;
mod wedelin;

use ateam::Registry;

const COVER: &[&str] = &["cover"];

pub(crate) fn register(registry: &mut Registry) {
    let kinds = [
        greedy::kind(),
        tabu::kind(),
        perturb::kind(),
        consensus::kind(),
        lagrangian::kind(),
        merge::kind(),
        symmetry::kind(),
        cft::kind(),
        pack::kind(),
        dive::kind(),
        dual_greedy::kind(),
        subgradient::kind(),
        three_opt::kind(),
        bellmore_ratliff::kind(),
        balas_ng::kind(),
        branch_and_bound::kind(),
        ryan_foster::kind(),
        tree_decomposition::kind(),
        bound_search::kind(),
        cutting_planes::kind(),
        plateau::kind(),
        propagate::kind(),
        wedelin::kind(),
        flip_weighting::kind(),
        beam::kind(),
        belief::kind(),
        regions::kind(),
        clique_search::kind(),
        bitset_search::kind(),
        max_sat::kind(),
    ];
    #[cfg(feature = "highs")]
    let with_highs = highs::kinds();
    #[cfg(not(feature = "highs"))]
    let with_highs = ["lp", "mip", "lns"].map(|name| ateam::AgentKind::missing::<crate::CoverModel>(name, "highs"));
    for kind in kinds.into_iter().chain(row_weighting::kinds()).chain(with_highs) {
        registry.add_agent(kind);
    }
}
