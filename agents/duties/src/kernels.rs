//! The searches inside the pricer and the agents.

mod completion;
mod graph;
pub(crate) mod greedy;
mod label;
pub(crate) mod labelling;
mod layers;
pub(crate) mod swaps;
