//! The parts that agents for a [`MixedModel`](crate::MixedModel) are made of.
//!
//! | To | Use |
//! |---|---|
//! | Solve the LP, and again after a change | [`Lp`] |
//! | Narrow bounds by the rows; give the integers values | [`Domain`]; [`Rounding`] |
//! | Move one variable at a time | [`Walk`] |
//! | Solve what some fixings leave | [`Subsearch`] |
//! | Branch and bound, or dive | [`Tree`] |
//! | Get the bound and the reduced costs of a dual | [`Dual::price`](crate::Dual::price), [`Pricing`] |

pub use ateam_search::bandit::Ending;

pub use crate::kernels::domain::Domain;
pub use crate::kernels::rounding::Rounding;
pub use crate::kernels::simplex::{Basis, Lp, LpStatus};
pub use crate::kernels::subsearch::Subsearch;
pub use crate::kernels::tree::{Branch, Event, Rule, Tree};
pub use crate::kernels::walk::{Measure, Walk};
pub use crate::matrix::Matrix;
pub use crate::presolve::{Infeasible, Postsolve, Reduced};
pub use crate::program::{Change, LOWER, Pricing, Switch, UPPER};
