use crate::arguments::Results;
use anstream::eprintln;
use std::collections::HashSet;
use std::path::PathBuf;
use subtraj::cli::print;
use subtraj_engine::message::counted;
use subtraj_harness::attempts::Attempts;
use subtraj_harness::decide::decide;
use subtraj_harness::store::{Ledger, Store};
use subtraj_harness::today;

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
        let read = |path: &PathBuf| Ledger::read_used(&Store::at(path)?);
        let mut sources = self.sources.iter().map(read).collect::<anyhow::Result<Vec<_>>>()?;
        let store = Store::at(&self.folder.results)?;
        let (target, _lock) = Ledger::open(&store)?;
        let credible = sources.iter().chain([&target]).filter(|ledger| !ledger.is_ahead());
        let earliest = credible.filter_map(Ledger::earliest_attempt).min();
        let mut added = HashSet::new();
        for (path, source) in self.sources.iter().zip(&mut sources) {
            if source.is_ahead() {
                eprintln!(
                    "warning: {} is dated in the future by this machine's clock, so its runs are taken to be older than the others",
                    path.display()
                );
                source.date_back(earliest);
            }
            let new = source.copy_to(&store)?;
            let count = new.len();
            let known = source.attempts.len() - new.len();
            print(format!("{}: {count} runs added, {known} already here", path.display()))?;
            added.extend(new);
        }
        let ledger = Ledger::read(&store)?;
        let attempts = Attempts::of(&ledger);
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
