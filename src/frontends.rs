//! The front ends: the library, and with the feature `cli` the command line, the page and NATS.

#[cfg(feature = "cli")]
pub mod cli;
#[cfg(feature = "cli")]
mod remote;
#[cfg(feature = "cli")]
mod service;
pub(crate) mod solver;
pub(crate) mod subteam;
pub mod testkit;
#[cfg(feature = "cli")]
mod watch;
