use std::path::PathBuf;
use subtraj::cli::print;
use subtraj_formats::file;
use subtraj_harness::compare::{Thresholds, compare};
use subtraj_report::comparison::markdown;

/// Compare two results folders; the exit status is 1 on a regression, and 2 if not all could be compared
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  subtraj-bench compare old new --thresholds perf/thresholds.yaml --markdown comment.md"
)]
pub struct Args {
    /// A results folder, or a published run such as results/published
    old: PathBuf,
    new: PathBuf,
    /// A YAML file of thresholds
    #[arg(long, value_name = "FILE")]
    thresholds: Option<PathBuf>,
    /// Also write the Markdown that is printed to this file
    #[arg(long, value_name = "FILE")]
    markdown: Option<PathBuf>,
    /// Write the comparison as JSON to this file, or with `-` or none print it instead of the Markdown
    #[arg(long, value_name = "FILE")]
    json: Option<Option<PathBuf>>,
    /// Pass even if some cases could not be compared in full
    #[arg(long)]
    allow_incomplete: bool,
}

#[derive(Debug, thiserror::Error)]
#[error("{0} regression(s)")]
pub struct Regression(pub usize);

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let thresholds = Thresholds::load(self.thresholds.as_deref())?;
        let comparison = compare(&self.old, &self.new, &thresholds)?;
        let text = markdown(&comparison);
        let json = serde_json::to_string_pretty(&comparison)?;
        let as_file = |path: Option<PathBuf>| path.filter(|path| path.as_os_str() != "-");
        let json_file = self.json.map(as_file);
        for (path, content) in
            [(as_file(self.markdown), &text), (json_file.clone().flatten(), &json)]
        {
            path.map(|path| file::replace(&path, content)).transpose()?;
        }
        print(if json_file == Some(None) { json } else { text })?;
        let regressions = comparison.regressions.len();
        let incomplete = comparison.incomplete.len();
        anyhow::ensure!(regressions == 0, Regression(regressions));
        anyhow::ensure!(
            incomplete == 0 || self.allow_incomplete,
            "{incomplete} case(s) were not compared in full; --allow-incomplete would pass them"
        );
        Ok(())
    }
}
