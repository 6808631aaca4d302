//! A worker whose registry has Python's agents and problems.

use std::io::Write;
use std::path::PathBuf;

use ateam::remote::{self, Broker, Departure};
use ateam::{CancellationToken, Loaded, Registry};
use pyo3::prelude::*;

use crate::agent::{self, Ports};
use crate::instance::Instance;
use crate::raise;

/// An `ateam.Broker`.
#[derive(FromPyObject)]
pub(crate) struct Address {
    url: String,
    run: Option<String>,
    creds: Option<PathBuf>,
    ca: Option<PathBuf>,
    cert: Option<PathBuf>,
    key: Option<PathBuf>,
}

impl Address {
    pub fn broker(self) -> Broker {
        let mut broker = Broker::at(&self.url, self.run.as_deref());
        (broker.nats_creds, broker.nats_ca, broker.nats_cert, broker.nats_key) =
            (self.creds, self.ca, self.cert, self.key);
        broker
    }
}

#[pyclass(frozen, module = "ateam._native")]
pub(crate) struct Worker {
    registry: Registry,
    broker: Broker,
    instance: Option<Loaded>,
    stop: CancellationToken,
}

#[pymethods]
impl Worker {
    #[new]
    fn new(address: Address, instance: Option<&Instance>, ports: Ports) -> Self {
        let instance = instance.map(|instance| instance.loaded.clone());
        Self { registry: agent::registry(&ports), broker: address.broker(), instance, stop: CancellationToken::new() }
    }

    /// Works for one run, and says whether that came to its end.
    fn serve(&self, py: Python, threads: Option<usize>, is_quiet: bool) -> PyResult<bool> {
        let say: fn(&str) =
            if is_quiet { |_| () } else { |line| _ = writeln!(std::io::stderr(), "{}", line.escape_debug()) };
        let departure = py.detach(|| {
            let worker = remote::Worker::connect(&self.registry, &self.broker, threads, say)?.stop_on(&self.stop);
            self.instance.iter().cloned().fold(worker, remote::Worker::for_instance).serve_one_run()
        });
        Ok(matches!(departure.map_err(raise)?, Departure::RunEnded))
    }

    fn stop(&self) {
        self.stop.cancel();
    }
}
