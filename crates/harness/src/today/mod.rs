//! Each experiment as it is today: its file, data and programs as they are found now, and whatever
//! is out of reach as it was last seen. Absent is not changed.

mod commands;
mod experiment;
mod follow;

pub use experiment::Experiment;
pub use follow::{Command, Purpose};

use super::attempts::Attempts;
use super::plan::{self, Plan, StandIns};
use super::store::{Ledger, Origin, Snapshot, Stored};
use anyhow::{Context, Result};
use follow::follow;
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

#[derive(Debug, thiserror::Error)]
#[error("{0} is not set")]
struct Unset(String);

/// Where a stored experiment's file is. The results may have moved with it, or without it.
fn file_of(ledger: &Ledger, snapshot: &Snapshot) -> Option<PathBuf> {
    let origin = snapshot.origin.as_ref()?;
    let real = |path: &Path| {
        let folder = path.parent()?.canonicalize().ok()?;
        Some(folder.join(path.file_name()?)).filter(|file| file.is_file())
    };
    let near = real(&ledger.store.home().join(&origin.from_results));
    let far = real(&origin.file);
    // Beside moved or merged results there may be another experiment's file of the same name.
    let is_it =
        |file: &PathBuf| near == far || plan::name_in(file).as_ref() == Some(&snapshot.experiment);
    near.clone().filter(is_it).or(far)
}

/// The latest, with its gaps filled from the others. Only a merge leaves more than one.
fn joined<'a>(stored: &[&'a Stored]) -> Option<Cow<'a, Snapshot>> {
    let mut all = stored.iter().rev().map(|stored| &stored.snapshot);
    let latest = Cow::Borrowed(all.next()?);
    Some(all.fold(latest, |own, older| Cow::Owned(own.into_owned().joined(older))))
}

/// Each experiment as it was last run, with nothing looked at again.
pub fn as_last_run(ledger: &Ledger) -> Vec<Snapshot> {
    let mut by_name = BTreeMap::<_, Vec<_>>::new();
    for stored in &ledger.snapshots {
        by_name.entry(&stored.snapshot.experiment).or_default().push(stored);
    }
    by_name.values().filter_map(|stored| Some(joined(stored)?.into_owned())).collect()
}

/// The experiments of `plans`, as `command` asks for them.
pub fn of_plans(
    ledger: &Ledger,
    attempts: &Attempts,
    plans: &[Plan],
    command: Command,
) -> Result<Vec<Experiment>> {
    let files: Vec<_> =
        ledger.snapshots.iter().map(|stored| file_of(ledger, &stored.snapshot)).collect();
    let of_plan = |plan: &Plan| {
        let is_own = |(stored, file): &(&Stored, &Option<PathBuf>)| {
            let name = &stored.snapshot.experiment;
            let is_renamed =
                file.as_ref() == Some(&plan.file) && plans.iter().all(|other| other.name != *name);
            *name == plan.name || is_renamed
        };
        let (stored, files): (Vec<_>, Vec<_>) =
            ledger.snapshots.iter().zip(&files).filter(is_own).unzip();
        // A file that is no longer where it was has moved here. One that still is, is another.
        let files: Vec<&PathBuf> = files.into_iter().flatten().collect();
        let rival = files.first().filter(|_| !files.contains(&&plan.file));
        let last = joined(&stored).filter(|_| rival.is_none());
        let mut today = follow(ledger, attempts, plan, last.as_deref(), Some(command))?;
        today.continues = stored.iter().map(|stored| stored.file.clone()).collect();
        let displaced = stored.iter().flat_map(|stored| &stored.snapshot.displaced);
        today.snapshot.displaced =
            displaced.chain(rival.copied()).filter(|file| **file != plan.file).cloned().collect();
        let name = &plan.name;
        let file = plan.file.display();
        today.notes.extend(rival.map(|other| {
            format!("{file} replaces the experiment {name} of {} in the report", other.display())
        }));
        let old_name = last.map(|last| last.experiment.clone()).filter(|old| old != name);
        today
            .notes
            .extend(old_name.map(|old| format!("the experiment {old} is now called {name}")));
        Ok(today)
    };
    plans.iter().map(of_plan).collect()
}

