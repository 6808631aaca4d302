//! The searches behind these agents.

pub(crate) mod beam;
pub(crate) mod beliefs;
pub(crate) mod in_the_middle;
