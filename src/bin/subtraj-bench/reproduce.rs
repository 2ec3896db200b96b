use crate::arguments::Choice;
use crate::report;
use crate::run::Execution;
use anstream::eprintln;
use anyhow::Result;
use std::collections::BTreeMap;
use std::path::PathBuf;
use subtraj::harness::data::{self, Source};
use subtraj::harness::measure::Leash;
use subtraj::harness::plan::Plan;
use subtraj::harness::selection::Selection;

/// Fetch missing data, run the experiments and report, the main figures first
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  subtraj-bench reproduce --jobs 2\n  SUBTRAJ_DATA=data subtraj-bench reproduce --profile full --offline"
)]
pub struct Args {
    /// Files, or folders of them; `subtraj-bench init .` writes the paper's
    #[arg(value_name = "EXPERIMENT", default_value = "experiments")]
    experiments: Vec<PathBuf>,
    /// The folder of charts
    #[arg(long, value_name = "DIR", default_value = "plots")]
    plots: PathBuf,
    /// Fetch nothing, as SUBTRAJ_OFFLINE=1 also asks
    #[arg(long)]
    offline: bool,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    execution: Execution,
}

impl Args {
    pub fn run(mut self) -> Result<()> {
        self.choice.profile.get_or_insert_with(|| "default".to_owned());
        let results = self.execution.results();
        let (mut plans, mut selection) = self.choice.load(&self.experiments, results)?;
        if !self.offline && !data::is_offline() {
            fetch_missing(&plans, &selection);
            // A set that was fetched no longer needs its stand-in.
            (plans, selection) = self.choice.load(&self.experiments, results)?;
        }
        let (leash, first) = (Leash::new()?, Selection { first_only: true, ..selection.clone() });
        if first.runs(&plans).next().is_some() && self.execution.can_run_twice() {
            eprintln!("first the runs of the main figures");
            self.execution.run(&plans, &first, None, &leash)?;
            let page = subtraj::report::write(results, results, &self.plots, None)?.page;
            eprintln!("the main figures are in {}; now all other runs", page.display());
        }
        let failures =
            self.execution.failures(&self.execution.run(&plans, &selection, None, &leash)?);
        report::write(results, results, &self.plots, None)?;
        self.execution.check(failures)
    }
}

/// A set that cannot be had only makes its own runs `no-data`.
fn fetch_missing(plans: &[Plan], selection: &Selection) {
    let published = selection.runs(plans).filter_map(|(_, run)| match &run.data.source {
        Source::Published(published) => Some((&published.name, published)),
        _ => run.data.stands_in_for.as_ref().map(|absent| (&absent.name, absent)),
    });
    for published in published.collect::<BTreeMap<_, _>>().into_values() {
        if published.can_be_fetched() && published.find().is_none() {
            let _ = data::fetch(published).inspect_err(|error| eprintln!("warning: {error:#}"));
        }
    }
}
