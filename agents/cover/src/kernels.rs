//! The search machinery that agents share.

pub(crate) mod ascent;
pub(crate) mod automorphism;
pub(crate) mod bits;
pub(crate) mod components;
pub(crate) mod conflicts;
pub(crate) mod core;
pub(crate) mod coverage;
pub(crate) mod deepening;
pub(crate) mod disjoint_rows;
pub(crate) mod elimination;
mod fixing;
pub(crate) mod greedy;
pub(crate) mod hitting;
pub(crate) mod index_set;
pub(crate) mod ladder;
pub(crate) mod lp_tree;
pub(crate) mod max_sat;
mod min_tree;
pub(crate) mod neighbourhood;
pub(crate) mod pricing;
pub(crate) mod record;
pub(crate) mod relaxation;
pub(crate) mod simplex;
pub(crate) mod stable;
pub(crate) mod tree;
pub(crate) mod units;
pub(crate) mod weighting;
