//! The search machinery that agents share.

pub(crate) mod ascent;
pub(crate) mod centres;
pub(crate) mod cover;
pub(crate) mod ejection;
pub(crate) mod knapsack;
pub(crate) mod openings;
pub(crate) mod pricing;
pub(crate) mod program;
pub(crate) mod sample;
pub(crate) mod start;
pub(crate) mod swaps;
pub(crate) mod table;
