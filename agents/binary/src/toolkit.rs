//! The parts that agents for a [`BinaryModel`](crate::BinaryModel) are made of.
//!
//! | To | Use |
//! |---|---|
//! | Search any model by flips | [`Weighting`], on the [`System`] of [`BinaryModel::system`](crate::BinaryModel::system) |
//! | Search by moves that keep "exactly one" rows and implications true | [`Compound`] |
//! | Propagate, probe, and search with conflict learning | [`Cdcl`] |
//! | Add and drop the sets of a coverage model | [`Tally`], on the [`Coverage`] of [`BinaryModel::coverage`](crate::BinaryModel::coverage) |
//! | Solve a program from inside an agent; say why one has no solution | [`Subprogram`]; [`InfeasibleSubsystem`] |
//! | Get the bound and the reduced costs of a dual | [`Dual::price`](crate::Dual::price), [`Pricing`] |

pub use ateam_search::{Pricing, SafeSum};

pub use crate::conflict::{InfeasibleSubsystem, fixing};
pub use crate::coverage::{Coverage, Tally};
pub use crate::kernels::cdcl::{Cdcl, Literal, Verdict};
pub use crate::kernels::compound::Compound;
pub use crate::kernels::weighting::Weighting;
pub use crate::subprogram::Subprogram;
pub use crate::system::System;
