//! Column generation for [`ateam`], for problems whose sets are too many to list.
//!
//! You implement a [`Pricer`]: the [`Rows`] to be met, the cost of a column, and a search for columns that are
//! worth more than they cost. The team supplies the master program, dives, neighbourhoods, bounds and branching.
//!
//! ```
//! use ateam::{Registry, Solver, Status};
//! use ateam_columns::{Columns, Priced, Pricer, Request, Row, Rows};
//!
//! /// Two guests may share a room unless they are neighbours in the list.
//! #[derive(serde::Serialize, serde::Deserialize)]
//! struct Guests(u32);
//!
//! impl Pricer for Guests {
//!     fn rows(&self) -> Rows {
//!         (0..self.0).map(|_| Row::exactly(1)).collect()
//!     }
//!
//!     fn cost(&self, room: &[u32]) -> Result<f64, String> {
//!         match *room {
//!             [_] => Ok(3.0),
//!             [a, b] if b > a + 1 => Ok(4.0),
//!             _ => Err("these guests cannot share a room".to_owned()),
//!         }
//!     }
//!
//!     fn price(&self, request: &Request) -> Priced {
//!         let singles = (0..self.0).map(|a| vec![a]);
//!         let doubles = (0..self.0).flat_map(|a| (a + 2..self.0).map(move |b| vec![a, b]));
//!         Priced::exact(singles.chain(doubles).filter(|room| request.allows(self, room)).collect())
//!     }
//!
//!     fn granularity(&self) -> ateam::Granularity {
//!         ateam::Granularity::WHOLE
//!     }
//! }
//!
//! let mut registry = Registry::new();
//! ateam_columns::add_problem(&mut registry, "rooms", |_| Ok(Guests(5)));
//! let outcome = Solver::new(&registry, Columns::new("rooms", Guests(5))).solve()?;
//! assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(11.0)));
//! # Ok::<(), ateam::Error>(())
//! ```
//!
//! A problem with answers and reports of its own, as `ateam-duties` is, implements [`ateam::Instance`] with a
//! [`ColumnModel`], and calls [`register`].

mod agents;
mod instance;
mod items;
mod kernels;
mod model;
mod pricer;
mod rows;

use ateam::input::Input;
use ateam::{Problem, Registry};
pub use instance::{Answer, Columns};
pub use items::{Column, Fractional, Plan, Prices};
pub use model::ColumnModel;
pub use pricer::{Pair, Priced, Pricer, Request};
pub use rows::{Row, Rows};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Adds the memories and the agents that serve any [`ColumnModel`].
pub fn register(registry: &mut Registry) {
    registry.add_memory_kind::<ColumnModel, Column>();
    registry.add_memory_kind::<ColumnModel, Prices>().add_memory_kind::<ColumnModel, Fractional>();
    registry.add_policy(items::STALE, items::stale);
    agents::register(registry);
}

/// Adds a problem of [`Columns`] whose files `read` turns into a pricer, with the agents and the default team.
pub fn add_problem<P: Pricer + Serialize + DeserializeOwned>(
    registry: &mut Registry,
    name: &'static str,
    read: impl Fn(&Input) -> ateam::Result<P> + Send + Sync + 'static,
) {
    register(registry);
    registry.add_problem(Problem::new(name, move |input| Ok((Columns::new(name, read(input)?), name))));
    // A registry keeps its teams for the life of the program.
    let team = include_str!("../teams/columns.toml").replace("\"columns\"\n", &format!("{name:?}\n")).leak();
    registry.add_team(name, team);
}
