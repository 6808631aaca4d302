//! The threads on which agents run.

use std::thread::{Builder, Scope, ScopedJoinHandle};

/// Search kernels may recurse deeply, and untouched stack costs only address space.
pub(super) const STACK: usize = 64 << 20;
/// More threads than cores help only while agents block, and each brings a copy of every agent.
const MOST_THREADS_PER_CORE: usize = 4;
/// A thread's stack and heap, and those of the HiGHS threads and the inner team that its agents may start.
const ADDRESS_SPACE_PER_THREAD: usize = 512 << 20;

pub(crate) fn available() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// What `ulimit -v` has set, as batch systems do.
fn address_space() -> usize {
    #[cfg(unix)]
    if let Some(limit) = rustix::process::getrlimit(rustix::process::Resource::As).current {
        return limit.try_into().unwrap_or(usize::MAX);
    }
    usize::MAX
}

/// As many of these threads as the machine can bear.
pub(crate) fn usable(wanted: usize) -> usize {
    if wanted <= 1 {
        return 1;
    }
    wanted.min(MOST_THREADS_PER_CORE * available()).min(address_space() / ADDRESS_SPACE_PER_THREAD).max(1)
}

/// Starts a thread within a runtime's context. The caller must [join](super::background) it.
pub(super) fn spawn<'scope>(
    scope: &'scope Scope<'scope, '_>,
    tasks: &'scope tokio::runtime::Handle,
    body: impl FnOnce() + Send + 'scope,
) -> std::io::Result<ScopedJoinHandle<'scope, ()>> {
    Builder::new().name("ateam".to_owned()).stack_size(STACK).spawn_scoped(scope, move || {
        let _context = tasks.enter();
        body();
    })
}
