//! The search machinery that agents share.

pub(crate) mod ascent;
pub(crate) mod cdcl;
pub(crate) mod compound;
pub(crate) mod neighbourhood;
pub(crate) mod pricing;
pub(crate) mod tree;
pub(crate) mod walk;
pub(crate) mod weighting;
