//! The primal agents, one to a file. All but `tree-dp`, `brkga` and those of `paths` serve all four problems.

mod brkga;
mod consensus;
mod crossover;
mod descending;
mod grasp;
mod ils;
mod paths;
mod rounding;
mod tree_dp;
mod vnd;

pub(crate) fn register(registry: &mut ateam::Registry) {
    let [ils, t_opt] = ils::kinds();
    let [shortest_paths, key_paths] = paths::kinds();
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
        shortest_paths,
        key_paths,
    ] {
        registry.add_agent(kind);
    }
}
