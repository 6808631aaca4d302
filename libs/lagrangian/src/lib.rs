//! Lagrangian bounds over 0-1 variables: what some multipliers prove, and the search that rests on it.
//!
//! [`Pricing`] and [`Fixing`] are part of the toolkits of covering and of binary models. The
//! [`tree`] is internal to ateam: its interface may change in any release.

mod pricing;
#[doc(hidden)]
pub mod tree;

pub use pricing::{Fixing, Pricing};
