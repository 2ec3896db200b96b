//! The store of runs, `store/` in a results folder. Every file in it is replaced whole.
//!
//! A run is filed under a key made of all that decides its result, so experiments, profiles and
//! machines share runs. An experiment's manifest tells which keys are its current runs.

use super::digest::{self, file_name};
use super::experiment::{Presentation, Recorded};
use super::plan::{Case, Program};
use super::record::Record;
use crate::ReadOptions;
use crate::format::file;
use anyhow::{Context, Result, bail, ensure};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fs::{File, TryLockError};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

const VERSION: u32 = 1;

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
    let parsed = serde_json::from_slice::<Versioned<T>>(&bytes);
    let version = match &parsed {
        Ok(file) => file.version,
        Err(_) => serde_json::from_slice::<Versioned<serde::de::IgnoredAny>>(&bytes)
            .map_or(VERSION, |file| file.version),
    };
    ensure!(
        version <= VERSION,
        "{} was written by a later release of subtraj; upgrade to read it",
        path.display()
    );
    let damaged = |error: &serde_json::Error| {
        eprintln!("warning: {} is damaged and counts as missing: {error}", path.display())
    };
    Ok(parsed.inspect_err(damaged).ok().map(|file| file.content))
}

#[derive(Serialize, Deserialize)]
pub struct Manifest {
    pub experiment: String,
    pub presentation: Presentation,
    pub recorded: Vec<Recorded>,
    pub datasets: BTreeMap<String, DataUsed>,
    pub runs: Vec<Listed>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct DataUsed {
    /// `None` if the data was missing.
    pub path: Option<PathBuf>,
    pub hash: String,
    pub read: ReadOptions,
    pub credit: String,
}

impl DataUsed {
    /// The same for data that reads the same, wherever its file lies.
    pub fn identity(&self) -> String {
        digest::of_value(&(&self.hash, &self.read))
    }
}

#[derive(Serialize, Deserialize)]
pub struct Listed {
    pub case: Case,
    pub program: Program,
    /// One for each repeat.
    pub keys: Vec<String>,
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

    pub fn log(&self, key: &str) -> PathBuf {
        self.root.join(format!("logs/{key}.log"))
    }

    pub fn output(&self, key: &str) -> PathBuf {
        self.root.join(format!("outputs/{key}.txt"))
    }

    pub fn record(&self, key: &str) -> Result<Option<Record>> {
        read_versioned(&self.root.join(format!("runs/{key}.json")))
    }

    pub fn save(&self, key: &str, record: &Record) -> Result<()> {
        write_versioned(&self.root.join(format!("runs/{key}.json")), record)
    }

    pub fn save_manifest(&self, manifest: &Manifest) -> Result<()> {
        write_versioned(
            &self.root.join(format!("experiments/{}.json", file_name(&manifest.experiment))),
            manifest,
        )
    }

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
        let files = if folder.is_dir() { crate::format::files_of(&folder)? } else { Vec::new() };
        let files = files.iter().filter(|file| file.extension().is_some_and(|end| end == "json"));
        files.filter_map(|file| read_versioned(file).transpose()).collect()
    }
}
