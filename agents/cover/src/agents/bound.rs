//! Agents that raise the bound, by duals and by cuts.

mod balas_ng;
mod bellmore_ratliff;
mod cutting_planes;
mod dual_greedy;
pub(crate) mod kernels;
pub(crate) mod subgradient;
mod three_opt;

use ateam::AgentKind;

pub(crate) fn kinds() -> Vec<AgentKind> {
    vec![
        balas_ng::kind(),
        bellmore_ratliff::kind(),
        cutting_planes::kind(),
        dual_greedy::kind(),
        subgradient::kind(),
        three_opt::kind(),
    ]
}
