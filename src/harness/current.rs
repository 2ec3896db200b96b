//! Holds a store's experiments against the world as it is today, without running anything.
//!
//! A manifest is as old as the last `run`. Since then its file, its programs or its data may have
//! changed, and a report must neither hide that nor show what the experiment no longer names.

use super::digest;
use super::identity::Fingerprint;
use super::plan::{self, Plan};
use super::store::{Listed, Manifest, Store};
use anyhow::Result;
use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

pub struct Current {
    pub manifest: Manifest,
    /// By the hash of a build or of data, a file of it that has changed since.
    pub changed: BTreeMap<String, PathBuf>,
    pub warnings: Vec<String>,
}

pub fn load(store: &Store) -> Result<Vec<Current>> {
    // A file that is not here says nothing: the results may have come from another machine.
    let (mut programs, mut data) = (HashMap::<PathBuf, _>::new(), HashMap::<PathBuf, _>::new());
    let mut current = |mut manifest: Manifest| {
        let (warnings, mut changed) =
            (Vec::from_iter(follow_file(&mut manifest, store)), BTreeMap::new());
        for build in manifest.builds.values() {
            let is_own = |path: &PathBuf| {
                build.undecided.iter().any(|file| file.path == *path && file.is_own())
            };
            for Fingerprint { path, hash } in build.files.iter().filter(|file| !is_own(&file.path))
            {
                let now =
                    programs.entry(path.clone()).or_insert_with(|| Fingerprint::of(path).ok());
                if now.as_ref().is_some_and(|now| now.hash != *hash) {
                    changed.insert(build.hash.clone(), path.clone());
                }
            }
        }
        for (path, hash) in
            manifest.datasets.values().filter_map(|used| Some((used.path.as_ref()?, &used.hash)))
        {
            let now = data.entry(path.clone()).or_insert_with(|| digest::of_path(path).ok());
            if now.as_ref().is_some_and(|now| now != hash) {
                changed.insert(hash.clone(), path.clone());
            }
        }
        Current { manifest, changed, warnings }
    };
    Ok(store.manifests()?.into_iter().map(&mut current).collect())
}

/// Brings `manifest` in line with its experiment's file, and says so if there was a difference.
fn follow_file(manifest: &mut Manifest, store: &Store) -> Option<String> {
    let origin = manifest.origin.clone()?;
    let Some(file) = origin.find(store) else {
        let name = origin.file.file_name().unwrap_or_default().display();
        return origin.is_deleted(store).then(|| {
            format!("its file {name} is gone; `subtraj-bench clean` drops it from the report")
        });
    };
    let name = file.file_name().unwrap_or_default().display();
    match plan::load(std::slice::from_ref(&file), origin.synthetic).map(|mut plans| plans.pop()) {
        Ok(Some(plan)) if plan.hash != origin.hash => {
            let dropped = adopt(manifest, plan);
            let dropped = (dropped > 0)
                .then(|| format!(", and leaves out {dropped} that it no longer names"));
            Some(format!(
                "{name} has changed since the runs; the report follows it{}",
                dropped.unwrap_or_default()
            ))
        }
        Ok(_) => None,
        Err(error) => Some(format!(
            "{name} has changed since the runs, and is shown as it was then: {error:#}"
        )),
    }
}

/// Returns how many of the manifest's runs the plan no longer has.
fn adopt(manifest: &mut Manifest, plan: Plan) -> usize {
    let named = |listed: Listed| ((listed.name(), listed.data.clone()), listed);
    let mut old: HashMap<_, _> =
        std::mem::take(&mut manifest.runs).into_iter().map(named).collect();
    for run in &plan.runs {
        let (name, new) = named(Listed::of(run));
        manifest.runs.push(match old.remove(&name) {
            Some(mut old) => {
                let repeats = if (old.repeats as usize) < old.keys.len() {
                    old.repeats.min(new.repeats)
                } else {
                    new.repeats
                };
                old.keys.truncate(new.repeats as usize);
                let limits = old.limits.map(|_| old.imposed.or(plan.limits).or_default());
                Listed { case: new.case, is_evidence: new.is_evidence, repeats, limits, ..old }
            }
            None => new,
        });
    }
    (manifest.experiment, manifest.presentation, manifest.recorded) =
        (plan.name, plan.presentation, plan.recorded);
    old.len()
}
