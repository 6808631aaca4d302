//! The searches, which know nothing of teams.

pub(crate) mod cuts;
pub mod domain;
pub mod rounding;
pub mod shapes;
pub mod simplex;
pub mod subsearch;
pub mod tree;
pub mod walk;
