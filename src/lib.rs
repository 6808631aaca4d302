//! An asynchronous team (A-Team) optimiser.
//!
//! Independent [agents](Agent) improve one another's work through shared memories, which check
//! every [item](Item) they are given. This crate is the framework and knows no problem: crates
//! such as `ateam-cover` add problems and agents to a [`Registry`], and a [`Solver`] runs them.
//!
//! # A whole problem in one page
//!
//! Find the whole number whose square is nearest a given one.
//!
//! ```
//! use std::sync::Arc;
//! use std::time::Duration;
//!
//! use ateam::input::Tokens;
//! use ateam::rand::Rng;
//! use ateam::{Agent, AgentKind, Context, Instance, Item, Model, Problem, Registry, Solver, Status, Step};
//! use serde::{Deserialize, Serialize};
//!
//! #[derive(Clone, Serialize, Deserialize)]
//! struct Square(f64);
//!
//! #[derive(Clone, Serialize, Deserialize)]
//! struct Root(u32);
//!
//! impl Item<Square> for Root {
//!     const KIND: &'static str = "primal";
//!     fn check(&self, square: &Square) -> Result<f64, String> {
//!         Ok((f64::from(self.0).powi(2) - square.0).abs())
//!     }
//!     fn fingerprint(&self) -> u64 { self.0.into() }
//! }
//!
//! impl Model for Square {
//!     type Solution = Root;
//!     fn floor(&self) -> f64 { 0.0 }
//! }
//!
//! impl Instance for Square {
//!     type Model = Square;
//!     type Answer = Root;
//!     fn problem(&self) -> &str { "root" }
//!     fn describe(&self) -> String { format!("the number {}", self.0) }
//!     fn check(&self, root: &Root) -> Result<f64, String> { root.check(self) }
//!     fn presolve(self: &Arc<Self>) -> Result<Square, String> { Ok(Square(self.0)) }
//!     fn answer(&self, _: &Square, root: &Root) -> Root { root.clone() }
//! }
//!
//! struct Nudge;
//!
//! impl Agent<Square> for Nudge {
//!     fn step(&mut self, _: &Square, cx: &mut Context<Square>) -> Step {
//!         let start = cx.read::<Root>().map_or(0, |root| root.0);
//!         let nudged = start.saturating_add_signed(cx.rng().random_range(-9..=9));
//!         cx.write(Root(nudged));
//!         Step::Continue
//!     }
//! }
//!
//! let mut registry = Registry::new();
//! registry
//!     .add_problem(Problem::new("root", |input| {
//!         Ok((Square(Tokens::new(input.source()).number("a number")?), "number"))
//!     }))
//!     .add_agent(AgentKind::define("nudge", "Tries a neighbour", |_, _| Nudge).may_read::<Root>().writes::<Root>())
//!     .add_team("root", r#"
//!         problem = "root"
//!         memory.roots.holds = "primal"
//!         agent.nudge = { kind = "nudge", reads = { roots = "best" }, writes = ["roots"] }
//!     "#);
//!
//! let run = Solver::new(&registry, Square(15129.0))
//!     .time(Duration::from_secs(60))
//!     .on_event(|event| println!("{event:?}"))
//!     .start()?;
//! run.control().extend(Duration::from_secs(1)); // or pause, add agents, stop
//! let outcome = run.wait()?; // or run.await
//! assert_eq!((outcome.status, outcome.answer()), (Status::Optimal, Some(123)));
//! # Ok::<(), ateam::Error>(())
//! ```

mod agent;
pub mod cli;
mod error;
mod granularity;
pub mod input;
mod memory;
mod output;
mod problem;
mod registry;
mod remote;
mod run;
mod service;
mod team;
pub mod testkit;
mod text;
mod watch;

pub use agent::context::{Context, Stored};
pub use agent::param::{Param, Params};
pub use agent::{Agent, AgentDefinition, AgentKind, Step};
pub use error::{Error, Result, unknown};
pub use granularity::Granularity;
pub use memory::policy::{Candidates, Policy};
pub use output::drawing::{Drawing, Emphasis};
pub use output::sheet::{Cell, Sheet};
pub use problem::{Instance, Item, Model};
/// The version of `rand` whose traits [`Rng`] implements.
pub use rand;
pub use registry::{Generated, Generator, Problem, Registry, Template};
pub use run::control::Control;
pub use run::event::{Event, Improvement, Progress};
pub use run::outcome::{AgentReport, Outcome, Status};
pub use run::solver::{Run, Solver};
pub use team::Team;
pub use text::fingerprint;

/// The seeded generator that agents, policies and generators get.
pub type Rng = rand_xoshiro::Xoshiro256PlusPlus;
