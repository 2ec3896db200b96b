//! The verbs `status` and `cancel`.

use anyhow::Result;
use std::collections::BTreeMap;
use std::path::Path;
use subtraj::harness::slurm;
use subtraj::harness::store::Store;
use subtraj::internal::print;

pub fn status(results: &Path) -> Result<()> {
    let store = Store::at(results)?;
    let queued = slurm::queued(&store)?;
    let queued: BTreeMap<_, _> = queued.iter().map(|task| (&task.key, task)).collect();
    for manifest in store.manifests()? {
        let mut counts = BTreeMap::<String, usize>::new();
        let runs = manifest.runs.iter().flat_map(|run| run.keys.iter().map(move |key| (key, run)));
        for (key, run) in runs.collect::<BTreeMap<_, _>>() {
            let state = match (queued.get(key), run.record(&store, key)?) {
                (Some(task), _) => format!("{} in Slurm", task.state),
                (None, Some(record)) => record.status.to_string(),
                (None, None) => "to run".to_owned(),
            };
            *counts.entry(state).or_default() += 1;
        }
        let counts: Vec<_> =
            counts.iter().map(|(state, count)| format!("{count} {state}")).collect();
        print(format!("{}: {}", manifest.experiment, counts.join(", ")))?;
    }
    Ok(())
}

pub fn cancel(results: &Path) -> Result<()> {
    print(format!("cancelled {} runs", slurm::cancel(&Store::at(results)?)?))
}
