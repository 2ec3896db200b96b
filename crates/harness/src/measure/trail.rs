//! The paths that a run has touched: what each was when first seen, and what the run did with it.

use crate::digest;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fs::Metadata;
use std::os::unix::fs::MetadataExt;
use std::path::{Component, Path, PathBuf};

/// A path may pass through this many symbolic links, as on Linux.
const MOST_LINKS: u32 = 40;
/// The user's own files of up to this many bytes are hashed when first seen, so that a save in mid-run
/// that changes nothing loses no run.
const LARGEST_HASHED_AT_ONCE: u64 = 256 << 10;
/// At most this many bytes are hashed in that way for one attempt, which keeps it to milliseconds.
const MOST_HASHED_AT_ONCE: u64 = 4 << 20;

/// What a run does with a path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Use {
    /// It asks whether the path exists, or for its size or times.
    Look,
    /// It reads or runs a file, or opens a folder.
    Read,
    List,
    /// It lists a folder as Python does to find modules.
    Search,
    /// It opens a file both to read and to write.
    Update,
    /// It writes to a file without emptying it first.
    Append,
    /// It opens a file to append to it, and could read it too.
    AppendOrRead,
    /// It empties a file.
    Overwrite,
    /// It removes the name, or gives it to something else. A link is not followed.
    Replace,
    MakeFolder,
}

/// What tells that a file may have changed. Its time of change cannot be set back, as that of
/// modification can.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stamp {
    pub bytes: u64,
    inode: u64,
    modified_ns: i64,
    pub changed_ns: i64,
    pub is_executable: bool,
}

/// What is at a path, without following a link.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Found {
    Nothing,
    File(Stamp),
    Folder,
    Link(String),
    /// A pipe, a socket or a device.
    Special,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Sighting {
    pub found: Found,
    /// Of the file as it was found, if that was taken at once.
    pub hash: Option<String>,
    /// The names in the folder, if it was listed.
    pub names: Option<BTreeSet<String>>,
    /// Whether it was listed for anything but modules.
    pub is_listed: bool,
    /// Whether it was looked at, or read, while it still held what the run had found.
    pub is_looked_at: bool,
    pub is_read: bool,
    pub is_written: bool,
    pub is_appended_to: bool,
    /// Whether it was opened as for `Use::AppendOrRead`, while it held what the run had found.
    pub may_be_read: bool,
    is_replaced: bool,
}

/// By path, without links or dots.
pub type Trail = BTreeMap<String, Sighting>;

impl Stamp {
    fn of(file: &Metadata) -> Self {
        let nanoseconds = |seconds: i64, rest: i64| seconds.wrapping_mul(1_000_000_000) + rest;
        Self {
            bytes: file.len(),
            inode: file.ino(),
            modified_ns: nanoseconds(file.mtime(), file.mtime_nsec()),
            changed_ns: nanoseconds(file.ctime(), file.ctime_nsec()),
            is_executable: file.mode() & 0o111 != 0,
        }
    }
}

impl Found {
    pub fn at(path: &Path) -> Self {
        match path.symlink_metadata() {
            Err(_) => Self::Nothing,
            Ok(file) if file.is_file() => Self::File(Stamp::of(&file)),
            Ok(file) if file.is_dir() => Self::Folder,
            Ok(_) => path
                .read_link()
                .map_or(Self::Special, |target| Self::Link(target.to_string_lossy().into())),
        }
    }
}

pub fn names_in(folder: &Path) -> BTreeSet<String> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    entries.map(|entry| entry.file_name().to_string_lossy().into()).collect()
}

/// Whether it is a view of the kernel, and no file.
pub fn is_of_kernel(path: &Path) -> bool {
    let is_device = path.starts_with("/dev") && path != "/dev" && !path.starts_with("/dev/shm");
    is_device || path.starts_with("/proc") || path.starts_with("/sys")
}

impl Sighting {
    fn new(found: Found) -> Self {
        Self {
            found,
            hash: None,
            names: None,
            is_listed: false,
            is_looked_at: false,
            is_read: false,
            is_written: false,
            is_appended_to: false,
            may_be_read: false,
            is_replaced: false,
        }
    }

    /// Of a path that a run is taken to have looked for and made, though nobody saw it do so.
    pub fn of_made() -> Self {
        Self { is_looked_at: true, is_written: true, ..Self::new(Found::Nothing) }
    }

