//! Threads that nobody waits for.
//!
//! Dropping a thread's handle detaches the thread. glibc marks it as detached and then reads its record once more.
//! A thread that ends in between has unmapped that record with its stack, and the process crashes. So a
//! thread is either joined, or started here.

use std::sync::mpsc;
use std::thread::Builder;

use crate::{Error, Result};

/// Runs `body` on a thread that begins, and so can end, only after it has been detached.
pub(crate) fn spawn(thread: Builder, body: impl FnOnce() + Send + 'static) -> Result<()> {
    let (report_detached, detached) = mpsc::channel();
    let handle = thread.spawn(move || {
        let _ = detached.recv();
        body();
    });
    drop(handle.map_err(|error| Error::io(format!("cannot start a thread: {error}")))?);
    let _ = report_detached.send(());
    Ok(())
}
