//! The system calls of ptrace and seccomp.
#![allow(unsafe_code)]

use libc::{c_long, pid_t};
use std::io;

const PTRACE_GET_SYSCALL_INFO: c_long = 0x420e;

/// The kernel's `ptrace_syscall_info`, as it is at a seccomp stop.
#[derive(Default)]
#[repr(C)]
pub struct Stopped {
    _kind: u32,
    pub architecture: u32,
    _pointers: [u64; 2],
    pub number: u64,
    pub arguments: [u64; 6],
}

fn checked(result: c_long) -> io::Result<c_long> {
    if result < 0 { Err(io::Error::last_os_error()) } else { Ok(result) }
}

/// A request that takes a number, and no pointer.
fn request(what: c_long, thread: pid_t, number: i32) -> io::Result<()> {
    // SAFETY: none of the requests made through this function touches our memory.
    checked(unsafe { libc::syscall(libc::SYS_ptrace, what, thread, 0usize, number as usize) })?;
    Ok(())
}

/// Makes the calling thread the tracer of `process`, and of all that it will start.
pub fn seize(process: pid_t) -> io::Result<()> {
    let descendants =
        libc::PTRACE_O_TRACEFORK | libc::PTRACE_O_TRACEVFORK | libc::PTRACE_O_TRACECLONE;
    let options = descendants | libc::PTRACE_O_TRACESECCOMP | libc::PTRACE_O_EXITKILL;
    request(libc::PTRACE_SEIZE.into(), process, options)
}

/// Lets a thread go on, and delivers `signal` unless that is 0. It may have been killed meanwhile.
pub fn resume(thread: pid_t, signal: i32) {
    let _ = request(libc::PTRACE_CONT.into(), thread, signal);
}

/// Leaves a thread that a signal has stopped as it is, but lets SIGCONT wake it.
pub fn leave_stopped(thread: pid_t) {
    let _ = request(libc::PTRACE_LISTEN.into(), thread, 0);
}

pub fn stopped_call(thread: pid_t) -> io::Result<Stopped> {
    let mut call = Stopped::default();
    let size = size_of::<Stopped>();
    // SAFETY: the kernel writes at most `size` bytes, and any bytes are a valid `Stopped`.
    checked(unsafe {
        libc::syscall(libc::SYS_ptrace, PTRACE_GET_SYSCALL_INFO, thread, size, &raw mut call)
    })?;
    Ok(call)
}

/// Fills `bytes` from the memory of `thread`.
pub fn read_memory(thread: pid_t, address: u64, bytes: &mut [u8]) -> io::Result<()> {
    let here = libc::iovec { iov_base: bytes.as_mut_ptr().cast(), iov_len: bytes.len() };
    let there = libc::iovec { iov_base: address as *mut _, iov_len: bytes.len() };
    // SAFETY: only `bytes` is written, and the other address is not one of this process.
    checked(unsafe { libc::process_vm_readv(thread, &here, 1, &there, 1, 0) } as c_long)?;
    Ok(())
}

/// Puts this process, and all that it will start, under `filter`.
#[inline]
pub fn install(filter: &[libc::sock_filter]) -> bool {
    let program = libc::sock_fprog { len: filter.len() as u16, filter: filter.as_ptr().cast_mut() };
    // Without this flag, some kernels slow a filtered process down to guard it against Spectre.
    let flags = libc::SECCOMP_FILTER_FLAG_SPEC_ALLOW;
    // SAFETY: the kernel only copies the program, which outlives the call.
    unsafe {
        libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1usize, 0usize, 0usize, 0usize) == 0
            && libc::syscall(libc::SYS_seccomp, libc::SECCOMP_SET_MODE_FILTER, flags, &program) == 0
    }
}

pub fn user() -> u32 {
    // SAFETY: the call takes no pointers, and cannot fail.
    unsafe { libc::geteuid() }
}
