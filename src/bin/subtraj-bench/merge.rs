use crate::arguments::Results;
use std::path::PathBuf;
use subtraj::harness::store::{Store, upkeep};
use subtraj::internal::print;

/// Add the runs of other results folders, such as those of other machines
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  subtraj-bench merge laptop/results server/results --results all"
)]
pub struct Args {
    /// Results folders, which are not changed. Where two have a run, the first finished one counts
    #[arg(required = true, value_name = "FROM")]
    sources: Vec<PathBuf>,
    #[command(flatten)]
    folder: Results,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let sources =
            self.sources.iter().map(|path| Store::at(path)).collect::<Result<Vec<_>, _>>()?;
        sources.iter().try_for_each(|source| source.manifests().map(drop))?;
        let store = Store::at(&self.folder.results)?;
        let _lock = store.lock()?;
        for (path, source) in self.sources.iter().zip(sources) {
            let merged = upkeep::merge(&source, &store)?;
            merged.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
            print(format!(
                "{}: {} runs added, {} already here",
                path.display(),
                merged.copied,
                merged.kept
            ))?;
        }
        crate::report::list_runs(&self.folder.results)
    }
}
