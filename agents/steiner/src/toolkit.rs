//! The parts that agents for Steiner trees are made of.
//!
//! | To | Use |
//! |---|---|
//! | Walk the graph that presolve has left | [`Network`], from
//! [`SteinerModel::network`](crate::SteinerModel::network) |
//! | Turn vertices or a forest into a tree | [`Subtree`], [`along`] |
//! | Build a tree | [`shortest_paths`], [`Growth`], [`primal_dual`] |
//! | Improve one | [`improved`], [`descend`], [`Region`] |
//! | Read and write duals | [`Dual`], [`Cut`] and [`Fractional`], on the program of [`TreeModel`] |

pub use ateam_arborescence::{Cut, Dual, Fractional, Pricing, TreeModel};

pub use crate::kernels::exchange::{descend, improved};
pub use crate::kernels::network::{Cost, INFINITE, Link, Network, REQUIRED, Wire};
pub use crate::kernels::paths::{Growth, along, shortest_paths};
pub use crate::kernels::primal_dual::primal_dual;
pub use crate::kernels::region::Region;
pub use crate::kernels::subtree::Subtree;
pub use crate::scale::network_of;
