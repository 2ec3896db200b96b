use crate::arguments::Results;
use anstream::eprintln;
use anyhow::Result;
use std::io::ErrorKind::{PermissionDenied, ReadOnlyFilesystem};
use std::path::{Path, PathBuf};
use subtraj::cli::print;
use subtraj_harness::store::Ledger;
use subtraj_harness::today::Experiment;
use subtraj_report::Written;

/// Make tables, charts, verdicts and an HTML page from the stored runs
#[derive(clap::Args)]
#[command(after_help = "Example:\n  subtraj-bench report --results results --plots plots")]
pub struct Args {
    /// Summarise each experiment that has this program against it, in place of its own `reference`
    #[arg(long, value_name = "PROGRAM")]
    reference: Option<String>,
    #[command(flatten)]
    outputs: Outputs,
}

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct Outputs {
    #[command(flatten)]
    pub folders: Folders,
    /// The folder for tables and the page [default: that of --results, or if it is read-only that of --plots]
    #[arg(long, value_name = "DIR")]
    output: Option<PathBuf>,
}

impl Outputs {
    pub fn for_tables(&self) -> &Path {
        let Folders { results: Results { results }, plots } = &self.folders;
        let is_read_only =
            |error: std::io::Error| matches!(error.kind(), PermissionDenied | ReadOnlyFilesystem);
        let usual = || {
            if tempfile::tempfile_in(results).is_err_and(is_read_only) { plots } else { results }
        };
        self.output.as_ref().unwrap_or_else(usual)
    }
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
        let Folders { results, plots } = &self.outputs.folders;
        let output = self.outputs.for_tables();
        let written = write(&results.results, output, plots, self.reference.as_deref())?;
        written.agreement.iter().try_for_each(print)
    }
}

fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
}

/// Writes `runs.csv`. The experiments that are `known` are not looked at again.
pub fn list_runs(ledger: &Ledger, results: &Path, known: Vec<Experiment>) -> Result<()> {
    warn(&subtraj_report::write_runs(ledger, results, known)?);
    Ok(())
}

pub fn write(
    results: &Path,
    output: &Path,
    plots: &Path,
    reference: Option<&str>,
) -> Result<Written> {
    let written = subtraj_report::write(results, output, plots, reference)?;
    warn(&written.warnings);
    print(format!(
        "the report is {}, with tables in {} and charts in {}",
        written.page.display(),
        output.join("tables").display(),
        plots.display()
    ))?;
    Ok(written)
}
