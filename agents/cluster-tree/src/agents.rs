//! The primal agents, one to a file. All but `tree-dp` and `brkga` serve all four problems.

mod brkga;
mod consensus;
mod crossover;
mod descending;
mod grasp;
mod ils;
mod rounding;
mod tree_dp;
mod vnd;

pub(crate) fn register(registry: &mut ateam::Registry) {
    let [ils, t_opt] = ils::kinds();
    for kind in [
        grasp::kind(),
        descending::exchange(),
        t_opt,
        ils,
        tree_dp::kind(),
        vnd::kind(),
        brkga::kind(),
        crossover::kind(),
        consensus::kind(),
        rounding::kind(),
    ] {
        registry.add_agent(kind);
    }
}
