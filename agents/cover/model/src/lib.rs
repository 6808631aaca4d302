//! What covering agents work on: the [model](CoverModel), the items of its memories, and a [`toolkit`].
//!
//! Use it through `ateam-cover`, which adds the problems and the built-in agents.
//!
//! This crate is internal to ateam: only what `ateam-cover` re-exports is stable.

mod items;
mod kind;
mod model;
mod presolve;
pub mod toolkit;

use ateam::Registry;
pub use items::cut::Cut;
pub use items::dual::Dual;
pub use items::partial::Partial;
pub use items::selection::Selection;
pub use kind::Kind;
pub use model::CoverModel;
#[doc(hidden)]
pub use presolve::{Infeasible, Statement};

/// Adds the kinds of memory that covering teams may have, beside that of solutions.
pub fn register(registry: &mut Registry) {
    registry
        .add_memory_kind::<CoverModel, Dual>()
        .add_memory_kind::<CoverModel, Cut>()
        .add_memory_kind::<CoverModel, Partial>();
}
