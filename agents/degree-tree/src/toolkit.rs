//! The parts that agents for trees with degree limits are made of.
//!
//! | To | Use |
//! |---|---|
//! | Change a spanning tree, and undo that | [`Rooted`] |
//! | Improve a tree with least degrees | [`Annealer`], [`Schedule`] |
//! | Improve a tree with greatest degrees | [`descend`] |
//! | Read and write the duals of `md-mst` and `mdf-mst` | [`Dual`], [`Cut`] and [`Fractional`], on the program of [`TreeModel`]; [`DegreePrices`] |
//! | Read and write the duals of `dc-mst` | [`Penalties`] |

pub use ateam_arborescence::{Cut, Dual, Fractional, Pricing, TreeModel};
pub use ateam_graph::Edge;

pub use crate::items::{DegreePrices, Penalties};
pub use crate::kernels::annealer::{Annealer, Schedule};
pub use crate::kernels::descent::descend;
pub use crate::kernels::rooted::Rooted;
