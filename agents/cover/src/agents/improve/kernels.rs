//! The searches behind these agents.

pub(crate) mod automorphism;
pub(crate) mod flips;
pub(crate) mod merge;
mod min_tree;
pub(crate) mod neighbourhood;
pub(crate) mod plateau;
pub(crate) mod shared_cover;
pub(crate) mod weighting;
