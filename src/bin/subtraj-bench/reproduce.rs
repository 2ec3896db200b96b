use crate::arguments::Choice;
use crate::report;
use crate::run::Execution;
use anstream::eprintln;
use anyhow::{Result, ensure};
use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;
use subtraj::cli::print;
use subtraj_harness::compare::Agreement;
use subtraj_harness::data::{self, Source};
use subtraj_harness::measure::Leash;
use subtraj_harness::plan::Plan;
use subtraj_harness::selection::Selection;
use subtraj_report::published_runs;

/// Fetch missing data, run the experiments and report, the main figures first
///
/// The exit status is 1 if a run that finished in the published one fails or scores otherwise.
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

#[derive(Debug, thiserror::Error)]
#[error("{0} run(s) differ from the published ones")]
pub struct Differs(usize);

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
        let leash = Leash::new()?;
        let first = Selection { first_only: true, ..selection.clone() };
        let mut made_now = HashSet::new();
        if first.runs(&plans).next().is_some() && self.execution.can_run_twice() {
            eprintln!("first the runs of the main figures");
            let jobs = self.execution.run(&plans, &first, None, &leash)?.jobs;
            made_now.extend(jobs.into_iter().map(|job| job.key));
            let page = subtraj_report::write(results, results, &self.plots, None)?.page;
            eprintln!("the main figures are in {}; now all other runs", page.display());
        }
        let agenda = self.execution.run(&plans, &selection, None, &leash)?;
        made_now.extend(agenda.jobs.iter().map(|job| job.key.clone()));
        let failures = self.execution.failures(&agenda);
        let agreement = Agreement::of(&published_runs(results), &agenda.selected(), &made_now)?;
        drop(agenda);
        report::write(results, results, &self.plots, None)?;
        if let Some(agreement) = agreement {
            agreement.lines().iter().try_for_each(print)?;
            ensure!(agreement.differences.is_empty(), Differs(agreement.differences.len()));
        }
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
