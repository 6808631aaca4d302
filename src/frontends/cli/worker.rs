//! `ateam worker`.

use clap::Args;

use super::{Exit, load, print};
use crate::frontends::remote::{self, Broker, Departure};
use crate::{Error, Registry, Result};

#[derive(Args)]
pub(super) struct Worker {
    #[command(flatten)]
    broker: Broker,
    /// The most cores to keep busy [default: all]
    #[arg(long, value_name = "N", value_parser = load::thread_count)]
    threads: Option<usize>,
    /// When a run ends, wait for the next
    #[arg(long)]
    keep: bool,
    /// Print nothing but errors
    #[arg(long, short)]
    quiet: bool,
}

impl Worker {
    pub fn run(self, registry: &Registry) -> Result<Exit> {
        if !self.broker.is_given() {
            return Err(Error::new("a worker needs --nats URL"));
        }
        let say: fn(&str) = if self.quiet { |_| () } else { |line| print::aside(line) };
        let worker = remote::Worker::connect(registry, &self.broker, self.threads, say)?;
        loop {
            match worker.serve_one_run()? {
                _ if self.keep => {}
                Departure::RunEnded => return Ok(Exit::Success),
                Departure::HostLost => return Ok(Exit::Failure),
            }
        }
    }
}
