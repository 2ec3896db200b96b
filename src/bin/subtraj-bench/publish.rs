use crate::report::Folders;
use anyhow::Context;
use std::path::PathBuf;
use subtraj::cli::print;
use subtraj_formats::file;
use subtraj_report::excerpt;

/// Report, and copy the records, tables, verdicts and charts to published/ in both folders
///
/// Later runs are held against these, and show their figures where a profile leaves a run out.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  subtraj-bench reproduce --profile full && subtraj-bench publish"
)]
pub struct Args {
    /// Replace a published run even if it has finished runs that this one lacks
    #[arg(long)]
    force: bool,
    /// A Markdown page whose marked tables are to be taken from the published ones; may be repeated
    #[arg(long, value_name = "FILE")]
    page: Vec<PathBuf>,
    #[command(flatten)]
    folders: Folders,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let Folders { results, plots } = &self.folders;
        let (runs, unknown) = subtraj_report::publish(&results.results, plots, self.force)?;
        for file in unknown {
            anstream::eprintln!(
                "warning: {} is no part of this run, and was left alone",
                file.display()
            );
        }
        let published = results.results.join("published");
        for page in &self.page {
            let fill = || excerpt::fill(&std::fs::read_to_string(page)?, &published);
            file::replace(
                page,
                fill().with_context(|| format!("cannot fill {}", page.display()))?,
            )?;
        }
        print(format!("published {runs} runs in {}", published.display()))
    }
}
