//! The parts that agents for trees over clusters are made of.
//!
//! | To | Use |
//! |---|---|
//! | Span a choice of vertices | [`Spanning`] |
//! | Add and drop a vertex without starting again | [`Updater`] |
//! | Descend to a local optimum, and kick it | [`Descent`] |
//! | Read and write duals | [`Dual`], [`Cut`] and [`Fractional`], on the program of [`TreeModel`] |

pub use ateam_arborescence::{Cut, Dual, Fractional, Pricing, TreeModel};

pub use crate::kernels::descent::Descent;
pub use crate::kernels::spanning::{Spanning, Updater};
