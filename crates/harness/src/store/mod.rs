//! The store, `store/` in a results folder: attempts, and each experiment's plan as last seen.
//!
//! No file in it is ever changed. Each is written whole under a name of its own, so a kill leaves
//! nothing half done, a cluster's nodes can write side by side, and merging is a union of files.

mod attempt;
mod clock;
mod files;
pub mod migration;
mod snapshot;

pub use attempt::{Attempt, Moment, Subject, Write, Writes};
pub use files::{Store, read_versioned, write_versioned};
pub use snapshot::{Before, DataUsed, Listed, Origin, Outdated, Request, Snapshot, run_name};

use super::digest;
use super::identity::{Dependencies, hashes};
use anyhow::{Context, Result, ensure};
use files::Content;
use migration::{Manifest, OldFiles, OldRecord};
use rayon::prelude::*;
use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::path::PathBuf;
use subtraj_formats::file;

/// A snapshot, and the file that it is in.
pub struct Stored {
    pub file: PathBuf,
    pub snapshot: Snapshot,
}

/// All that a store holds, in today's form whatever its version.
pub struct Ledger {
    pub store: Store,
    /// Both oldest first.
    pub attempts: Vec<Attempt>,
    pub snapshots: Vec<Stored>,
    /// By the hash of a command's build.
    pub dependencies: HashMap<String, Dependencies>,
    pub damaged: Vec<PathBuf>,
    old_files: OldFiles,
}

impl Ledger {
    /// Writes nothing.
    pub fn read(store: &Store) -> Result<Self> {
        Self::read_with(store, store.json_in("runs")?)
    }

    /// As `read`, but with the snapshots alone.
    pub fn read_plans(store: &Store) -> Result<Self> {
        Self::read_with(store, Vec::new())
    }

    fn read_with(store: &Store, record_files: Vec<PathBuf>) -> Result<Self> {
        let mut attempts = Vec::<Attempt>::with_capacity(record_files.len());
        let mut snapshots = Vec::new();
        let mut damaged = Vec::new();
        let mut old_files = OldFiles::default();
        let mut note_damage = |file: PathBuf, error| {
            files::warn_of_damage(&file, &error);
            damaged.push(file);
        };
        let plan_files = store.json_in("experiments")?;
        let (plans, contents): (Vec<_>, Vec<_>) = rayon::join(
            || plan_files.iter().map(|file| files::read::<_, Manifest>(file)).collect(),
            || record_files.par_iter().map(|file| files::read::<_, OldRecord>(file)).collect(),
        );
        for (file, content) in record_files.into_iter().zip(contents) {
            match content? {
                Some(Content::Current(attempt)) => attempts.push(attempt),
                Some(Content::Earlier(record)) => old_files.add_record(&file, record),
                Some(Content::Damaged(error)) => note_damage(file, error),
                None => {}
            }
        }
        for (file, content) in plan_files.into_iter().zip(plans) {
            let snapshot = match content? {
                Some(Content::Current(snapshot)) => snapshot,
                Some(Content::Earlier(manifest)) => old_files.add_manifest(&file, manifest),
                Some(Content::Damaged(error)) => {
                    note_damage(file, error);
                    continue;
                }
                None => continue,
            };
            snapshots.push(Stored { file, snapshot });
        }
        attempts.extend(old_files.take_attempts());
        // A migration that was cut short has left some twice, and the migrated one comes first.
        // Attempts are large, and so each is moved only once.
        attempts.sort_by_cached_key(|attempt| {
            let (asked, finished, id) = attempt.order();
            (asked, [finished, id].concat())
        });
        attempts.dedup_by(|a, b| a.id == b.id);
        snapshots.sort_by_key(|stored| stored.snapshot.taken);

        let mut dependencies = migration::complete(&mut snapshots, &attempts);
        let subjects = attempts.iter().filter_map(|attempt| attempt.subject.as_ref());
        let observed = subjects.filter(|one| one.folder.is_some() && one.build.code.is_empty());
        for build in HashSet::<_>::from_iter(observed.map(|subject| &subject.build.hash)) {
            let list = read_versioned(&store.dependencies(build))?;
            dependencies.extend(list.map(|list| (build.clone(), list)));
        }
        if !dependencies.is_empty() {
            hashes::load(store);
        }
        Ok(Self { store: store.clone(), attempts, snapshots, dependencies, damaged, old_files })
    }

