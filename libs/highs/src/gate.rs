//! Keeps the process from destroying HiGHS's static data while a thread is still inside it.
//!
//! A run does not wait for its agents, so a program may end while HiGHS works on. That corrupts the heap.

use std::sync::Once;
use std::time::Duration;

use highs_sys::{Highs_create, Highs_destroy, Highs_setStringOptionValue};
use parking_lot::RwLock;

/// Each call into HiGHS reads this, and the process's exit takes it for good.
static GATE: RwLock<()> = RwLock::new(());
/// A call that takes longer is deep in an LP, which uses no static data.
const PATIENCE: Duration = Duration::from_secs(1);

extern "C" fn close() {
    std::mem::forget(GATE.try_write_for(PATIENCE));
}

/// Exit handlers run last first. HiGHS makes one static only when a solver is first named, so that must come before.
fn register() {
    // SAFETY: the instance is live between the first call and the third, and `close` does not unwind.
    unsafe {
        let highs = Highs_create();
        Highs_setStringOptionValue(highs, c"solver".as_ptr(), c"simplex".as_ptr());
        Highs_destroy(highs);
        libc::atexit(close);
    }
}

/// Makes a call into HiGHS, or waits for ever if the process is ending.
pub(crate) fn inside<T>(call: impl FnOnce() -> T) -> T {
    static REGISTERED: Once = Once::new();
    REGISTERED.call_once(register);
    let _pass = GATE.read();
    call()
}

/// Lets the process end while a callback waits.
///
/// # Safety
///
/// The thread must be within one call of [`inside`], and `wait` must not unwind.
pub(crate) unsafe fn outside<T>(wait: impl FnOnce() -> T) -> T {
    // SAFETY: this thread holds a read lock, and has one again before its guard is dropped.
    unsafe { GATE.force_unlock_read() };
    let result = wait();
    std::mem::forget(GATE.read());
    result
}
