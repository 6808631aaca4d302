//! The agents, one to a file.

mod anneal;
mod capped_branch_and_bound;
mod capped_subgradient;
mod chains;
mod cmp;
mod consensus;
mod degree_subgradient;
#[cfg(feature = "highs")]
mod flow_lp;
mod intersection;
mod kruskal;
mod lagrangian;
mod perturb;
mod polished;
mod rounding;
mod splice;

pub(crate) fn register(registry: &mut ateam::Registry) {
    let kinds = [
        cmp::kind(),
        anneal::kind(),
        chains::kind(),
        splice::kind(),
        perturb::kind(),
        consensus::kind(),
        lagrangian::kind(),
        rounding::kind(),
        degree_subgradient::kind(),
        intersection::kind(),
        #[cfg(feature = "highs")]
        flow_lp::kind(),
        #[cfg(not(feature = "highs"))]
        ateam::AgentKind::missing::<crate::DegreeModel>("flow-lp", "highs"),
        kruskal::kind(),
        capped_subgradient::kind(),
        capped_branch_and_bound::kind(),
    ];
    for kind in kinds {
        registry.add_agent(kind);
    }
}
