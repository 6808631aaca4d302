//! One team on many machines, over NATS.
//!
//! A worker runs its agents against its own copy of the memories, so they never wait for the
//! network. A few times a second it sends the host its best new items, which the host checks
//! like any others, and gets back the best new items of everyone else. Beside that, letters go
//! at once between the copies of an agent that leases work.

mod broker;
mod host;
mod parts;
mod protocol;
mod worker;

pub(crate) use broker::Broker;
pub(crate) use host::Host;
pub(crate) use worker::{Departure, Worker};
