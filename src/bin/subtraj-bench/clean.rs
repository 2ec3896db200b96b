use crate::arguments::Results;
use subtraj::harness::store::Store;
use subtraj::harness::store::upkeep::Unused;
use subtraj::internal::print;

/// Remove the stored runs that no experiment uses, and the experiments whose file was deleted
///
/// Runs of earlier builds go too, unless `run --keep` has taken them up.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  subtraj-bench clean --dry-run")]
pub struct Args {
    /// Only say what would be removed
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    folder: Results,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let store = Store::at(&self.folder.results)?;
        store.manifests()?;
        let _lock = store.lock()?;
        let unused = Unused::in_store(&store)?;
        let size = bytesize::ByteSize(unused.bytes());
        if !self.dry_run {
            unused.remove(&store)?;
        }
        let verb = if self.dry_run { "would remove" } else { "removed" };
        for experiment in &unused.experiments {
            print(format!("{verb} the experiment {experiment}, whose file is gone"))?;
        }
        print(format!("{verb} {} runs, {size} in all", unused.runs))
    }
}
