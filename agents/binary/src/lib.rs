//! Linear models over 0-1 variables for [`ateam`]: the one model behind budgets, demands,
//! penalties and side rows.
//!
//! A problem states itself as a [`Program`], and presolves that into a [`BinaryModel`]. The model
//! recognises coverage problems by their rows, whoever wrote them, and some agents serve only those.
//! `ateam-cover` has the problems that use it, and their readers.
//!
//! ```
//! use ateam_binary::Program;
//!
//! // A knapsack: values 6, 5 and 4, with weights 4, 3 and 2, and room for 5.
//! let mut program = Program::new(vec![-6.0, -5.0, -4.0], 0.0);
//! program.add_row([(0, 4.0), (1, 3.0), (2, 2.0)], None, Some(5.0));
//! assert_eq!(program.check(&[1, 2]), Ok(-9.0));
//! assert!(program.check(&[0, 2]).is_err());
//! ```

mod agents;
mod conflict;
mod coverage;
mod items;
mod kernels;
mod model;
mod presolve;
mod program;
mod subprogram;
mod system;
pub mod toolkit;

use ateam::Registry;
pub use items::{Assignment, Clause, Dual, Relaxed};
pub use model::BinaryModel;
pub use program::{Fault, Program};

/// Adds the agents and the memory kinds of [`BinaryModel`].
pub fn register(registry: &mut Registry) {
    registry
        .add_memory_kind::<BinaryModel, Dual>()
        .add_memory_kind::<BinaryModel, Relaxed>()
        .add_memory_kind::<BinaryModel, Clause>();
    agents::register(registry);
}

/// Adds the teams of the problems `binary`, `integer`, `max-cover` and `multicover`, for a registry that has those.
pub fn register_teams(registry: &mut Registry) {
    registry
        .add_team("max-cover", include_str!("../teams/max-cover.toml"))
        .add_team("multicover", include_str!("../teams/multicover.toml"))
        .add_team("binary", include_str!("../teams/binary.toml"))
        .add_team("integer", include_str!("../teams/integer.toml"));
}
