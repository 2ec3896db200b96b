//! Observes the paths that a process tree uses. A seccomp filter stops it at the calls that use
//! one, and ptrace reads their arguments.
//!
//! Seccomp's own notifications would need no ptrace. But a signal interrupts the wait for them, so
//! that a `stat` can fail with EINTR, which no program expects.

mod calls;
mod importers;
mod os;

use super::order::Hindrance;
use super::trail::{Recorder, Trail, Use, interpreter_line};
use calls::{Call, Place};
use importers::Importers;
use libc::pid_t;
use std::ffi::OsString;
use std::io;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;

/// Paths are read in aligned pieces of this many bytes, so that none reaches past its page.
const PIECE: u64 = 256;
/// As many scripts as Linux lets name each other in their `#!` lines.
const MOST_INTERPRETERS: usize = 5;
pub struct Tracer {
    recorder: Recorder,
    importers: Importers,
}

pub struct Filter(Vec<libc::sock_filter>);

impl Filter {
    /// `None` on other systems.
    pub fn of_paths() -> Option<Self> {
        Some(Self(calls::filter()))
    }

    /// For the child, once it has been seized. If it fails, the system's last error tells why.
    #[inline]
    pub fn install(&self) -> bool {
        os::install(&self.0)
    }
}

impl Tracer {
    /// All else must then be called from the same thread. `home` is the experiment's folder.
    pub fn seize(process: pid_t, home: PathBuf) -> Result<Self, Hindrance> {
        os::seize(process).map_err(Hindrance::forbidden)?;
        Ok(Self { recorder: Recorder::new(home), importers: Importers::default() })
    }

    pub fn into_trail(self) -> Trail {
        self.recorder.trail
    }

    /// Deals with a thread for which `waitpid` gave this `status` of a stop.
    pub fn on_stop(&mut self, thread: pid_t, status: i32) -> Result<(), Hindrance> {
        match (status >> 16, libc::WSTOPSIG(status)) {
            (libc::PTRACE_EVENT_SECCOMP, _) => return self.on_call(thread),
            (libc::PTRACE_EVENT_STOP, signal) if signal != libc::SIGTRAP => {
                os::leave_stopped(thread)
            }
            (0, signal) => os::resume(thread, signal),
            _ => os::resume(thread, 0),
        }
        Ok(())
    }

    fn on_call(&mut self, thread: pid_t) -> Result<(), Hindrance> {
        let Some(stopped) = unless_gone(os::stopped_call(thread))? else { return Ok(()) };
        let is_native = stopped.architecture == calls::ARCHITECTURE;
        let call = calls::with_number(stopped.number).filter(|_| is_native);
        let arguments = &stopped.arguments;
        let opening = |place, flags: u64| {
            Vec::from_iter(calls::use_of_opening(flags as i32).map(|usage| (place, usage)))
        };
        let uses = match call.unwrap_or(Call::Hinders("it is built for another processor")) {
            Call::Hinders(reason) => return Err(Hindrance(reason.to_owned())),
            Call::Clone => return Err(Hindrance(calls::NEEDS_PTRACE.to_owned())),
            Call::Missing => Vec::new(),
            Call::List => {
                let usage =
                    if self.importers.is_searching(thread) { Use::Search } else { Use::List };
                if let Some(folder) = folder_of(thread, arguments[0] as i32) {
                    self.recorder.note(&folder, usage);
                }
                Vec::new()
            }
            Call::Uses(uses) => uses.to_vec(),
            Call::Status { .. } => vec![(Place::At(0), Use::Look)],
            Call::Open(place @ Place::Plain(path)) => opening(place, arguments[path + 1]),
            Call::Open(place @ Place::At(folder)) => opening(place, arguments[folder + 2]),
            Call::OpenIndirectly => {
                let mut flags = [0; 8];
                unless_gone(os::read_memory(thread, arguments[2], &mut flags))?;
                opening(Place::At(0), u64::from_ne_bytes(flags))
            }
            Call::Run(place) => {
                if let Some(program) = path_at(thread, arguments, place)? {
                    self.note_program(thread, program)?;
                }
                Vec::new()
            }
        };
        let mut paths = Vec::new();
        for (place, usage) in uses {
            paths.extend(path_at(thread, arguments, place)?.map(|path| (path, usage)));
        }
        // A call that changes nothing need not wait for its note: any later one will.
        let is_harmless = paths.iter().all(|(_, usage)| matches!(usage, Use::Look | Use::Read));
        if is_harmless {
            os::resume(thread, 0);
        }
        for (path, usage) in paths {
            self.importers.follow(thread, &path, usage);
            self.recorder.note(&path, usage);
        }
        if !is_harmless {
            os::resume(thread, 0);
        }
        Ok(())
    }

    /// The kernel opens a script's interpreter without a call of the program's.
    fn note_program(&mut self, thread: pid_t, mut program: PathBuf) -> Result<(), Hindrance> {
        for _ in 0..MOST_INTERPRETERS {
            let Some(real) = self.recorder.note(&program, Use::Read) else { break };
            let changes_user = real.metadata().is_ok_and(|file| {
                file.is_file()
                    && file.mode() & (libc::S_ISUID | libc::S_ISGID) != 0
                    && file.uid() != os::user()
            });
            if changes_user {
                return Err(Hindrance(format!("{} runs as another user", real.display())));
            }
            let Some(interpreter) = interpreter_line(&real).into_iter().next() else { break };
            program = folder_of(thread, libc::AT_FDCWD).unwrap_or_default().join(interpreter);
        }
        Ok(())
    }
}

/// `None` if the thread has been killed, or passed an address that the kernel will refuse too.
fn unless_gone<T>(result: io::Result<T>) -> Result<Option<T>, Hindrance> {
    match result {
        Err(error) if matches!(error.raw_os_error(), Some(libc::ESRCH | libc::EFAULT)) => Ok(None),
        other => other.map(Some).map_err(Hindrance::forbidden),
    }
}

fn folder_of(thread: pid_t, descriptor: i32) -> Option<PathBuf> {
    let link = match descriptor {
        libc::AT_FDCWD => format!("/proc/{thread}/cwd"),
        _ => format!("/proc/{thread}/fd/{descriptor}"),
    };
    std::fs::read_link(link).ok().filter(|folder| folder.is_absolute())
}

/// The absolute path that a call's `arguments` hold at `place`.
fn path_at(thread: pid_t, arguments: &[u64], place: Place) -> Result<Option<PathBuf>, Hindrance> {
    let (descriptor, start) = match place {
        Place::Plain(path) => (libc::AT_FDCWD, arguments[path]),
        Place::At(folder) => (arguments[folder] as i32, arguments[folder + 1]),
    };
    let mut bytes = Vec::new();
    while !bytes.contains(&0) && bytes.len() < libc::PATH_MAX as usize {
        let address = start.wrapping_add(bytes.len() as u64);
        let mut piece = vec![0; (PIECE - address % PIECE) as usize];
        if unless_gone(os::read_memory(thread, address, &mut piece))?.is_none() {
            return Ok(None);
        }
        bytes.extend(piece);
    }
    bytes.truncate(memchr::memchr(0, &bytes).unwrap_or(0));
    let is_empty = bytes.is_empty();
    let path = PathBuf::from(OsString::from_vec(bytes));
    Ok(match path.is_absolute() {
        true => Some(path),
        false if is_empty => None,
        false => folder_of(thread, descriptor).map(|folder| folder.join(path)),
    })
}
