//! Linear models over 0-1 variables for [`ateam`]: the one model behind budgets, demands,
//! penalties and side rows.
//!
//! A problem states itself as a [`Program`], and presolves that into a [`BinaryModel`]. The model
//! recognises coverage problems by their rows, whoever wrote them, and some agents serve only those.
//! This family has the problems `binary` and `integer`; covering and reserves restate some of theirs so.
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
mod instance;
mod items;
mod kernels;
mod model;
mod presolve;
mod program;
pub mod read;
mod report;
mod subprogram;
mod system;
pub mod toolkit;

use ateam::{Registry, Template};
pub use ateam_tables::Answer;
pub use instance::{FixingRows, IntegerInstance, LinearInstance, MaxSatInstance, ZeroOne};
pub use items::{Assignment, Clause, Dual, Relaxed};
pub use model::BinaryModel;
pub use program::{Fault, Program};

const TEMPLATE: &[(&str, &str)] = &[
    ("src/lib.rs", include_str!("../template/lib.rs.txt")),
    ("tests/agent.rs", include_str!("../template/test.rs.txt")),
];

/// Adds the problems `binary` and `integer`, with their agents and teams; and `mixed`, which their files may turn out to be.
pub fn register(registry: &mut Registry) {
    for problem in read::problems() {
        registry.add_problem(problem);
    }
    registry
        .add_memory_kind::<BinaryModel, Dual>()
        .add_memory_kind::<BinaryModel, Relaxed>()
        .add_memory_kind::<BinaryModel, Clause>()
        .add_team("binary", include_str!("../teams/binary.toml"))
        .add_team("integer", include_str!("../teams/integer.toml"));
    agents::register(registry);
    ateam_mixed::register(registry);
    registry.add_agent(ateam_certify::kind::<BinaryModel>());
    registry.set_template(
        Template::new(env!("CARGO_PKG_NAME"), env!("CARGO_MANIFEST_DIR"), TEMPLATE).for_model::<BinaryModel>(),
    );
}
