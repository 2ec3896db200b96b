//! `runs.csv` and `runs.parquet` alone, which every command that changes a store keeps current.

use super::{files, results};
use anyhow::Result;
use std::path::Path;
use subtraj_harness::attempts::Attempts;
use subtraj_harness::decide::decide;
use subtraj_harness::digest;
use subtraj_harness::store::{Ledger, read_versioned, write_versioned};
use subtraj_harness::today::Experiment;

/// Returns the warnings. The experiments that are `known` are not looked at again.
pub fn write_runs(ledger: &Ledger, folder: &Path, known: Vec<Experiment>) -> Result<Vec<String>> {
    let attempts = Attempts::of(ledger);
    let today = results::experiments(ledger, &attempts, known)?;
    let verdicts = Vec::from_iter(today.iter().map(|one| decide(&one.snapshot, &attempts)));
    let mut warnings = Vec::new();
    for (one, own) in today.iter().zip(&verdicts) {
        let named = |caveat| format!("{}: {caveat}", one.snapshot.experiment);
        warnings.extend(results::caveats::of(one, own).into_iter().map(named));
    }

    // Writing the tables takes far longer than finding that there is nothing to run.
    let is_as_stored =
        |one: &Experiment| ledger.snapshots.iter().any(|stored| stored.snapshot == one.snapshot);
    let plans = Vec::from_iter(ledger.snapshots.iter().map(|stored| stored.file.file_name()));
    let ids = Vec::from_iter(ledger.attempts.iter().map(|attempt| attempt.stem()));
    let content = today.iter().all(is_as_stored).then(|| digest::of_value(&(plans, ids)));
    let state = || {
        let modified = ["runs.csv", "runs.parquet"]
            .map(|name| folder.join(name).metadata().and_then(|file| file.modified()).ok());
        content
            .as_ref()
            .map(|content| digest::of_value(&(content, modified, env!("CARGO_PKG_VERSION"))))
    };
    let last_state = ledger.store.folder("reports/runs.json");
    if content.is_none() || read_versioned(&last_state)? != Some(state()) {
        let (runs, _) = results::frames(&ledger.store, &verdicts, None)?;
        let keys = ledger.attempts.iter().map(|attempt| attempt.key.clone()).collect();
        warnings.extend(files::set_aside_foreign(&runs, &keys, folder)?);
        runs.save(&folder.join("runs"))?;
        write_versioned(&last_state, &state())?;
    }
    Ok(warnings)
}
