//! An asynchronous team (A-Team) optimiser.
//!
//! Independent [agents](Agent) improve one another's work through shared memories. Every
//! [item](Item) is checked on its way in. This crate is the framework and knows no problem: crates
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

// The host and the page are the only users of some of the runtime's accessors.
#![cfg_attr(not(all(feature = "watch", feature = "nats")), allow(dead_code))]

// The layers, from the bottom up. Each uses only those before it.
mod api;

mod memories;

mod runtime;

mod files;

mod frontends;

pub use api::Rng;
pub use api::agent::{Agent, AgentDefinition, AgentKind, AsyncAgent, Step};
pub use api::allowance::Allowance;
pub use api::alternatives::Alternatives;
pub use api::chain::{Contribution, FoundBy, Made};
pub use api::conflict::{Conflict, Restriction};
pub use api::context::Context;
pub use api::description::{Description, Shown, Wording};
pub use api::drawing::{Bar, Drawing, Emphasis, Mark, Shade};
pub use api::entry::Stored;
pub use api::error::{Error, ErrorKind, Result, unknown};
pub use api::former::Former;
pub use api::formula::{Certifiable, Formula};
pub use api::granularity::Granularity;
pub use api::option::{Amount, ProblemOption};
pub use api::outlook::Outlook;
pub use api::param::{Param, Params};
pub use api::peer::Peer;
pub use api::policy::{Candidates, Policy};
pub use api::premise::Premise;
pub use api::problem::{Annex, Instance, Item, Model};
pub use api::proof::Proof;
pub use api::report::Report;
pub use api::role::{Role, StartingOrder};
pub use api::rulebook::Rulebook;
pub use api::sheet::{Cell, Column, Naming, Sheet};
pub use api::text::{fingerprint, short};
pub use files::input;
pub use files::team::Changes;
#[cfg(feature = "nats")]
pub use frontends::remote;
pub use frontends::solver::{Run, Solver};
pub use frontends::subteam::Subteam;
pub use frontends::testkit;
#[cfg(feature = "command")]
pub use frontends::{cli, experiment};
/// The version of `rand` whose traits [`Rng`] implements.
pub use rand;
pub use runtime::control::Control;
pub use runtime::event::{Event, Improvement, Progress};
pub use runtime::handle::MemoryHandle;
pub use runtime::outcome::{AgentReport, Alternative, Baseline, Occurrence, Outcome, Status, StoppedBy};
pub use runtime::registry::Registry;
pub use runtime::registry::generator::{Generated, Generator, Template};
pub use runtime::registry::problem::{Loaded, Problem};
pub use runtime::scheduler::states::AgentState;
pub use runtime::team::Team;
/// What [`Solver::stop_on`] takes.
pub use tokio_util::sync::CancellationToken;
