//! The questions as they are posed: what checks an answer, and shows it in the user's terms.

mod answer;
mod cover;
mod demands;
mod export;
mod fixing_rows;
mod integer;
mod linear;
mod map;
mod max_sat;
mod service;
mod variations;
mod zero_one;

pub use answer::{Answer, Label};
pub use cover::CoverInstance;
pub(crate) use demands::{DemandInstance, Goal};
pub(crate) use fixing_rows::FixingRows;
pub(crate) use integer::IntegerInstance;
pub(crate) use linear::LinearInstance;
pub(crate) use map::Map;
pub(crate) use max_sat::MaxSatInstance;
pub(crate) use service::Surroundings;
