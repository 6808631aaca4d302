//! The front ends: the library, and behind their features the command line, the page and NATS.

#[cfg(feature = "command")]
pub mod cli;
#[cfg(feature = "command")]
pub mod experiment;
#[cfg(all(feature = "command", not(all(feature = "watch", feature = "nats"))))]
mod missing;
#[cfg(feature = "command")]
pub mod remote;
#[cfg(feature = "command")]
mod service;
pub(crate) mod solver;
pub(crate) mod subteam;
pub mod testkit;
#[cfg(feature = "command")]
mod watch;
