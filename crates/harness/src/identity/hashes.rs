//! The hashes of files. One is taken again only once its file's size or times have moved.

use super::variables::OF_RUNTIMES;
use crate::digest::{self, is_default};
use crate::measure::trail::{Found, Stamp};
use crate::store::{Store, read_versioned, write_versioned};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A file system may give two writes within this many nanoseconds the same time. The hash of a
/// file that is so young is not remembered.
const COARSEST_CLOCK_NS: i64 = 2_000_000_000;
/// A file of more bytes is data, and is not searched for the names of variables.
const LARGEST_CODE: u64 = 512 << 20;

#[derive(Clone, Serialize, Deserialize)]
pub struct Hashed {
    stamp: Stamp,
    pub hash: String,
    /// The variables of runtimes whose names it holds.
    #[serde(default, skip_serializing_if = "is_default")]
    pub spells: Vec<String>,
}

struct Memory {
    files: BTreeMap<String, Hashed>,
    has_grown: bool,
}

/// It holds facts about the disk, which are the same for every store and job of the process.
fn memory() -> MutexGuard<'static, Memory> {
    static MEMORY: Mutex<Memory> = Mutex::new(Memory { files: BTreeMap::new(), has_grown: false });
    MEMORY.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn spelt_in(bytes: &[u8]) -> Vec<String> {
    let is_spelt = |name: &&str| memchr::memmem::find(bytes, name.as_bytes()).is_some();
    OF_RUNTIMES.into_iter().filter(is_spelt).map(str::to_owned).collect()
}

/// Of the file at `path` when it had this `stamp`. `None` if it has another now, and is not known.
pub fn of(path: &Path, stamp: Stamp) -> Option<Hashed> {
    let name = path.to_string_lossy();
    if let Some(known) = memory().files.get(&*name).filter(|known| known.stamp == stamp) {
        return Some(known.clone());
    }
    let started_ns = chrono::Utc::now().timestamp_nanos_opt().unwrap_or(0);
    let is_as_stamped = || Found::at(path) == Found::File(stamp);
    if !is_as_stamped() {
        return None;
    }
    let hash = digest::of_file(path).unwrap_or_else(|_| "unreadable".to_owned());
    let code = (stamp.bytes <= LARGEST_CODE).then(|| std::fs::read(path).ok()).flatten();
    let hashed = Hashed { stamp, hash, spells: spelt_in(&code.unwrap_or_default()) };
    if !is_as_stamped() {
        return None;
    } else if started_ns - stamp.changed_ns > COARSEST_CLOCK_NS {
        let mut memory = memory();
        memory.files.insert(name.into(), hashed.clone());
        memory.has_grown = true;
    }
    Some(hashed)
}

fn file_in(store: &Store) -> PathBuf {
    store.folder("hashes.json")
}

/// Without the file, or with a damaged one, the hashes are only taken again.
pub fn load(store: &Store) {
    let known: Option<BTreeMap<_, _>> = read_versioned(&file_in(store)).ok().flatten();
    let mut memory = memory();
    for (name, hashed) in known.unwrap_or_default() {
        memory.files.entry(name).or_insert(hashed);
    }
}

pub fn save(store: &Store) -> anyhow::Result<()> {
    let mut memory = memory();
    if !memory.has_grown {
        return Ok(());
    }
    memory.files.retain(|name, known| Found::at(Path::new(name)) == Found::File(known.stamp));
    write_versioned(&file_in(store), &memory.files)
}
