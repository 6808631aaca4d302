//! Linear models as LP, MPS, OPB and WCNF files state them. Each feature of a format is honoured or refused.
//!
//! This crate is internal to ateam: its interface may change in any release.

pub mod encoding;
pub mod lp;
mod model;
pub mod mps;
pub mod opb;
mod tolerance;
pub mod wcnf;

pub use model::{Constraint, Linear, Relation, Variable};
pub use tolerance::tolerance;
