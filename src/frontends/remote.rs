//! One team on many machines, over NATS.
//!
//! A worker runs its agents against its own copy of the memories, so they never wait for the
//! network. A few times a second it sends the host its best new items, which the host checks
//! like any others, and gets back the best new items of everyone else. Beside that, letters go
//! at once between the copies of an agent that leases work.

#[cfg(feature = "nats")]
mod broker;
#[cfg(feature = "nats")]
mod host;
#[cfg(feature = "nats")]
mod parts;
#[cfg(feature = "nats")]
mod protocol;
#[cfg(feature = "nats")]
mod worker;

use std::path::PathBuf;

use clap::Args;
#[cfg(feature = "nats")]
pub use {host::Host, worker::Worker};

#[cfg(not(feature = "nats"))]
pub(crate) use super::missing::{Host, Worker};

#[cfg(feature = "nats")]
pub use super::service::Service;

/// Where a host and its workers meet.
#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Several machines", about = None, long_about = None)]
#[non_exhaustive]
pub struct Broker {
    /// The NATS broker, as nats://[USER:PASSWORD@|TOKEN@]HOST[:PORT] or tls://...; commas separate several servers
    #[arg(long, value_name = "URL", env = "ATEAM_NATS", hide_env_values = true)]
    pub nats: Option<String>,
    /// The run's name on the broker [default: any]
    #[arg(long, value_name = "NAME", requires = "nats")]
    pub run: Option<String>,
    /// A NATS credentials file
    #[arg(long, value_name = "FILE", requires = "nats")]
    pub nats_creds: Option<PathBuf>,
    /// A certificate authority to trust, in PEM
    #[arg(long, value_name = "FILE", requires = "nats")]
    pub nats_ca: Option<PathBuf>,
    /// A client certificate, in PEM
    #[arg(long, value_name = "FILE", requires_all = ["nats", "nats_key"])]
    pub nats_cert: Option<PathBuf>,
    /// Its private key
    #[arg(long, value_name = "FILE", requires = "nats_cert")]
    pub nats_key: Option<PathBuf>,
}

impl Broker {
    /// The broker at this URL, and the name of a run on it.
    #[cfg(feature = "nats")]
    pub fn at(url: &str, run: Option<&str>) -> Self {
        Self { nats: Some(url.to_owned()), run: run.map(str::to_owned), ..Self::default() }
    }

    pub(crate) fn is_given(&self) -> bool {
        self.nats.as_ref().is_some_and(|urls| !urls.trim().is_empty())
    }

    /// Its credentials and certificates.
    pub(crate) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.nats_creds, &self.nats_ca, &self.nats_cert, &self.nats_key].into_iter().flatten()
    }
}

/// Why a worker left a run.
pub enum Departure {
    /// The host said so.
    RunEnded,
    /// The host or the broker no longer answers.
    HostLost,
}
