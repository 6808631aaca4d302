//! The searches behind these agents.

pub(crate) mod bits;
pub(crate) mod deepening;
pub(crate) mod elimination;
pub(crate) mod hitting;
pub(crate) mod independent_set;
pub(crate) mod ladder;
pub(crate) mod logged_presolve;
pub(crate) mod lp_tree;
pub(crate) mod max_sat;
pub(crate) mod simplex;
pub(crate) mod units;
