//! Agents that improve the solutions of others.

mod dive;
mod flip_weighting;
pub(crate) mod kernels;
mod merge;
mod pack;
mod perturb;
mod plateau;
mod regions;
mod row_weighting;
mod symmetry;
mod tabu;

use ateam::AgentKind;

pub(crate) fn kinds() -> Vec<AgentKind> {
    let mut kinds = vec![
        dive::kind(),
        flip_weighting::kind(),
        merge::kind(),
        pack::kind(),
        perturb::kind(),
        plateau::kind(),
        regions::kind(),
        symmetry::kind(),
        tabu::kind(),
    ];
    kinds.extend(row_weighting::kinds());
    kinds
}
