//! The verbs `status` and `cancel`.

use anstream::eprintln;
use anyhow::Result;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;
use subtraj::cli::print;
use subtraj_harness::attempts::Attempts;
use subtraj_harness::decide::decide;
use subtraj_harness::store::{Ledger, Store};
use subtraj_harness::{agenda, slurm, today};
use subtraj_report::why::state;

pub fn status(results: &Path) -> Result<()> {
    let ledger = Ledger::read_used(&Store::at(results)?)?;
    let queued = slurm::queued(&ledger.store).unwrap_or_else(|error| {
        eprintln!("warning: {error:#}; runs in Slurm's queue are counted as still to run");
        Vec::new()
    });
    let queued: HashMap<_, _> = queued.iter().map(|task| (&task.key, task)).collect();
    let attempts = Attempts::of(&ledger);
    for today::Experiment { snapshot, .. } in today::of_store(&ledger, &attempts, Vec::new())? {
        let mut counts = BTreeMap::<String, usize>::new();
        let mut seen = HashSet::new();
        for verdict in decide(&snapshot, &attempts) {
            let key = agenda::key(&verdict);
            let state =
                queued.get(&key).map_or(state(&verdict), |task| format!("{} in Slurm", task.state));
            if verdict.data().hash.is_none() || seen.insert(key) {
                *counts.entry(state).or_default() += 1;
            }
        }
        let counts: Vec<_> =
            counts.iter().map(|(state, count)| format!("{count} {state}")).collect();
        print(format!("{}: {}", snapshot.experiment, counts.join(", ")))?;
    }
    Ok(())
}

pub fn cancel(results: &Path) -> Result<()> {
    print(format!("cancelled {} runs", slurm::cancel(&Store::at(results)?)?))
}
