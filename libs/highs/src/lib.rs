//! HiGHS for agents: linear models, solved in short steps.
//!
//! This is built on `highs-sys`, the lower half of the `highs` crate, because agents need
//! callbacks, iteration limits that resume, and rows that come and go.

mod gate;
mod handle;
mod lp;
mod mip;
mod search;

pub use lp::{Lp, LpStatus};
pub use mip::{Mip, MipLimits, MipProgress};
pub use search::{MipStatus, Progress, Search, Settings};

/// A variable.
#[derive(Debug, Clone, Copy)]
pub struct Column {
    /// Its coefficient in the objective.
    pub cost: f64,
    /// Its least and its greatest value, which may be infinite.
    pub bounds: [f64; 2],
    /// Whether it must be whole.
    pub is_integer: bool,
}

impl Column {
    /// One from 0 to 1.
    fn unit(cost: f64, is_integer: bool) -> Self {
        Self { cost, bounds: [0.0, 1.0], is_integer }
    }
}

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
