use crate::compare::Regression;
use anstream::eprintln;
use anyhow::{Result, ensure};
use std::collections::BTreeSet;
use std::path::PathBuf;
use subtraj::cli::print;
use subtraj_engine::message::counted;
use subtraj_harness::agenda::Agenda;
use subtraj_harness::compare::Thresholds;
use subtraj_harness::compare::baseline::{Baseline, counts_steps};
use subtraj_harness::execute;
use subtraj_harness::job::Inputs;
use subtraj_harness::measure::Leash;
use subtraj_harness::plan::{self, Plan, StandIns, Synthetic};
use subtraj_harness::selection::Selection;
use subtraj_harness::store::Store;

/// A case that seems to take more time or memory is measured again, at most this many times.
const SECOND_OPINIONS: usize = 2;

/// Check results and costs against a baseline; the exit status is 1 on a regression, and 2 if not all could be checked
///
/// Our own algorithms are held to their counts of steps and allocations. Commands and competitors
/// are held to their CPU time, elapsed time and peak memory.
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
    pub fn run(self) -> Result<()> {
        ensure!(self.baseline.as_os_str() != "-", "--baseline needs a file; `-` is none");
        let thresholds = Thresholds::load(self.thresholds.as_deref())?;
        let old = (!self.renew).then(|| Baseline::load(&self.baseline)).transpose()?;
        let plans = plan::load(
            &self.experiments,
            StandIns { synthetic: Synthetic::Ours, has_had: &|_, _| false },
        )?;
        if let Some(variable) = plans.iter().find_map(|plan| plan.lacks.as_ref()) {
            anyhow::bail!("{variable} is not set, so not all cases could be checked");
        }
        let leash = Leash::new()?;
        let (mut new, failures) = self.measure(&plans, None, &leash)?;
        ensure!(new.case_count() > 0, "nothing was compared: the experiments have no runs");
        failures.iter().for_each(|failure| eprintln!("regression: {failure}"));
        ensure!(failures.is_empty(), Regression(failures.len()));
        let Some(old) = old else {
            new.save(&self.baseline)?;
            return print(format!(
                "{} cases written to {}",
                new.case_count(),
                self.baseline.display()
            ));
        };

        let mut findings = old.check(&new, &thresholds);
        for _ in 0..SECOND_OPINIONS {
            if !findings.costlier.is_empty() {
                new.take_lower_costs(&self.measure(&plans, Some(&findings.costlier), &leash)?.0);
                findings = old.check(&new, &thresholds);
            }
        }
        if old.is_partial() {
            eprintln!(
                "warning: the baseline is too old to show changed data or weaker bounds; renew it with --renew"
            );
        }
        for case in &findings.improved {
            eprintln!("improved: {case}; renew the baseline with --renew to hold on to that");
        }
        findings.unchecked.iter().for_each(|case| eprintln!("not checked: {case}"));
        findings.regressions.iter().for_each(|regression| eprintln!("regression: {regression}"));
        ensure!(findings.regressions.is_empty(), Regression(findings.regressions.len()));
        ensure!(
            findings.unchecked.is_empty(),
            "{} could not be checked; if the change is meant, renew the baseline with --renew",
            counted(findings.unchecked.len(), "case")
        );
        let timed = match new.timed_count() {
            0 => String::new(),
            count => format!(", {count} of them by time and memory, within the thresholds"),
        };
        print(format!(
            "{} cases no worse than in {}{timed}",
            new.case_count(),
            self.baseline.display()
        ))
    }

    /// Makes the runs, or `only` those of these cases, in a store of their own. Also returns a line
    /// for each case that failed.
    fn measure(
        &self,
        plans: &[Plan],
        only: Option<&BTreeSet<String>>,
        leash: &Leash,
    ) -> Result<(Baseline, Vec<String>)> {
        let results = tempfile::tempdir()?;
        let selection = Selection { subtraj: self.subtraj.clone(), ..Selection::default() };
        let inputs = Inputs::default();
        let mut agenda = Agenda::open(&Store::at(results.path())?, plans, &selection, &inputs)?;
        agenda.jobs.retain(|job| only.is_none_or(|cases| cases.contains(&job.subject.title)));
        agenda.jobs.iter_mut().for_each(|job| job.counts_work = true);
        // Runs at the same time would disturb each other's times, but not their counts.
        let (counted, timed): (Vec<_>, Vec<_>) =
            agenda.jobs.iter().cloned().partition(|job| counts_steps(&job.run));
        execute::locally(&counted, std::thread::available_parallelism()?.get(), &inputs, leash)?;
        execute::locally(&timed, 1, &inputs, leash)?;
        agenda.close()?;
        let (measured, failures) = Baseline::measured(&agenda.ledger);
        if only.is_none() && !failures.is_empty() {
            eprintln!("the logs are kept in {}", results.keep().display());
        }
        Ok((measured, failures))
    }
}
