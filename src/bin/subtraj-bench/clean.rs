use crate::arguments::Results;
use anyhow::{Result, ensure};
use std::path::PathBuf;
use subtraj::cli::print;
use subtraj_harness::attempts::Attempts;
use subtraj_harness::store::{Ledger, Store};
use subtraj_harness::{clean, today};

/// Move superseded attempts to the store's bin, bring them back, or empty the bin
///
/// An attempt is superseded once a later one has finished in its place, or its experiment no
/// longer names its run. Whatever is merely out of reach stays.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  subtraj-bench clean --dry-run\n  subtraj-bench clean --forget old-experiment\n  subtraj-bench clean --restore"
)]
pub struct Args {
    /// Only say what would be moved
    #[arg(long, group = "action")]
    dry_run: bool,
    /// Also move this experiment to the bin, with the attempts that only it uses; may be repeated
    #[arg(long, value_name = "NAME", conflicts_with_all = ["restore", "empty_bin"])]
    forget: Vec<String>,
    /// Bring back all that is in the bin
    #[arg(long, group = "action")]
    restore: bool,
    /// Delete all that is in the bin, for good
    #[arg(long, group = "action")]
    empty_bin: bool,
    #[command(flatten)]
    folder: Results,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let results = &self.folder.results;
        let store = Store::at(&self.folder.results)?;
        ensure!(store.root.is_dir(), "there are no runs in {}", store.root.display());
        if self.dry_run {
            return self.sweep(&Ledger::read_used(&store)?);
        }
        let (ledger, _lock) = Ledger::open(&store)?;
        if self.empty_bin {
            return print(format!("deleted {} runs for good", clean::empty_bin(&store)?));
        } else if self.restore {
            print(format!("restored {} runs", clean::restore(&store)?))?;
        } else {
            self.sweep(&ledger)?;
        }
        crate::report::list_runs(&Ledger::read(&store)?, results, Vec::new())
    }

    fn sweep(&self, ledger: &Ledger) -> Result<()> {
        let store = &ledger.store;
        let attempts = Attempts::of(ledger);
        ensure!(
            !ledger.damaged.iter().any(|file| file.starts_with(store.folder("experiments"))),
            "a stored plan is damaged, so it is not known which runs are in use; run its experiment again first"
        );
        let all = today::of_store(ledger, &attempts, Vec::new())?;
        for name in &self.forget {
            let names = Vec::from_iter(all.iter().map(|one| &*one.snapshot.experiment));
            ensure!(
                names.contains(&&**name),
                "there is no experiment {name:?}; the store has {names:?}"
            );
        }
        let (forgotten, mut kept): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|one| self.forget.contains(&one.snapshot.experiment));
        let displaced = kept.iter().map(|one| today::displaced_by(ledger, &attempts, one));
        let displaced = displaced.collect::<Result<Vec<_>>>()?;
        kept.extend(displaced.into_iter().flatten());
        let superseded = clean::superseded(ledger, &attempts, &kept);
        let mut files: Vec<PathBuf> =
            forgotten.iter().flat_map(|one| one.continues.clone()).collect();
        files.extend(superseded.iter().flat_map(|attempt| store.files_of(attempt.stem())));
        files.extend(clean::unused_dependencies(ledger, &superseded)?);
        files.extend(ledger.damaged.iter().cloned().chain(clean::unused_inputs(store, &kept)?));
        let size = bytesize::ByteSize(
            files.iter().flat_map(|file| file.metadata()).map(|file| file.len()).sum(),
        );

        let verb = if self.dry_run { "would remove" } else { "removed" };
        if !self.dry_run {
            store.move_to(&clean::bin_of(store), &files)?;
        }
        for experiment in &forgotten {
            print(format!("{verb} the experiment {}", experiment.snapshot.experiment))?;
        }
        print(format!(
            "{verb} {} runs, {size} in all, to the bin; see --restore and --empty-bin",
            superseded.len()
        ))?;
        for one in kept.iter().filter(|one| !one.is_in_reach) {
            let name = &one.snapshot.experiment;
            print(format!(
                "kept the experiment {name}, whose file is out of reach; `--forget {name}` drops it"
            ))?;
        }
        Ok(())
    }
}
