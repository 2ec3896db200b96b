//! The system calls that the standard library lacks. This is the harness's only unsafe code.
#![allow(unsafe_code)]

use std::os::unix::process::CommandExt;
use std::process::Command;
use std::time::Duration;

/// Makes this process the parent of descendants whose own parent has gone. Linux only.
pub fn adopt_orphans() {
    // SAFETY: the call takes no pointers.
    #[cfg(target_os = "linux")]
    unsafe {
        libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1);
    }
}

/// Any hook makes the standard library fork. Otherwise the child would share this process's
/// memory until it starts, and count all of it in its peak.
pub fn start_small_and_die_with_parent(command: &mut Command) {
    // SAFETY: the hook makes at most one async-signal-safe call, and allocates nothing.
    unsafe {
        command.pre_exec(|| {
            #[cfg(target_os = "linux")]
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        });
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

pub fn kill_group(group: u32) {
    // SAFETY: the call takes no pointers, and `group` is that of a child we started.
    unsafe {
        libc::killpg(group as libc::pid_t, libc::SIGKILL);
    }
}

/// Collects the children that have ended, and tells whether any is left.
pub fn reap() -> bool {
    loop {
        // SAFETY: a null status pointer is allowed.
        match unsafe { libc::waitpid(-1, std::ptr::null_mut(), libc::WNOHANG) } {
            1.. => {}
            other => return other == 0,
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
