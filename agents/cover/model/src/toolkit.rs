//! The parts that covering agents are made of. The built-in agents have no others.
//!
//! | To | Use |
//! |---|---|
//! | Read the model | [`Matrix`], from [`CoverModel::matrix`](crate::CoverModel::matrix) |
//! | Build a cover | [`Greedy`] |
//! | Change a cover step by step | [`CoverState`] |
//! | Get reduced costs and fix columns | [`Dual::price`](crate::Dual::price), [`Pricing`], [`propagate`] |
//! | Work on the promising columns | [`core()`], [`Part`], [`components()`] |
//! | Raise the bound | An [`Ascent`] of a [`MatrixOracle`], [`PricedAscent`], [`Relaxation`] |
//! | Read and add cuts | [`Cut::inequality`](crate::Cut::inequality), [`Dual::cuts`](crate::Dual::cuts), [`CutFamily`], [`Separation`] |
//! | Prove | [`LagrangianTree`], or a [`Frontier`] of your own nodes; add bounds up as [`SafeSum`] |
//!
//! A bare `u32` is always a row or a column of the model, or of the [`Part`] at hand. A position in
//! the user's input is a [`UserSet`] or a [`UserElement`].

mod ascent;
mod components;
mod conflicts;
mod core;
mod fixing;
mod greedy;
mod matrix;
mod numbering;
mod pricing;
mod record;
mod relaxation;
mod separation;
mod state;
mod tree;

pub use ascent::MatrixOracle;
pub use ateam_search::ascent::{Ascent, Pace};
pub use ateam_search::sparse::Lists;
pub use ateam_search::{Decision, Fixing, Frontier, Lease, Node, OpenNodes, Order, Pricing, SafeSum};
pub use components::components;
pub use conflicts::{Conflicts, extend_clique, partners, rivals};
pub use fixing::{Rest, propagate};
pub use greedy::{Greedy, lagrangian_score, ratio};
pub use matrix::{Matrix, Part};
pub use numbering::{UserElement, UserSet};
pub use record::Record;
pub use relaxation::{CUTS, Relaxation};
pub use separation::{Broken, Separation};
pub use state::CoverState;
pub use tree::{Borrower, LagrangianTree, Limits, SavedTree, Searcher};

pub use self::core::{PricedAscent, core, is_wide};
pub use crate::items::cut::{CutFamily, Inequality};
