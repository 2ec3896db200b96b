//! All that is known of the stores of earlier releases.
//!
//! Versions 1 and 2 had other files: `manifests` turns them into today's, in memory for any command, and
//! on disk for one that writes. Version 3 had today's files, but its commands were `unobserved`.

mod manifests;
mod unobserved;

pub use manifests::{Manifest, OldRecord};
pub use unobserved::{complete, hash_before_version_4, is_build_of_version_1};

use super::{Attempt, Ledger, Snapshot, Store};
use crate::record::Status;
use anyhow::Result;
use std::path::{Path, PathBuf};

/// The files of versions 1 and 2 that were found while a store was read.
#[derive(Default)]
pub struct OldFiles {
    records: manifests::Records,
    keys: Vec<String>,
    manifests: Vec<PathBuf>,
}

impl OldFiles {
    pub fn add_record(&mut self, file: &Path, record: OldRecord) {
        let key = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        self.records.insert(key.clone(), record.into_attempt(key.clone()));
        self.keys.push(key);
    }

    /// All records must have been added before.
    pub fn add_manifest(&mut self, file: &Path, manifest: Manifest) -> Snapshot {
        self.manifests.push(file.to_owned());
        manifest.into_snapshot(&mut self.records)
    }

    /// A record that only says that the data was missing is no attempt, but part of the plan.
    pub fn take_attempts(&mut self) -> impl Iterator<Item = Attempt> {
        let records = std::mem::take(&mut self.records);
        records.into_values().filter(|old| old.record.status != Status::NoData)
    }

    /// Writes the store of `ledger` anew if it has old files, and says whether it had.
    pub fn migrate(&self, ledger: &Ledger) -> Result<bool> {
        let store = &ledger.store;
        // The old files go only once all new ones are there, and the manifests first, since a
        // manifest without its records would read differently.
        let mut files = self.manifests.clone();
        files.extend(self.keys.iter().flat_map(|key| store.files_of(key)));
        if !files.is_empty() {
            ledger.copy_to(store)?;
            store.move_to(&Store { root: store.folder("before-version-3") }, &files)?;
        }
        Ok(!files.is_empty())
    }
}
