//! No thread can end while it is being detached, which glibc answers with a crash now and then.
//!
//! This program has a `pthread_detach` of its own, which holds that moment open and sees whether the thread
//! ends in it. That concerns the whole process, so the test is apart from the others.
#![cfg(all(target_os = "linux", target_env = "gnu"))]

#[allow(dead_code)]
#[path = "team/toy.rs"]
mod toy;

use std::ffi::{c_int, c_void};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use ateam::input::{Input, Source};
use toy::*;

/// Far longer than any thread of these runs lives, once it is free to end.
const HELD_OPEN: Duration = Duration::from_millis(300);

static DETACHED: AtomicUsize = AtomicUsize::new(0);
static ENDED_MEANWHILE: AtomicUsize = AtomicUsize::new(0);

#[unsafe(no_mangle)]
unsafe extern "C" fn pthread_detach(thread: libc::pthread_t) -> c_int {
    DETACHED.fetch_add(1, Ordering::SeqCst);
    std::thread::sleep(HELD_OPEN);
    // SAFETY: the caller owns a thread that can be joined, and gives it up: either to the join, or to the C
    // library's function of this name and signature.
    unsafe {
        if libc::pthread_tryjoin_np(thread, std::ptr::null_mut()) == 0 {
            ENDED_MEANWHILE.fetch_add(1, Ordering::SeqCst);
            return 0;
        }
        let detach = libc::dlsym(libc::RTLD_NEXT, c"pthread_detach".as_ptr());
        std::mem::transmute::<*mut c_void, unsafe extern "C" fn(libc::pthread_t) -> c_int>(detach)(thread)
    }
}

fn thread_count() -> usize {
    std::fs::read_dir("/proc/self/task").unwrap().count()
}

#[test]
fn no_thread_ends_while_it_is_detached_and_none_is_left_behind() {
    let (registry, folder, before) = (registry(), tempfile::tempdir().unwrap(), thread_count());
    let (file, checkpoint) = (folder.path().join("limit.txt"), folder.path().join("run.checkpoint"));
    std::fs::write(&file, "1000").unwrap();

    registry.read_until(move || Source::open(file).map(Input::new), || false).unwrap().unwrap();
    solver(&registry, &[("guess", "")]).threads(2).max_steps(9).checkpoint(checkpoint).solve().unwrap();
    wait_until(|| thread_count() == before);

    assert!(DETACHED.load(Ordering::SeqCst) > 0, "the C library's function was called instead");
    assert_eq!(ENDED_MEANWHILE.load(Ordering::SeqCst), 0);
}
