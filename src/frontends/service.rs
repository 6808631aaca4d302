//! A network service that runs beside a team, on a thread of its own.

use std::sync::mpsc;
use std::thread::Builder;
use std::time::Duration;

use tokio::runtime::Runtime;

use crate::runtime::background;
use crate::{CancellationToken, Error, Result};

/// How long a service may take over its goodbyes before the process ends without it.
const GRACE: Duration = Duration::from_millis(120);

pub(crate) fn runtime() -> Result<Runtime> {
    tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(Error::io)
}

/// Something that answers others for as long as a run lasts.
pub struct Service {
    ending: CancellationToken,
    done: mpsc::Receiver<()>,
}

impl Service {
    /// `body` gets a token that is cancelled when the run is over.
    pub(crate) fn spawn<F: Future<Output = ()>>(
        runtime: Runtime,
        body: impl FnOnce(CancellationToken) -> F + Send + 'static,
    ) -> Result<Self> {
        let ending = CancellationToken::new();
        let (report_done, done) = mpsc::channel();
        let token = ending.clone();
        background::spawn(Builder::new(), move || {
            runtime.block_on(body(token));
            let _ = report_done.send(());
        })?;
        Ok(Self { ending, done })
    }

    /// Ends it, once the run is over, and gives it a moment to say so.
    pub fn finish(self) {
        self.ending.cancel();
        let _ = self.done.recv_timeout(GRACE);
    }
}
