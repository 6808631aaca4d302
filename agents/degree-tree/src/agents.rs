//! The primal agents and MDF-MST's own dual agent, one to a file.

mod anneal;
mod chains;
mod cmp;
mod consensus;
mod degree_subgradient;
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
    ];
    for kind in kinds {
        registry.add_agent(kind);
    }
}
