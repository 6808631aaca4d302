//! Crews' duties for [`ateam`]: each trip of a timetable in exactly one legal duty, at the least cost.
//!
//! The rules are data, and the search is that of [`ateam_columns`] with a labelling pricer.
//!
//! ```
//! use ateam::input::{Input, Source};
//! use ateam::{Registry, Solver};
//!
//! let trips = "trip,block,from,to,start,end\nout,bus,town,port,8:00,9:00\nback,bus,port,town,9:10,10:10\n";
//! let registry = Registry::new().with(ateam_duties::register);
//! let loaded = registry.read(&Input::new(Source::from_text("trips.csv", trips)).with("rules", "austria"))?;
//! let outcome = Solver::for_loaded(&registry, loaded).solve()?;
//! assert_eq!(outcome.answer::<ateam_duties::Answer>().unwrap().duties, [[1, 2]]);
//! # Ok::<(), ateam::Error>(())
//! ```

mod agents;
mod clock;
mod duty;
mod generate;
mod instance;
mod kernels;
mod model;
mod presolve;
mod read;
mod report;
mod rules;

use ateam::{Registry, Template};
pub use ateam_columns::{Column, ColumnModel, Plan};
pub use instance::{Answer, Duties};
pub use model::Network;

const TEMPLATE: &[(&str, &str)] = &[
    ("src/lib.rs", include_str!("../template/lib.rs.txt")),
    ("tests/agent.rs", include_str!("../template/test.rs.txt")),
];

/// Adds the problem, with its agents, team, rules and generator.
pub fn register(registry: &mut Registry) {
    ateam_columns::register(registry);
    registry.add_problem(read::problem()).add_rulebook(rules::RULEBOOK).add_generator(generate::timetable());
    agents::register(registry);
    registry.add_team("duties", include_str!("../teams/duties.toml"));
    registry.set_template(
        Template::new(env!("CARGO_PKG_NAME"), env!("CARGO_MANIFEST_DIR"), TEMPLATE).for_model::<ColumnModel>(),
    );
}
