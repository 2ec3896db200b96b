//! The system calls for processes that the standard library lacks.
#![allow(unsafe_code)]

use std::io;
use std::time::Duration;

/// Makes this process the parent of descendants whose own parent has gone. Linux only.
pub fn adopt_orphans() {
    // SAFETY: the call takes no pointers.
    #[cfg(target_os = "linux")]
    unsafe {
        libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1);
    }
}

pub fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeroes is a valid `sigaction`, and without a new action the call only fills it.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

pub fn kill_group(group: i32) {
    // SAFETY: the call takes no pointers, and `group` is that of a child we started.
    unsafe {
        libc::killpg(group, libc::SIGKILL);
    }
}

/// Waits until a child ends or a traced thread stops, and returns its id and status. `None` once
/// there are none left.
pub fn wait_for_any() -> Option<(i32, i32)> {
    #[cfg(target_os = "linux")]
    let threads_too = libc::__WALL;
    #[cfg(not(target_os = "linux"))]
    let threads_too = 0;
    let mut status = 0;
    loop {
        // SAFETY: the call only fills `status`.
        match unsafe { libc::waitpid(-1, &mut status, threads_too) } {
            ..0 if io::Error::last_os_error().kind() == io::ErrorKind::Interrupted => {}
            ..0 => return None,
            id => return Some((id, status)),
        }
    }
}

/// The CPU time of all collected descendants, and the largest peak in bytes that any one had.
pub fn children_usage() -> (Duration, u64) {
    // SAFETY: all zeroes is a valid `rusage`, and the call only fills it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage);
        usage
    };
    let duration =
        |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
    let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
    (duration(usage.ru_utime) + duration(usage.ru_stime), usage.ru_maxrss as u64 * unit)
}
