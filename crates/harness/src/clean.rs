//! The bin, `store/bin/`. What goes there must be shown to be superseded, and can come back.

use super::attempts::Attempts;
use super::decide::decide;
use super::record::Status;
use super::store::{Attempt, Ledger, Store, Writes};
use super::today::Experiment;
use anyhow::{Context, Result};
use std::collections::HashSet;
use std::path::PathBuf;

/// The attempts that none of `experiments` can come to need.
pub fn superseded<'a>(
    ledger: &'a Ledger,
    attempts: &Attempts,
    experiments: &[Experiment],
) -> Vec<&'a Attempt> {
    let mut replaced = HashSet::new();
    let mut needed = HashSet::new();
    for verdict in experiments.iter().flat_map(|experiment| decide(&experiment.snapshot, attempts))
    {
        // Only a later attempt, finished and of today's program and data, replaces another.
        let is_plain = verdict.caveats.iter().all(|caveat| caveat.is_remark());
        let successor =
            verdict.shown.ok().filter(|_| is_plain && verdict.status() == Some(Status::Ok));
        needed.extend(verdict.shown.map(|shown| &shown.id));
        for (attempt, _) in attempts.related(verdict.snapshot, verdict.run, verdict.repeat) {
            let is_replaced = successor.is_some_and(|later| attempt.order() < later.order());
            if is_replaced { &mut replaced } else { &mut needed }.insert(&attempt.id);
        }
    }
    // No run is like it. That shows something only if its experiment's file has been edited since.
    let is_dropped = |attempt: &Attempt| {
        let made_for = attempt.subject.as_ref().map(|subject| (&subject.experiment, &subject.plan));
        experiments.iter().all(|Experiment { snapshot, is_in_reach, .. }| match made_for {
            Some((name, _)) if *name != snapshot.experiment => true,
            _ => {
                *is_in_reach
                    && snapshot.origin.as_ref().map(|origin| &origin.hash)
                        != made_for.map(|made| made.1)
            }
        })
    };
    // Only its attempt tells that a file is a command's own, and no change to others' inputs.
    let staying = ledger.attempts.iter().filter(|attempt| needed.contains(&attempt.id));
    let staying = Vec::from_iter(staying.filter_map(|attempt| attempt.subject.as_ref()));
    let told = Writes::of(staying.iter().copied());
    let builds = HashSet::<_>::from_iter(staying.iter().map(|subject| &subject.build.hash));
    let lists = Vec::from_iter(builds.into_iter().filter_map(|build| attempts.dependencies(build)));
    let is_witness = |attempt: &Attempt| {
        let mut writes = attempt.subject.iter().flat_map(|subject| &subject.wrote);
        writes.any(|(name, write)| {
            !told.has(name, write) && lists.iter().any(|list| list.would_notice(name))
        })
    };
    let is_superseded = |attempt: &&Attempt| {
        !needed.contains(&attempt.id)
            && (replaced.contains(&attempt.id) || is_dropped(attempt))
            && !is_witness(attempt)
    };
    ledger.attempts.iter().filter(is_superseded).collect()
}

/// The lists of dependencies that only `superseded` attempts have, or none.
pub fn unused_dependencies(ledger: &Ledger, superseded: &[&Attempt]) -> Result<Vec<PathBuf>> {
    let leaving: HashSet<_> = superseded.iter().map(|attempt| &attempt.id).collect();
    let staying = ledger.attempts.iter().filter(|attempt| !leaving.contains(&attempt.id));
    let used: HashSet<_> = staying.map(|attempt| &*attempt.record.provenance.build).collect();
    let mut files = ledger.store.json_in("dependencies")?;
    files.retain(|file| !used.contains(&*file.file_stem().unwrap_or_default().to_string_lossy()));
    Ok(files)
}

/// The generated data that none of `experiments` names. It can be made again.
pub fn unused_inputs(store: &Store, experiments: &[Experiment]) -> Result<Vec<PathBuf>> {
    let data = experiments.iter().flat_map(|experiment| &experiment.snapshot.datasets);
    let used: HashSet<_> = data.filter_map(|data| data.path.as_ref()?.file_stem()).collect();
    let mut files = store.files_in("inputs")?;
    files.retain(|file| !used.contains(file.file_stem().unwrap_or_default()));
    Ok(files)
}

pub fn bin_of(store: &Store) -> Store {
    Store { root: store.folder("bin") }
}

/// Returns how many attempts came back.
pub fn restore(store: &Store) -> Result<usize> {
    let bin = bin_of(store);
    let count = bin.json_in("runs")?.len();
    // An attempt counts once its record is back, so its other files come first.
    for folder in ["outputs", "logs", "inputs", "dependencies", "runs", "experiments"] {
        bin.move_to(store, &bin.files_in(folder)?)?;
    }
    Ok(count)
}

/// Returns how many attempts are gone for good.
pub fn empty_bin(store: &Store) -> Result<usize> {
    let bin = bin_of(store);
    let count = bin.json_in("runs")?.len();
    // The records go first, so that none can be restored without its output.
    for folder in [bin.folder("runs"), bin.root].iter().filter(|folder| folder.exists()) {
        std::fs::remove_dir_all(folder)
            .with_context(|| format!("cannot remove {}", folder.display()))?;
    }
    Ok(count)
}