    /// As `read`, but fails if nothing was ever run there.
    pub fn read_used(store: &Store) -> Result<Self> {
        let ledger = Self::read(store)?;
        let root = store.root.display();
        ensure!(
            !ledger.snapshots.is_empty(),
            "there are no runs in {root}; make some with `subtraj-bench run`"
        );
        Ok(ledger)
    }

    /// For a command that writes: takes the lock, and migrates what earlier versions have left.
    pub fn open(store: &Store) -> Result<(Self, File)> {
        let lock = store.lock()?;
        let ledger = Self::read(store)?;
        let has_changed = ledger.old_files.migrate(&ledger)?;
        Ok((if has_changed { Self::read(store)? } else { ledger }, lock))
    }

    /// Adds to `target` what it lacks, and returns the ids of the attempts among that.
    pub fn copy_to(&self, target: &Store) -> Result<HashSet<String>> {
        let mut added = HashSet::new();
        for (build, list) in self.dependencies.iter().filter(|one| !one.1.is_before_version_4()) {
            target.add_dependencies(build, list)?;
        }
        for attempt in &self.attempts {
            let from = attempt.stem();
            let id = &attempt.id;
            if read_versioned::<serde::de::IgnoredAny>(&target.record(id))?.is_some() {
                continue;
            }
            let sources = [self.store.output(from), self.store.log(from)];
            for (source, copy) in sources.iter().zip([target.output(id), target.log(id)]) {
                // Not every attempt has a log, but one that was scored has an output.
                let is_due = *source == sources[0] && attempt.record.has_output();
                if source.symlink_metadata().is_ok() {
                    let content = std::fs::read(source);
                    file::replace(
                        &copy,
                        content.with_context(|| format!("cannot read {}", source.display()))?,
                    )?;
                } else if is_due {
                    anstream::eprintln!(
                        "warning: {} is missing, so its run has no output",
                        source.display()
                    );
                }
            }
            write_versioned(&target.record(id), attempt)?;
            added.insert(id.clone());
        }
        self.snapshots.iter().try_for_each(|stored| target.add(&stored.snapshot).map(drop))?;
        Ok(added)
    }

    /// For `StandIns::has_had`.
    pub fn has_had(&self, experiment: &str, dataset: &str) -> bool {
        let mut all = self.snapshots.iter().map(|stored| &stored.snapshot);
        let has = |own: &Snapshot| {
            own.runs
                .iter()
                .any(|run| run.case.dataset == dataset && own.datasets[run.data].hash.is_some())
        };
        all.any(|own| own.experiment == experiment && has(own))
    }

    /// Stores `snapshot` in place of those in `files`, from which it has taken all that still holds.
    pub fn replace(&mut self, files: &mut Vec<PathBuf>, snapshot: &mut Snapshot) -> Result<()> {
        let is_same =
            |stored: &Stored| *files == [stored.file.clone()] && stored.snapshot == *snapshot;
        if self.snapshots.iter().any(is_same) {
            return Ok(());
        }
        snapshot.taken = self.now();
        let file = self.store.add(snapshot)?;
        let name = digest::file_name(&snapshot.experiment);
        let damaged =
            self.damaged.iter().filter(|file| file.file_prefix().is_some_and(|own| *own == *name));
        for old in files.iter().chain(damaged).filter(|old| old.exists()) {
            std::fs::remove_file(old)
                .with_context(|| format!("cannot remove {}", old.display()))?;
        }
        self.snapshots.retain(|stored| !files.contains(&stored.file));
        *files = vec![file.clone()];
        self.snapshots.push(Stored { file, snapshot: snapshot.clone() });
        Ok(())
    }
}

impl Store {
    /// They must be stored before the attempt whose `build` they are.
    pub fn add_dependencies(&self, build: &str, list: &Dependencies) -> Result<()> {
        let file = self.dependencies(build);
        match read_versioned::<serde::de::IgnoredAny>(&file)? {
            Some(_) => Ok(()),
            None => write_versioned(&file, list),
        }
    }

    fn add(&self, snapshot: &Snapshot) -> Result<PathBuf> {
        let name = digest::file_name(&snapshot.experiment);
        let file = self
            .folder("experiments")
            .join(format!("{name}.{}.json", &digest::of_value(snapshot)[..12]));
        write_versioned(&file, snapshot)?;
        Ok(file)
    }

    /// An attempt's files. With the first gone it no longer counts, so that one moves first.
    pub fn files_of(&self, stem: &str) -> [PathBuf; 3] {
        [self.record(stem), self.output(stem), self.log(stem)]
    }
}
