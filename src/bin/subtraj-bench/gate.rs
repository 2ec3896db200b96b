use crate::compare::Regression;
use anstream::eprintln;
use std::path::PathBuf;
use subtraj::harness::agenda::Agenda;
use subtraj::harness::compare::Thresholds;
use subtraj::harness::compare::baseline::Baseline;
use subtraj::harness::execute;
use subtraj::harness::job::Inputs;
use subtraj::harness::measure::Leash;
use subtraj::harness::plan::{self, StandIns, Synthetic};
use subtraj::harness::selection::Selection;
use subtraj::harness::store::Store;
use subtraj::internal::print;

/// Check scores, validity, steps and allocation against a baseline; the exit status is 1 on a regression
#[derive(clap::Args)]
#[command(after_help = "Example:\n  subtraj-bench gate perf/check --baseline perf/baseline.json")]
pub struct Args {
    /// Files, or folders of them
    #[arg(required = true, value_name = "EXPERIMENT")]
    experiments: Vec<PathBuf>,
    #[arg(long, value_name = "FILE")]
    baseline: PathBuf,
    /// Write the baseline instead of checking against it
    #[arg(long)]
    renew: bool,
    /// A YAML file of thresholds
    #[arg(long, value_name = "FILE")]
    thresholds: Option<PathBuf>,
    /// The subtraj to measure [default: the one beside this program]
    #[arg(long, value_name = "FILE", env = "SUBTRAJ_BIN")]
    subtraj: Option<PathBuf>,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        anyhow::ensure!(self.baseline.as_os_str() != "-", "--baseline needs a file; `-` is none");
        let thresholds = Thresholds::load(self.thresholds.as_deref())?;
        let old = (!self.renew).then(|| Baseline::load(&self.baseline)).transpose()?;
        let plans = plan::load(
            &self.experiments,
            StandIns { synthetic: Synthetic::Ours, has_had: &|_, _| false },
        )?;
        if let Some(variable) = plans.iter().find_map(|plan| plan.lacks.as_ref()) {
            anyhow::bail!("{variable} is not set, so not all cases could be checked");
        }
        let results = tempfile::tempdir()?;
        let (selection, inputs) =
            (Selection { subtraj: self.subtraj, ..Selection::default() }, Inputs::default());
        let mut agenda = Agenda::open(&Store::at(results.path())?, &plans, &selection, &inputs)?;
        agenda.jobs.iter_mut().for_each(|job| job.counts_work = true);
        execute::locally(
            &agenda.jobs,
            std::thread::available_parallelism()?.get(),
            &inputs,
            &Leash::new()?,
        )?;
        agenda.close()?;
        let (new, mut regressions) = Baseline::measured(&agenda.ledger);
        anyhow::ensure!(new.case_count() > 0, "nothing was compared: the experiments have no runs");
        match old {
            _ if !regressions.is_empty() => {
                eprintln!("the logs are kept in {}", results.keep().display())
            }
            Some(old) => {
                if old.is_partial() {
                    eprintln!(
                        "warning: the baseline is too old to show changed data or weaker bounds; renew it with --renew"
                    );
                }
                regressions = old.regressions(&new, &thresholds);
                for case in old.improvements(&new, &thresholds) {
                    eprintln!(
                        "improved: {case}; renew the baseline with --renew to hold on to that"
                    );
                }
            }
            None => new.save(&self.baseline)?,
        }
        regressions.iter().for_each(|regression| eprintln!("regression: {regression}"));
        anyhow::ensure!(regressions.is_empty(), Regression(regressions.len()));
        let verb = if self.renew { "written to" } else { "no worse than in" };
        print(format!("{} cases {verb} {}", new.case_count(), self.baseline.display()))
    }
}
