//! Linear models as LP and MPS files state them. Each feature of a format is honoured or refused.
//!
//! This crate is internal to ateam: its interface may change in any release.

pub mod lp;
mod model;
pub mod mps;

pub use model::{Constraint, Linear, Relation, Variable};
