//! A network service that runs beside a team, on a thread of its own.

use std::sync::mpsc;
use std::time::Duration;

use tokio::runtime::Runtime;
use tokio::sync::watch;

use crate::{Error, Result};

/// How long a service may take over its goodbyes before the process ends without it.
const GRACE: Duration = Duration::from_millis(120);

pub(crate) fn runtime() -> Result<Runtime> {
    tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(Error::new)
}

/// Tells a service that the run is over.
#[derive(Clone)]
pub(crate) struct Ending(watch::Receiver<bool>);

impl Ending {
    pub async fn wait(mut self) {
        let _ = self.0.wait_for(|&over| over).await;
    }

    pub fn has_come(&self) -> bool {
        *self.0.borrow()
    }
}

pub(crate) struct Service {
    ending: watch::Sender<bool>,
    done: mpsc::Receiver<()>,
}

impl Service {
    pub fn spawn<F: Future<Output = ()>>(runtime: Runtime, body: impl FnOnce(Ending) -> F + Send + 'static) -> Self {
        let ((ending, signal), (report_done, done)) = (watch::channel(false), mpsc::channel());
        std::thread::spawn(move || {
            runtime.block_on(body(Ending(signal)));
            let _ = report_done.send(());
        });
        Self { ending, done }
    }

    pub fn finish(self) {
        let _ = self.ending.send(true);
        let _ = self.done.recv_timeout(GRACE);
    }
}
