//! The volume algorithm.

mod volume;

pub use volume::{Pace, Volume};
