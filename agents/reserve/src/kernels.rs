//! The search machinery that agents share.

pub(crate) mod ascent;
pub(crate) mod flips;
pub(crate) mod flow;
pub(crate) mod patches;
pub(crate) mod programs;
pub(crate) mod relaxation;
