//! From a user's files and options to an instance of a covering problem or a linear model.
//!
//! Each module uses only those before it: `instances` are what is solved, a `question` is an
//! instance in the making, and `formats` read files into questions. `ateam-cover` re-exports what is public.
//!
//! This crate is internal to ateam: its interface may change in any release.

mod instances;

mod question;

mod formats;

mod generate;
mod linear_input;
mod problems;
mod sparse_input;

use ateam::Registry;
pub use instances::{Answer, CoverInstance, Label};
pub use linear_input::LinearInput;
pub use sparse_input::SparseInput;

/// Adds the problems, with their options, readers and generators.
pub fn register(registry: &mut Registry) {
    problems::register(registry);
    generate::register(registry);
}
