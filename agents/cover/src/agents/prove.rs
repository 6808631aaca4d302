//! Exact agents, which search until they have a proof.

mod bitset_search;
mod bound_search;
pub(crate) mod branch_and_bound;
mod clique_search;
pub(crate) mod kernels;
mod max_sat;
mod ryan_foster;
mod tree_decomposition;

use ateam::AgentKind;

pub(crate) fn kinds() -> Vec<AgentKind> {
    vec![
        bitset_search::kind(),
        bound_search::kind(),
        branch_and_bound::kind(),
        clique_search::kind(),
        max_sat::kind(),
        ryan_foster::kind(),
        tree_decomposition::kind(),
    ]
}