    /// Adds what a `later` run on the same attempt did with the path.
    pub fn extend(&mut self, later: Self) {
        self.names = self.names.take().or(later.names);
        self.is_listed |= later.is_listed;
        self.is_looked_at |= later.is_looked_at && !self.is_written;
        self.is_read |= later.is_read && !self.is_replaced;
        self.may_be_read |= later.may_be_read && !self.is_replaced;
        self.is_written |= later.is_written;
        self.is_appended_to |= later.is_appended_to;
        self.is_replaced |= later.is_replaced;
    }
}

/// Makes a trail.
pub struct Recorder {
    pub trail: Trail,
    /// The folder of the user's own files.
    home: PathBuf,
    hashed_bytes: u64,
    /// Folders as they were named, and where they really are.
    real_folders: HashMap<PathBuf, PathBuf>,
}

impl Recorder {
    pub fn new(home: PathBuf) -> Self {
        Self { trail: Trail::new(), home, hashed_bytes: 0, real_folders: HashMap::new() }
    }

    /// Notes the use of an absolute `path`, and each link on the way to it. Returns where it leads.
    pub fn note(&mut self, path: &Path, usage: Use) -> Option<PathBuf> {
        if usage == Use::Replace {
            self.real_folders.clear();
        }
        let (real, found) = self.resolve(path, usage != Use::Replace, &mut MOST_LINKS.clone())?;
        self.note_real(&real, found, usage);
        Some(real)
    }

    fn resolve(&mut self, path: &Path, follows: bool, links: &mut u32) -> Option<(PathBuf, Found)> {
        let Some(named) = path.parent() else { return Some((path.to_owned(), Found::Folder)) };
        if !self.real_folders.contains_key(named) {
            let (real, _) = self.resolve(named, true, links)?;
            self.real_folders.insert(named.to_owned(), real);
        }
        let folder = self.real_folders[named].clone();
        let real = match path.components().next_back()? {
            Component::ParentDir => folder.parent().unwrap_or(&folder).to_owned(),
            name => folder.join(name),
        };
        if is_of_kernel(&real) {
            return None;
        }
        match Found::at(&real) {
            Found::Link(target) if follows => {
                *links = links.checked_sub(1)?;
                self.note_real(&real, Found::Link(target.clone()), Use::Look);
                self.resolve(&folder.join(target), true, links)
            }
            found => Some((real, found)),
        }
    }

    fn note_real(&mut self, path: &Path, found: Found, usage: Use) {
        let entry = self.trail.entry(path.to_string_lossy().into());
        let seen = entry.or_insert_with(|| Sighting::new(found.clone()));
        // A run that waits for a file depends on that file, and not on its absence.
        if seen.found == Found::Nothing && !seen.is_written {
            seen.found = found.clone();
        }
        let is_needed = matches!(usage, Use::Look | Use::Read | Use::Update);
        if let Found::File(stamp) = found
            && is_needed
            && seen.found == found
            && seen.hash.is_none()
            && path.starts_with(&self.home)
            && stamp.bytes <= LARGEST_HASHED_AT_ONCE
            && self.hashed_bytes < MOST_HASHED_AT_ONCE
        {
            self.hashed_bytes += stamp.bytes;
            seen.hash = digest::of_file(path).ok();
        }
        match usage {
            Use::List | Use::Search => {
                seen.names.get_or_insert_with(|| names_in(path));
                seen.is_listed |= usage == Use::List;
            }
            Use::Read | Use::Update => {
                seen.is_read |= !seen.is_replaced;
                seen.is_written |= usage == Use::Update;
            }
            Use::MakeFolder if found == Found::Nothing => seen.is_written = true,
            Use::Look | Use::MakeFolder => seen.is_looked_at |= !seen.is_written,
            Use::Append => {
                seen.is_written = true;
                seen.is_appended_to = true;
            }
            Use::AppendOrRead => {
                seen.is_written = true;
                seen.may_be_read |= !seen.is_replaced;
            }
            Use::Overwrite | Use::Replace => {
                seen.is_written = true;
                seen.is_replaced = true;
            }
        }
    }
}

/// The program that a script's `#!` line names, and the words after it.
pub fn interpreter_line(script: &Path) -> Vec<String> {
    use std::io::{BufRead, BufReader, Read};
    let mut line = String::new();
    // To open a pipe would block.
    let file = script.is_file().then(|| std::fs::File::open(script).ok()).flatten();
    let length = file.and_then(|file| BufReader::new(file.take(256)).read_line(&mut line).ok());
    let words = length.and(line.strip_prefix("#!")).into_iter().flat_map(str::split_whitespace);
    words.map(str::to_owned).collect()
}
