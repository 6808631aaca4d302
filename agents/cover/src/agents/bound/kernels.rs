//! The searches behind these agents.

pub(crate) mod disjoint_rows;
