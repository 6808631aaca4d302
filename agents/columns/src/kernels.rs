//! The searches inside the agents.

pub(crate) mod dive;
pub(crate) mod generation;
pub(crate) mod master;
