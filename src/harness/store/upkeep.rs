//! Merges stores, and removes what no experiment uses.

use super::{Manifest, Store};
use crate::format::file;
use crate::harness::record::{Record, Status};
use anyhow::{Context, Result};
use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;

#[derive(Default)]
pub struct Merged {
    pub copied: usize,
    /// Runs that both stores had.
    pub kept: usize,
    pub warnings: Vec<String>,
}

/// Adds the runs and experiments of `from`, which is not changed.
pub fn merge(from: &Store, into: &Store) -> Result<Merged> {
    let mut merged = Merged::default();
    let mut own: Vec<Manifest> = into.read_all("experiments")?;
    let manifests = from.manifests()?;
    for key in manifests.iter().flat_map(keys_in_use).collect::<HashSet<_>>() {
        let Some(theirs) = from.record(key)? else { continue };
        if into.record(key)?.is_some_and(|ours| !says_more(&theirs, &ours)) {
            merged.kept += 1;
            continue;
        }
        for (source, target) in
            [(from.output(key), into.output(key)), (from.log(key), into.log(key))]
        {
            if let Ok(content) = std::fs::read(source) {
                file::replace(&target, content)?;
            }
        }
        into.save(key, &theirs)?;
        merged.copied += 1;
    }
    for mut theirs in manifests {
        match own.iter_mut().find(|ours| ours.experiment == theirs.experiment) {
            Some(ours) => {
                fill_gaps(ours, &theirs, into, &mut merged.warnings)?;
                into.save_manifest(ours)?;
            }
            None => {
                theirs.origin = theirs.origin.take().and_then(|origin| {
                    let file = into.portable(&origin.find(from)?);
                    Some(super::Origin { file, home: into.home().to_owned(), ..origin })
                });
                into.save_manifest(&theirs)?;
            }
        }
    }
    Ok(merged)
}

/// A finished run says more than a failed one, and a stopped one more the higher its limits were.
fn says_more(new: &Record, old: &Record) -> bool {
    old.status != Status::Ok
        && (new.status == Status::Ok || !old.stands_under(new.provenance.limits))
}

/// Points the runs that `ours` lacks at those of `theirs`, which another build may have made.
fn fill_gaps(
    ours: &mut Manifest,
    theirs: &Manifest,
    store: &Store,
    warnings: &mut Vec<String>,
) -> Result<()> {
    let is_made = |key: &String| {
        Ok::<_, anyhow::Error>(
            store.record(key)?.is_some_and(|record| record.status != Status::NoData),
        )
    };
    let places: BTreeMap<_, _> = ours.runs.iter().map(|listed| listed.name()).zip(0..).collect();
    let mut unused = 0;
    for other in &theirs.runs {
        let Some(data) = theirs.data_of(other).filter(|data| data.path.is_some()) else { continue };
        let own_data = ours.datasets.entry(other.case.data_name()).or_insert(data.clone());
        if own_data.path.is_none() {
            *own_data = data.clone();
        }
        let place = places.get(&other.name()).filter(|_| own_data.identity() == data.identity());
        for (repeat, key) in other.keys.iter().enumerate() {
            if !is_made(key)? {
                continue;
            }
            let Some(own) = place.map(|&place: &usize| &mut ours.runs[place]) else {
                unused += 1;
                continue;
            };
            if own.keys.len() <= repeat {
                own.keys.extend_from_slice(&other.keys[own.keys.len()..=repeat]);
            } else if is_made(&own.keys[repeat])? {
                continue;
            }
            own.keys[repeat] = key.clone();
            own.earlier.insert(repeat, key.clone());
            (own.limits, own.imposed, own.omission) = (other.limits, other.imposed, other.omission);
        }
    }
    warnings.extend((unused > 0).then(|| {
        format!("{}: {unused} runs are of other data or programs than the experiment has here, and are not reported", ours.experiment)
    }));
    Ok(())
}

fn keys_in_use(manifest: &Manifest) -> impl Iterator<Item = &String> {
    manifest.runs.iter().flat_map(|listed| &listed.keys)
}

/// What `clean` removes.
pub struct Unused {
    /// Those whose file was deleted.
    pub experiments: Vec<String>,
    pub runs: usize,
    pub files: Vec<PathBuf>,
}

impl Unused {
    pub fn in_store(store: &Store) -> Result<Self> {
        let is_deleted = |manifest: &Manifest| {
            manifest.origin.as_ref().is_some_and(|origin| origin.is_deleted(store))
        };
        let manifests = store.manifests()?;
        let stored = file::visible_in(&store.folder("experiments"))?;
        anyhow::ensure!(
            stored.iter().filter(|path| path.extension().is_some_and(|end| end == "json")).count()
                == manifests.len(),
            "a manifest is damaged, so it is not known which runs are in use; run its experiment again first"
        );
        let (deleted, current): (Vec<_>, Vec<_>) = manifests.into_iter().partition(is_deleted);
        let data = current
            .iter()
            .flat_map(|manifest| manifest.datasets.values())
            .filter_map(|data| data.path.as_ref()?.file_stem());
        let used: HashSet<&std::ffi::OsStr> =
            current.iter().flat_map(keys_in_use).map(AsRef::as_ref).chain(data).collect();
        let experiments = deleted.into_iter().map(|manifest| manifest.experiment).collect();
        let mut unused = Self { experiments, runs: 0, files: Vec::new() };
        for folder in ["runs", "outputs", "logs", "inputs"] {
            let mut files = file::visible_in(&store.folder(folder)).unwrap_or_default();
            files.retain(|file| !used.contains(file.file_stem().unwrap_or_default()));
            unused.runs += if folder == "runs" { files.len() } else { 0 };
            unused.files.extend(files);
        }
        Ok(unused)
    }

    pub fn bytes(&self) -> u64 {
        self.files.iter().filter_map(|file| file.metadata().ok()).map(|file| file.len()).sum()
    }

    pub fn remove(&self, store: &Store) -> Result<()> {
        self.experiments.iter().try_for_each(|experiment| store.forget(experiment))?;
        self.files.iter().try_for_each(|file| {
            std::fs::remove_file(file).with_context(|| format!("cannot remove {}", file.display()))
        })
    }
}
