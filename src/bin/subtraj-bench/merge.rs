use crate::arguments::Results;
use anstream::eprintln;
use std::collections::HashSet;
use std::path::PathBuf;
use subtraj::harness::decide::{Attempts, decide};
use subtraj::harness::store::{Ledger, Store};
use subtraj::harness::today;
use subtraj::internal::{counted, print};

/// Add the runs of other results folders, such as those of other machines
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  subtraj-bench merge laptop/results server/results --results all"
)]
pub struct Args {
    /// Results folders, which are not changed. Their order does not matter
    #[arg(required = true, value_name = "FROM")]
    sources: Vec<PathBuf>,
    #[command(flatten)]
    folder: Results,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let sources =
            self.sources.iter().map(|path| Store::at(path)).collect::<Result<Vec<_>, _>>()?;
        sources.iter().try_for_each(|source| Ledger::read_used(source).map(drop))?;
        let (store, mut added) = (Store::at(&self.folder.results)?, HashSet::new());
        let _lock = Ledger::open(&store)?.1;
        for (path, source) in self.sources.iter().zip(sources) {
            let source = Ledger::read(&source)?;
            let new = source.copy_to(&store)?;
            let (count, known) = (new.len(), source.attempts.len() - new.len());
            print(format!("{}: {count} runs added, {known} already here", path.display()))?;
            added.extend(new);
        }
        let ledger = Ledger::read(&store)?;
        let attempts = Attempts::new(&ledger.attempts);
        let experiments = today::of_store(&ledger, &attempts, Vec::new())?;
        let verdicts = experiments.iter().flat_map(|one| decide(&one.snapshot, &attempts));
        verdicts.flat_map(|verdict| verdict.shown).for_each(|shown| _ = added.remove(&shown.id));
        if !added.is_empty() {
            eprintln!(
                "warning: {} stored but not reported: of other data or builds than the experiments have here, or made again since",
                counted(added.len(), "added run")
            );
        }
        crate::report::list_runs(&ledger, &self.folder.results, experiments)
    }
}
