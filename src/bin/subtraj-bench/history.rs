use crate::report::Outputs;
use subtraj::cli::print;
use subtraj_harness::experiment::filter::Condition;
use subtraj_harness::experiment::value::Amount;
use subtraj_harness::metric::Metric;
use subtraj_harness::store::{Ledger, Store};
use subtraj_report::history::{Request, write};

/// Show a metric over the builds in a store, as a table and a chart, and mark where it moved
#[derive(clap::Args)]
#[command(after_help = "Example:\n  subtraj-bench history --metric time --filter program=psc")]
pub struct Args {
    /// As in experiment files, such as score, time or memory, or one that an experiment declares
    #[arg(long, default_value = "time")]
    metric: String,
    /// Only runs with KEY=VALUE,…, as for `run`; may be repeated
    #[arg(long)]
    filter: Vec<Condition>,
    /// The smallest change of time or memory that is marked, as a share
    #[arg(long, value_name = "SHARE", default_value = "0.03")]
    step: Amount,
    #[command(flatten)]
    outputs: Outputs,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let folders = &self.outputs.folders;
        let ledger = Ledger::read_used(&Store::at(&folders.results.results)?)?;
        let declared =
            ledger.snapshots.iter().flat_map(|stored| stored.snapshot.presentation.metrics.clone());
        let metric =
            Metric::named(&self.metric, &declared.collect()).map_err(anyhow::Error::msg)?;
        let request = Request { metric, conditions: &self.filter, least_step: self.step.0 };
        let output = self.outputs.for_tables();
        let (table, chart) = write(&ledger, &request, output, &folders.plots)?;
        let tables = output.join("history");
        print(format!(
            "{table}\nthe chart is {}, and the tables, also case by case, are in {}",
            chart.display(),
            tables.display()
        ))
    }
}
