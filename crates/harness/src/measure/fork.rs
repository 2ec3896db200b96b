//! Starts a program from a copy of this process that touches as little memory as it can.
//!
//! A program's peak memory starts from what the copy held before it. The standard library would
//! either share all of this process's memory with it, or run some megabytes of its own code there.
//! It would also wait for the program's start, which a tracer must first allow.
#![allow(unsafe_code)]

use super::trace::Filter;
use std::ffi::{CString, c_char};
use std::io::{self, PipeReader, PipeWriter, Read};
use std::os::fd::AsRawFd;

pub struct Program {
    /// The first is the path of the executable.
    pub arguments: Vec<CString>,
    /// Each as `NAME=value`.
    pub variables: Vec<CString>,
    pub folder: CString,
    pub filter: Option<Filter>,
}

pub enum Failure {
    Filter(io::Error),
    Start(io::Error),
}

pub struct Forked {
    pub id: i32,
    /// The copy waits for a byte here. With 0 it ends, and otherwise it runs the program.
    pub go: PipeWriter,
    /// Gets the number of an error, negated if it was the filter's.
    failure: PipeReader,
}

impl Forked {
    /// Once the process has ended: why it did not run its program, if it did not.
    pub fn failure(&mut self) -> Option<Failure> {
        let mut bytes = [0; 4];
        self.failure.read_exact(&mut bytes).ok()?;
        let number = i32::from_ne_bytes(bytes);
        let error = io::Error::from_raw_os_error(number.abs());
        Some(if number < 0 { Failure::Filter(error) } else { Failure::Start(error) })
    }
}

fn pointers<'a>(texts: impl IntoIterator<Item = &'a CString>) -> Vec<*const c_char> {
    texts.into_iter().map(|text| text.as_ptr()).chain([std::ptr::null()]).collect()
}

/// In a process group of its own, with no input, and with all that it prints going to `printed`.
pub fn fork(program: &Program, printed: PipeWriter) -> io::Result<Forked> {
    let shell = CString::from(c"/bin/sh");
    let through_shell = pointers([&shell].into_iter().chain(&program.arguments));
    let arguments = &through_shell[1..];
    let variables = pointers(&program.variables);
    let nothing = std::fs::File::open("/dev/null")?;
    let (wait_for_go, go) = io::pipe()?;
    let (failure, tell_failure) = io::pipe()?;
    let last_error = || io::Error::last_os_error().raw_os_error().unwrap_or(libc::EIO);
    // SAFETY: the copy makes only async-signal-safe calls, on descriptors and null-terminated
    // arrays that were made above, and never returns from this block.
    let id = unsafe {
        let id = libc::fork();
        if id == 0 {
            #[cfg(target_os = "linux")]
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            libc::setpgid(0, 0);
            // Rust programs ignore it, and that would be inherited.
            libc::signal(libc::SIGPIPE, libc::SIG_DFL);
            libc::dup2(nothing.as_raw_fd(), libc::STDIN_FILENO);
            libc::dup2(printed.as_raw_fd(), libc::STDOUT_FILENO);
            libc::dup2(printed.as_raw_fd(), libc::STDERR_FILENO);
            let mut may_go = 0u8;
            libc::read(wait_for_go.as_raw_fd(), (&raw mut may_go).cast(), 1);
            let error = if may_go == 0 {
                libc::_exit(127)
            } else if libc::chdir(program.folder.as_ptr()) != 0 {
                last_error()
            } else if program.filter.as_ref().is_some_and(|filter| !filter.install()) {
                -last_error()
            } else {
                libc::execve(arguments[0], arguments.as_ptr(), variables.as_ptr());
                // As in a shell, a script needs no `#!` line.
                if last_error() == libc::ENOEXEC {
                    libc::execve(through_shell[0], through_shell.as_ptr(), variables.as_ptr());
                }
                last_error()
            };
            libc::write(tell_failure.as_raw_fd(), (&raw const error).cast(), size_of_val(&error));
            libc::_exit(127);
        }
        id
    };
    if id < 0 { Err(io::Error::last_os_error()) } else { Ok(Forked { id, go, failure }) }
}
