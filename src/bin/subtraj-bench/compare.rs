use std::path::PathBuf;
use subtraj::harness::compare::{Thresholds, compare};
use subtraj::internal::{file, print};
use subtraj::report::comparison::markdown;

/// Compare two results folders; the exit status is 1 on a regression
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  subtraj-bench compare old new --thresholds perf/thresholds.yaml --markdown comment.md"
)]
pub struct Args {
    old: PathBuf,
    new: PathBuf,
    /// A YAML file of thresholds
    #[arg(long, value_name = "FILE")]
    thresholds: Option<PathBuf>,
    /// Also write the Markdown that is printed to this file
    #[arg(long, value_name = "FILE")]
    markdown: Option<PathBuf>,
    /// Write the comparison as JSON to this file, or without one print it instead of the Markdown
    #[arg(long, value_name = "FILE")]
    json: Option<Option<PathBuf>>,
}

#[derive(Debug, thiserror::Error)]
#[error("{0} regression(s)")]
pub struct Regression(pub usize);

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let comparison =
            compare(&self.old, &self.new, &Thresholds::load(self.thresholds.as_deref())?)?;
        let (text, json) = (markdown(&comparison), serde_json::to_string_pretty(&comparison)?);
        for (path, content) in [(self.markdown, &text), (self.json.clone().flatten(), &json)] {
            path.map(|path| file::replace(&path, content)).transpose()?;
        }
        // A closed pipe must not hide a regression.
        let printed = print(if self.json == Some(None) { json } else { text });
        anyhow::ensure!(
            comparison.regressions.is_empty(),
            Regression(comparison.regressions.len())
        );
        printed
    }
}