/// The store's experiments by name, as the commands that last ran them would find them now. Those
/// that are `known` are not looked at again.
pub fn of_store(
    ledger: &Ledger,
    attempts: &Attempts,
    mut known: Vec<Experiment>,
) -> Result<Vec<Experiment>> {
    let has_had = |experiment: &str, dataset: &str| ledger.has_had(experiment, dataset);
    let mut by_name = BTreeMap::<String, (Vec<&Stored>, Option<Result<Plan>>)>::new();
    for stored @ Stored { snapshot, .. } in &ledger.snapshots {
        if known.iter().any(|own| own.snapshot.experiment == snapshot.experiment) {
            continue;
        }
        let plan = file_of(ledger, snapshot).zip(snapshot.origin.as_ref()).map(|(file, origin)| {
            let plans =
                plan::load(&[file], StandIns { synthetic: origin.synthetic, has_had: &has_had });
            plans?.pop().context("it is no experiment")
        });
        // Without the variable that it needs, its programs are out of reach, and so is its plan.
        let plan = plan.map(|plan| {
            plan.and_then(|plan| {
                plan.lacks.clone().map_or(Ok(plan), |name| Err(Unset(name).into()))
            })
        });
        let name = plan.iter().flatten().next().map_or(&snapshot.experiment, |plan| &plan.name);
        let entry = by_name.entry(name.clone()).or_default();
        entry.0.push(stored);
        entry.1 = plan.or(entry.1.take());
    }
    by_name.retain(|name, _| known.iter().all(|own| own.snapshot.experiment != *name));
    for (stored, plan) in by_name.into_values() {
        let Some(last) = joined(&stored) else { continue };
        let mut today = match &plan {
            Some(Ok(plan)) => follow(ledger, attempts, plan, Some(&last), None)?,
            _ => Experiment::without_file(attempts, &last),
        };
        today.continues = stored.iter().map(|stored| stored.file.clone()).collect();
        today.notes.extend(
            last.origin.as_ref().and_then(|origin| fate(origin, &last, plan, &today.snapshot)),
        );
        known.push(today);
    }
    known.sort_by(|a, b| a.snapshot.experiment.cmp(&b.snapshot.experiment));
    Ok(known)
}

/// The experiments in the files that `experiment` has displaced, as far as those are still there.
pub fn displaced_by(
    ledger: &Ledger,
    attempts: &Attempts,
    experiment: &Experiment,
) -> Result<Vec<Experiment>> {
    let has_had = |experiment: &str, dataset: &str| ledger.has_had(experiment, dataset);
    let last = &experiment.snapshot;
    let synthetic = last.origin.as_ref().map(|origin| origin.synthetic).unwrap_or_default();
    let files = Vec::from_iter(last.displaced.iter().filter(|file| file.is_file()).cloned());
    let mut found = Vec::new();
    for file in files {
        for plan in plan::load(&[file], StandIns { synthetic, has_had: &has_had })? {
            found.push(follow(ledger, attempts, &plan, Some(last), None)?);
        }
    }
    Ok(found)
}

/// What has become of an experiment's file since its `last` run.
fn fate(
    origin: &Origin,
    last: &Snapshot,
    plan: Option<Result<Plan>>,
    today: &Snapshot,
) -> Option<String> {
    let name = origin.file.file_name().unwrap_or_default().display();
    Some(match plan {
        None => format!(
            "its file {name} is gone or out of reach, and is shown as it was; `subtraj-bench clean --forget` drops an experiment"
        ),
        Some(Err(error)) if error.is::<Unset>() => {
            format!("{error}, so it is shown as it was last run")
        }
        Some(Err(error)) => {
            format!("{name} has changed since the runs, and is shown as it was then: {error:#}")
        }
        Some(Ok(plan)) if plan.hash == origin.hash => return None,
        Some(Ok(_)) => {
            let named = today.by_name();
            let dropped =
                match last.by_name().keys().filter(|name| !named.contains_key(*name)).count() {
                    0 => String::new(),
                    count => format!(", and leaves out {count} that it no longer names"),
                };
            format!("{name} has changed since the runs; the report follows it{dropped}")
        }
    })
}
