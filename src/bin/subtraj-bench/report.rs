use crate::arguments::Results;
use anyhow::Result;
use std::path::{Path, PathBuf};
use subtraj::internal::print;

/// Make tables, charts, verdicts and an HTML page from the stored runs
#[derive(clap::Args)]
#[command(after_help = "Example:\n  subtraj-bench report --results results --plots plots")]
pub struct Args {
    /// Summarise each experiment that has this program against it, in place of its own `reference`
    #[arg(long, value_name = "PROGRAM")]
    reference: Option<String>,
    #[command(flatten)]
    folders: Folders,
}

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct Folders {
    #[command(flatten)]
    pub results: Results,
    /// The folder of charts
    #[arg(long, value_name = "DIR", default_value = "plots")]
    pub plots: PathBuf,
}

impl Args {
    pub fn run(self) -> Result<()> {
        write(&self.folders.results.results, &self.folders.plots, self.reference.as_deref())
    }
}

fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
}

/// Writes `runs.csv`.
pub fn list_runs(results: &Path) -> Result<()> {
    warn(&subtraj::report::write_runs(results)?);
    Ok(())
}

pub fn write(results: &Path, plots: &Path, reference: Option<&str>) -> Result<()> {
    let written = subtraj::report::write(results, plots, reference)?;
    warn(&written.warnings);
    print(format!(
        "the report is {}, with tables in {} and charts in {}",
        written.page.display(),
        results.join("tables").display(),
        plots.display()
    ))?;
    written.agreement.iter().try_for_each(print)
}
