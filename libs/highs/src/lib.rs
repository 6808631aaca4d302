//! HiGHS for agents: programs over variables between 0 and 1, solved in short steps.
//!
//! This is built on `highs-sys`, the lower half of the `highs` crate, because agents need
//! callbacks, iteration limits that resume, and rows that come and go.

mod handle;
mod lp;
mod mip;

pub use lp::{Lp, LpStatus};
pub use mip::{Mip, MipLimits, MipProgress, MipStatus};

/// A linear constraint: `lower <= sum of coefficient * variable <= upper`.
#[derive(Debug, Clone)]
pub struct Row {
    /// Distinct variables, with their coefficients.
    pub entries: Vec<(u32, f64)>,
    /// May be minus infinity.
    pub lower: f64,
    /// May be infinity.
    pub upper: f64,
}
