//! Tells Python's search for modules from other listings of a folder.
//!
//! Python lists every folder that it imports from, the script's own too. If that counted as any other
//! listing does, each new note beside a solver would call for new runs. No other common program
//! looks at a folder several times in a row just before it lists it. If a later Python does not
//! either, every name counts, which is the safe side.

use crate::measure::trail::Use;
use libc::pid_t;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// Python asks whether the folder is a zip file, whether it is a folder, and when it was modified.
const LOOKS_BEFORE_A_SEARCH: u32 = 3;

enum LastCall {
    /// At this path, this many times in a row.
    Looked(PathBuf, u32),
    OpenedToSearch,
}

#[derive(Default)]
pub struct Importers {
    last_calls: HashMap<pid_t, LastCall>,
    /// The folders that were searched, with their times of modification then.
    searched: HashMap<PathBuf, Option<SystemTime>>,
}

impl Importers {
    pub fn follow(&mut self, thread: pid_t, path: &Path, usage: Use) {
        let looks = match self.last_calls.remove(&thread) {
            Some(LastCall::Looked(last, looks)) if last == path => looks,
            _ => 0,
        };
        if usage == Use::Look {
            self.last_calls.insert(thread, LastCall::Looked(path.to_owned(), looks + 1));
        } else if usage == Use::Read && looks > 0 && path.is_dir() {
            // Once a folder has been modified, one look makes Python list it again.
            let modified = path.metadata().and_then(|folder| folder.modified()).ok();
            let is_renewal = self.searched.get(path).is_some_and(|then| *then != modified);
            if looks >= LOOKS_BEFORE_A_SEARCH || is_renewal {
                self.searched.insert(path.to_owned(), modified);
                self.last_calls.insert(thread, LastCall::OpenedToSearch);
            }
        }
    }

    /// Whether the folder that `thread` now lists is one that it has opened to find modules.
    pub fn is_searching(&self, thread: pid_t) -> bool {
        matches!(self.last_calls.get(&thread), Some(LastCall::OpenedToSearch))
    }
}
