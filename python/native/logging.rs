//! Keeps `tracing` events as lines of JSON, until a Python thread takes them to `logging`.

use std::sync::LazyLock;

use parking_lot::Mutex;
use pyo3::prelude::*;
use tracing_subscriber::filter::LevelFilter;
use tracing_subscriber::prelude::*;
use tracing_subscriber::{Registry, fmt, reload};

/// If Python falls this far behind, further events are dropped.
const MOST_LINES: usize = 100_000;

static LINES: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// Made on first use, so that a process that never logs has no subscriber.
static LEVEL: LazyLock<reload::Handle<LevelFilter, Registry>> = LazyLock::new(|| {
    let (filter, handle) = reload::Layer::new(LevelFilter::OFF);
    let lines = fmt::layer().json().without_time().with_span_list(false).with_writer(|| Line);
    let _ = tracing_subscriber::registry().with(filter).with(lines).try_init();
    handle
});

/// The formatter writes each event in one call.
struct Line;

impl std::io::Write for Line {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        let mut lines = LINES.lock();
        if lines.len() < MOST_LINES {
            lines.push(String::from_utf8_lossy(bytes).into_owned());
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

#[pyfunction]
pub(crate) fn set_log_level(level: &str) {
    let level = level.parse().unwrap_or(LevelFilter::OFF);
    if level != LevelFilter::current() {
        let _ = LEVEL.reload(level);
    }
}

#[pyfunction]
pub(crate) fn take_log() -> Vec<String> {
    std::mem::take(&mut LINES.lock())
}
