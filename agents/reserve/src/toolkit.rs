//! The parts that reserve agents are made of.
//!
//! | To | Use |
//! |---|---|
//! | Read the question | Each [`Target`] of [`ReserveModel::reserve`](crate::ReserveModel::reserve); [`ReserveModel::neighbours_of`](crate::ReserveModel::neighbours_of) |
//! | Make a solution of some units | [`ReserveModel::repair`](crate::ReserveModel::repair) |
//! | Put a part of the question to the 0-1 team | [`Program`], [`Subprogram`] |

pub use ateam_binary::Program;
pub use ateam_binary::toolkit::Subprogram;

pub use crate::instance::Target;
