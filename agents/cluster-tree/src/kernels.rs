//! The search machinery that agents share.

pub(crate) mod descent;
pub(crate) mod spanning;
pub(crate) mod tree_dp;
