//! Any linear model for [`ateam`]: whole and continuous variables, indicators, semi-continuous variables and special
//! ordered sets.
//!
//! A [`MixedInstance`] is presolved into a [`MixedModel`]. Its solutions are judged by the user's own rows, and its
//! bounds by [`Program::price`].
//!
//! ```
//! use ateam::input::{Input, Source};
//! use ateam::{Registry, Solver, Status};
//!
//! let file = "Maximize\n 3 x + 2 y\nSubject To\n x + y <= 4.5\n x - y <= 1\nGenerals\n x\nEnd\n";
//! let registry = Registry::new().with(ateam_mixed::register);
//! let loaded = registry.read(&Input::new(Source::from_text("model.lp", file)))?;
//! let outcome = Solver::for_loaded(&registry, loaded).solve()?;
//! assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(11.0)));
//! # Ok::<(), ateam::Error>(())
//! ```

mod agents;
mod alternatives;
mod formulation;
mod instance;
mod items;
mod kernels;
mod matrix;
mod model;
mod presolve;
mod prices;
mod program;
mod read;
mod report;
pub mod toolkit;

use ateam::{Registry, Template};
pub use ateam_tables::Answer;
pub use instance::MixedInstance;
pub use items::{Dual, Point, Relaxed};
pub use model::MixedModel;
pub use prices::Prices;
pub use program::Program;

const TEMPLATE: &[(&str, &str)] = &[
    ("src/lib.rs", include_str!("../template/lib.rs.txt")),
    ("tests/agent.rs", include_str!("../template/test.rs.txt")),
];

/// Adds the problem `mixed`, with its agents and its team.
pub fn register(registry: &mut Registry) {
    registry
        .add_problem(read::problem())
        .add_memory_kind::<MixedModel, Dual>()
        .add_memory_kind::<MixedModel, Relaxed>()
        .add_team("mixed", include_str!("../teams/mixed.toml"));
    agents::register(registry);
    registry.set_template(
        Template::new(env!("CARGO_PKG_NAME"), env!("CARGO_MANIFEST_DIR"), TEMPLATE).for_model::<MixedModel>(),
    );
}
