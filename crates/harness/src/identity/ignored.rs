//! The paths that are no input of a command, whatever it does with them.

use std::path::{Path, PathBuf};
use wildmatch::WildMatch;

/// Python looks at each source before it takes its cached bytecode. The others describe the machine
/// and change by themselves: the loader's index with every package that is installed, and the JVM's
/// files with every JVM that runs.
const ALWAYS: [&str; 12] = [
    "*/__pycache__",
    "/etc/ld.so.cache",
    "/etc/group",
    "/etc/passwd",
    "/etc/host*",
    "/etc/resolv.conf",
    "/etc/machine-id",
    "/etc/mtab",
    "/run/systemd",
    "/var/cache/fontconfig",
    "/tmp/hsperfdata_*",
    "/tmp/.java_pid*",
];

pub struct Ignored(Vec<WildMatch>);

/// Without links or dots, as far as it exists.
fn real(path: &Path) -> Option<PathBuf> {
    let with_rest =
        |start: &Path| Some(start.canonicalize().ok()?.join(path.strip_prefix(start).ok()?));
    path.ancestors().find_map(with_rest)
}

impl Ignored {
    /// With the patterns under a command's `ignore`, which are relative to `home`.
    pub fn new(patterns: &[String], home: &Path) -> Self {
        let own = patterns.iter().map(|pattern| home.join(pattern));
        let own = own.flat_map(|path| real(&path).into_iter().chain([path]));
        let all = ALWAYS.map(PathBuf::from).into_iter().chain(own);
        let plain = all.map(|path| PathBuf::from_iter(path.components()));
        Self(plain.map(|path| WildMatch::new(&path.to_string_lossy())).collect())
    }

    /// Whether it has `path`, or a folder above that.
    pub fn covers(&self, path: &Path) -> bool {
        let mut names = path.ancestors().map(Path::to_string_lossy);
        names.any(|name| self.0.iter().any(|pattern| pattern.matches(&name)))
    }
}
