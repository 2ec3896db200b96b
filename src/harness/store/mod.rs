//! The store of runs, `store/` in a results folder. Every file in it is replaced whole.
//!
//! A run is filed under a key made of all that decides its result, so experiments, profiles and
//! machines share runs. An experiment's manifest tells which keys are its current runs.

mod manifest;
mod migrate;
pub mod upkeep;

pub use manifest::{DataUsed, Listed, Manifest, Omission, Origin};

use super::digest::file_name;
use super::record::Record;
use crate::format::file;
use anyhow::{Context, Result, bail, ensure};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::fs::{File, TryLockError};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

const VERSION: u32 = 2;

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    version: u32,
    content: T,
}

pub fn write_versioned(path: &Path, content: &impl Serialize) -> Result<()> {
    Ok(file::replace(path, serde_json::to_vec(&Versioned { version: VERSION, content })?)?)
}

/// `None` if the file is missing, or damaged, which is said.
pub fn read_versioned<T: DeserializeOwned>(path: &Path) -> Result<Option<T>> {
    let bytes = match std::fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        other => other.with_context(|| format!("cannot read {}", path.display()))?,
    };
    let parsed = serde_json::from_slice::<Versioned<Value>>(&bytes);
    let version = parsed.as_ref().map_or(VERSION, |file| file.version);
    ensure!(
        version <= VERSION,
        "{} was written by a later release of subtraj; upgrade to read it",
        path.display()
    );
    let damaged = |error: &serde_json::Error| {
        eprintln!("warning: {} is damaged and counts as missing: {error}", path.display())
    };
    let content =
        parsed.and_then(|file| serde_json::from_value(migrate::to_current(file.content, version)));
    Ok(content.inspect_err(damaged).ok())
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Store {
    root: PathBuf,
}

impl Store {
    pub fn at(results: &Path) -> Result<Self> {
        Ok(Self { root: std::path::absolute(results)?.join("store") })
    }

    /// Keeps other harnesses out until the file is dropped, or this process dies.
    pub fn lock(&self) -> Result<File> {
        let open = || {
            std::fs::create_dir_all(&self.root).and_then(|()| File::create(self.root.join("lock")))
        };
        let lock = open().with_context(|| {
            format!("cannot write to {}; choose another folder with --results", self.root.display())
        })?;
        match lock.try_lock() {
            Err(TryLockError::WouldBlock) => {
                bail!(
                    "another subtraj-bench is using {}; wait for it, or choose another folder with --results",
                    self.root.display()
                )
            }
            // Some shared file systems have no locks. Two harnesses then repeat work, but lose none.
            Ok(()) | Err(TryLockError::Error(_)) => Ok(lock),
        }
    }

    pub fn folder(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    /// `path` as seen from the store, so that it stays the same when a project moves with its
    /// results. What shares no folder with the store, such as the system's programs, stays absolute.
    pub fn portable(&self, path: &Path) -> PathBuf {
        let real = |path: &Path| path.canonicalize().unwrap_or(path.to_owned());
        // The file itself may be a link that matters, and the results folder may not exist yet.
        let resolved = |path: &Path| match (path.parent(), path.file_name()) {
            (Some(folder), Some(name)) => real(folder).join(name),
            _ => real(path),
        };
        let path = if path.is_dir() { real(path) } else { resolved(path) };
        let results = resolved(self.home());
        let is_near = path.components().nth(1) == results.components().nth(1);
        pathdiff::diff_paths(&path, &results).filter(|_| is_near).unwrap_or(path)
    }

    /// The results folder.
    pub fn home(&self) -> &Path {
        self.root.parent().unwrap_or(&self.root)
    }

    pub fn record_path(&self, key: &str) -> PathBuf {
        self.root.join(format!("runs/{key}.json"))
    }

    fn manifest_path(&self, experiment: &str) -> PathBuf {
        self.root.join(format!("experiments/{}.json", file_name(experiment)))
    }

    pub fn log(&self, key: &str) -> PathBuf {
        self.root.join(format!("logs/{key}.log"))
    }

    pub fn output(&self, key: &str) -> PathBuf {
        self.root.join(format!("outputs/{key}.txt"))
    }

    pub fn record(&self, key: &str) -> Result<Option<Record>> {
        read_versioned(&self.record_path(key))
    }

    pub fn save(&self, key: &str, record: &Record) -> Result<()> {
        write_versioned(&self.record_path(key), record)
    }

    pub fn save_manifest(&self, manifest: &Manifest) -> Result<()> {
        write_versioned(&self.manifest_path(&manifest.experiment), manifest)
    }

    /// Drops an experiment from reports. Its runs stay until `clean`.
    pub fn forget(&self, experiment: &str) -> Result<()> {
        let path = self.manifest_path(experiment);
        std::fs::remove_file(&path).with_context(|| format!("cannot remove {}", path.display()))
    }

    /// Fails if there is none.
    pub fn manifests(&self) -> Result<Vec<Manifest>> {
        let mut manifests: Vec<Manifest> = self.read_all("experiments")?;
        ensure!(
            !manifests.is_empty(),
            "there are no runs in {}; make some with `subtraj-bench run`",
            self.root.display()
        );
        manifests.sort_by(|a, b| a.experiment.cmp(&b.experiment));
        Ok(manifests)
    }

    /// Every `.json` file of a folder.
    pub fn read_all<T: DeserializeOwned>(&self, folder: &str) -> Result<Vec<T>> {
        let folder = self.root.join(folder);
        let files = if folder.is_dir() { file::visible_in(&folder)? } else { Vec::new() };
        let files = files.iter().filter(|file| file.extension().is_some_and(|end| end == "json"));
        files.filter_map(|file| read_versioned(file).transpose()).collect()
    }
}
