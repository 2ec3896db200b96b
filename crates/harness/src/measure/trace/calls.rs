//! The system calls that take a path or list a folder, and the seccomp filter that stops a program at those alone.

use crate::measure::trail::Use;
use libc::{c_long, sock_filter};

/// The kernel's `AUDIT_ARCH_…` of this processor. Other kinds number their calls differently.
pub const ARCHITECTURE: u32 = if cfg!(target_arch = "x86_64") { 0xC000_003E } else { 0xC000_00B7 };
/// From this number on, calls are those of x32 programs.
const FIRST_FOREIGN_CALL: u32 = 0x4000_0000;

/// Which arguments hold a path.
#[derive(Clone, Copy)]
pub enum Place {
    /// This one, relative to the current folder.
    Plain(usize),
    /// The one after this, which holds the descriptor of a folder.
    At(usize),
}

#[derive(Clone, Copy)]
pub enum Call {
    Uses(&'static [(Place, Use)]),
    /// With the flag `AT_EMPTY_PATH` in this argument, it asks about a file that is already open.
    Status {
        flags: usize,
    },
    /// The flags follow the path.
    Open(Place),
    /// The flags lie at the address that follows the path.
    OpenIndirectly,
    Run(Place),
    /// It lists the open folder in its first argument. Many programs open one for other reasons.
    List,
    /// It starts a process, which can ask not to be traced.
    Clone,
    /// After it the program cannot be observed, for this reason.
    Hinders(&'static str),
    /// It would let files be opened unseen. Told that it is missing, programs do without it.
    Missing,
}

use Place::{At, Plain};
use Use::{Append, Look, MakeFolder, Read, Replace};

pub const NEEDS_PTRACE: &str = "it uses ptrace itself";
const CHANGES_ROOT: Call = Call::Hinders("it runs in a container");

const CALLS: &[(c_long, Call)] = &[
    (libc::SYS_newfstatat, Call::Status { flags: 3 }),
    (libc::SYS_statx, Call::Status { flags: 2 }),
    (libc::SYS_openat, Call::Open(At(0))),
    (libc::SYS_openat2, Call::OpenIndirectly),
    (libc::SYS_execve, Call::Run(Plain(0))),
    (libc::SYS_execveat, Call::Run(At(0))),
    (libc::SYS_getdents64, Call::List),
    (libc::SYS_faccessat, Call::Uses(&[(At(0), Look)])),
    (libc::SYS_faccessat2, Call::Uses(&[(At(0), Look)])),
    (libc::SYS_readlinkat, Call::Uses(&[(At(0), Look)])),
    (libc::SYS_chdir, Call::Uses(&[(Plain(0), Look)])),
    (libc::SYS_truncate, Call::Uses(&[(Plain(0), Append)])),
    (libc::SYS_mkdirat, Call::Uses(&[(At(0), MakeFolder)])),
    (libc::SYS_mknodat, Call::Uses(&[(At(0), Replace)])),
    (libc::SYS_unlinkat, Call::Uses(&[(At(0), Replace)])),
    (libc::SYS_symlinkat, Call::Uses(&[(At(1), Replace)])),
    (libc::SYS_linkat, Call::Uses(&[(At(0), Read), (At(2), Replace)])),
    (RENAMEAT, Call::Uses(&[(At(0), Replace), (At(2), Replace)])),
    (libc::SYS_renameat2, Call::Uses(&[(At(0), Replace), (At(2), Replace)])),
    (libc::SYS_clone, Call::Clone),
    (libc::SYS_ptrace, Call::Hinders(NEEDS_PTRACE)),
    (libc::SYS_chroot, CHANGES_ROOT),
    (libc::SYS_pivot_root, CHANGES_ROOT),
    (libc::SYS_mount, CHANGES_ROOT),
    (libc::SYS_setns, CHANGES_ROOT),
    (libc::SYS_io_uring_setup, Call::Missing),
];

/// libc has no name for it on every Arm target.
const RENAMEAT: c_long = if cfg!(target_arch = "x86_64") { 264 } else { 38 };

/// Later processors have only the forms with `at`.
#[cfg(not(target_arch = "x86_64"))]
const OLDER_CALLS: &[(c_long, Call)] = &[];
#[cfg(target_arch = "x86_64")]
const OLDER_CALLS: &[(c_long, Call)] = &[
    (libc::SYS_open, Call::Open(Plain(0))),
    (libc::SYS_getdents, Call::List),
    (libc::SYS_creat, Call::Uses(&[(Plain(0), Use::Overwrite)])),
    (libc::SYS_stat, Call::Uses(&[(Plain(0), Look)])),
    (libc::SYS_lstat, Call::Uses(&[(Plain(0), Look)])),
    (libc::SYS_access, Call::Uses(&[(Plain(0), Look)])),
    (libc::SYS_readlink, Call::Uses(&[(Plain(0), Look)])),
    (libc::SYS_mkdir, Call::Uses(&[(Plain(0), MakeFolder)])),
    (libc::SYS_mknod, Call::Uses(&[(Plain(0), Replace)])),
    (libc::SYS_rmdir, Call::Uses(&[(Plain(0), Replace)])),
    (libc::SYS_unlink, Call::Uses(&[(Plain(0), Replace)])),
    (libc::SYS_symlink, Call::Uses(&[(Plain(1), Replace)])),
    (libc::SYS_link, Call::Uses(&[(Plain(0), Read), (Plain(1), Replace)])),
    (libc::SYS_rename, Call::Uses(&[(Plain(0), Replace), (Plain(1), Replace)])),
];

pub fn with_number(number: u64) -> Option<Call> {
    CALLS.iter().chain(OLDER_CALLS).find(|call| call.0 as u64 == number).map(|call| call.1)
}

/// What opening a path with these flags amounts to. `None` for a file without a name.
pub fn use_of_opening(flags: i32) -> Option<Use> {
    let has = |flag| flags & flag == flag;
    let mode = flags & (libc::O_WRONLY | libc::O_RDWR);
    Some(match mode {
        _ if has(libc::O_TMPFILE) => return None,
        _ if has(libc::O_PATH) => Look,
        _ if has(libc::O_TRUNC) => Use::Overwrite,
        libc::O_RDONLY if !has(libc::O_CREAT) => Read,
        libc::O_WRONLY => Append,
        libc::O_RDWR if has(libc::O_APPEND) => Use::AppendOrRead,
        _ => Use::Update,
    })
}

/// A program in classic BPF over the kernel's `seccomp_data`.
pub fn filter() -> Vec<sock_filter> {
    use libc::{BPF_ABS, BPF_JEQ, BPF_JGE, BPF_JMP, BPF_JSET, BPF_LD, BPF_RET, BPF_W};
    use std::mem::offset_of;
    let step = |code: u32, k: u32| sock_filter { code: code as u16, jt: 0, jf: 0, k };
    let load = |offset: usize| step(BPF_LD | BPF_W | BPF_ABS, offset as u32);
    let when = |test: u32, value: u32, then: Vec<sock_filter>| {
        let jump = sock_filter { jf: then.len() as u8, ..step(BPF_JMP | test, value) };
        [vec![jump], then].concat()
    };
    let stop = step(BPF_RET, libc::SECCOMP_RET_TRACE);
    let pass = step(BPF_RET, libc::SECCOMP_RET_ALLOW);
    let by_flag = |argument: usize, flag: i32, with: sock_filter, without: sock_filter| {
        let low_half = load(offset_of!(libc::seccomp_data, args) + 8 * argument);
        [vec![low_half], when(BPF_JSET, flag as u32, vec![with]), vec![without]].concat()
    };

    let mut native = vec![load(offset_of!(libc::seccomp_data, nr))];
    native.extend(when(BPF_JGE, FIRST_FOREIGN_CALL, vec![stop]));
    for &(number, call) in CALLS.iter().chain(OLDER_CALLS) {
        let action = match call {
            Call::Status { flags } => by_flag(flags, libc::AT_EMPTY_PATH, pass, stop),
            Call::Clone => by_flag(0, libc::CLONE_UNTRACED, stop, pass),
            Call::Missing => vec![step(BPF_RET, libc::SECCOMP_RET_ERRNO | libc::ENOSYS as u32)],
            _ => vec![stop],
        };
        native.extend(when(BPF_JEQ, number as u32, action));
    }
    native.push(pass);
    let architecture = load(offset_of!(libc::seccomp_data, arch));
    [vec![architecture], when(BPF_JEQ, ARCHITECTURE, native), vec![stop]].concat()
}
