//! The parts that siting agents are made of.
//!
//! | To | Use |
//! |---|---|
//! | Find the sites near a place | A [`Finder`], from the question's [`Distances`] |
//! | Make a plan of some sites | [`SitingModel::repair`](crate::SitingModel::repair) |
//! | Get the bound and the reduced costs of a dual | [`Dual::price`](crate::Dual::price), [`Pricing`] |

pub use ateam_search::Pricing;
pub use ateam_tables::{Distances, Finder};
