use crate::arguments::Results;
use anyhow::Result;
use std::path::{Path, PathBuf};
use subtraj::internal::print;

/// Make tables, charts, verdicts and an HTML page from the stored runs
#[derive(clap::Args)]
#[command(after_help = "Example:\n  subtraj-bench report --results results --plots plots")]
pub struct Args {
    #[command(flatten)]
    folder: Results,
    /// The folder of charts
    #[arg(long, value_name = "DIR", default_value = "plots")]
    plots: PathBuf,
}

impl Args {
    pub fn run(self) -> Result<()> {
        write(&self.folder.results, &self.plots)
    }
}

pub fn write(results: &Path, plots: &Path) -> Result<()> {
    let page = subtraj::report::write(results, plots)?;
    print(format!(
        "the report is {}, with tables in {} and charts in {}",
        page.display(),
        results.join("tables").display(),
        plots.display()
    ))
}
