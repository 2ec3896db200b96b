use crate::arguments::{Choice, Results};
use anstream::eprintln;
use std::path::PathBuf;
use subtraj::cli::print;
use subtraj_harness::attempts::Attempts;
use subtraj_harness::decide::decide;
use subtraj_harness::store::{Ledger, Store};
use subtraj_harness::today::{self, Command, Purpose};
use subtraj_report::why::explain;

/// Say for each planned run which attempt counts, or what has changed since the last one
///
/// Limits and the subtraj are those of the last `run`, unless flags name others.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  subtraj-bench why experiments/kmeans.yaml --filter dataset=chicago"
)]
pub struct Args {
    /// Files, or folders of them
    #[arg(required = true, value_name = "EXPERIMENT")]
    experiments: Vec<PathBuf>,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    folder: Results,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let (plans, selection) = self.choice.load(&self.experiments, &self.folder.results)?;
        let ledger = Ledger::read(&Store::at(&self.folder.results)?)?;
        let attempts = Attempts::of(&ledger);
        let command = Command { selection: &selection, purpose: Purpose::Explain };
        for experiment in today::of_plans(&ledger, &attempts, &plans, command)? {
            experiment.missing.iter().for_each(|missing| eprintln!("warning: {missing}"));
            let verdicts = decide(&experiment.snapshot, &attempts);
            for verdict in verdicts.iter().filter(|verdict| verdict.run.omission.is_none()) {
                print(explain(&experiment, verdict, &attempts).join("\n  "))?;
            }
        }
        Ok(())
    }
}
