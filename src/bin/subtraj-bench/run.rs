use crate::arguments::{Choice, Results};
use crate::report::list_runs;
use anstream::eprintln;
use anyhow::{Result, ensure};
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use subtraj::cli::print;
use subtraj_harness::agenda::{self, Agenda};
use subtraj_harness::decide::{Caveat, Verdict};
use subtraj_harness::experiment::filter::Condition;
use subtraj_harness::job::{Inputs, Job};
use subtraj_harness::measure::Leash;
use subtraj_harness::plan::Plan;
use subtraj_harness::record::Status;
use subtraj_harness::selection::{Redo, Selection};
use subtraj_harness::store::{Ledger, Store};
use subtraj_harness::{check, execute, slurm};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Executor {
    /// On this machine
    Local,
    /// As Slurm job arrays; the results folder must be on a shared file system
    Slurm,
}

/// Make the runs that are not stored yet
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  subtraj-bench run experiments/kmeans.yaml --filter dataset=athens-small --time-limit 30s
  subtraj-bench run experiments --profile paper --executor slurm --partition long --detach")]
pub struct Args {
    /// Files, or folders of them
    #[arg(required = true, value_name = "EXPERIMENT")]
    experiments: Vec<PathBuf>,
    /// Also run this older subtraj, turn about with the new one, for `compare`
    #[arg(long, value_name = "FILE", requires = "old_results", conflicts_with = "executor")]
    old_subtraj: Option<PathBuf>,
    /// Where its runs go
    #[arg(long, value_name = "DIR", requires = "old_subtraj")]
    old_results: Option<PathBuf>,
    /// Its experiments, if they are not the same; `compare` then sees a case that has vanished
    #[arg(long, value_name = "EXPERIMENT", requires = "old_subtraj")]
    old_experiment: Vec<PathBuf>,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    execution: Execution,
}

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct Execution {
    #[command(flatten)]
    folder: Results,
    /// Runs at a time; more finish sooner, but disturb each other's times
    #[arg(long, short, value_name = "N", default_value = "1")]
    jobs: NonZeroUsize,
    /// Make failed runs again, even under the same limits
    #[arg(long)]
    retry_failed: bool,
    /// Make all selected runs again, whatever is stored; choose them with --filter
    #[arg(long, conflicts_with = "keep")]
    redo: bool,
    /// Keep an earlier build's runs that match this, written as for --filter; may be repeated
    ///
    /// The report marks them. `--keep kind=competitor` spares the competitors after a change elsewhere.
    #[arg(long, value_name = "FILTER")]
    keep: Vec<Condition>,
    /// Exit with 1 unless every selected run is ok
    #[arg(long)]
    fail_on_error: bool,
    #[arg(long, default_value = "local")]
    executor: Executor,
    #[command(flatten)]
    pub slurm: SlurmFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Slurm")]
pub struct SlurmFlags {
    /// Passed to sbatch
    #[arg(long)]
    partition: Option<String>,
    /// Passed to sbatch
    #[arg(long)]
    account: Option<String>,
    /// Submit and return; the same command later collects the runs and resubmits lost ones
    #[arg(long)]
    pub detach: bool,
}

#[derive(Debug, thiserror::Error)]
#[error("{0} run(s) are not ok")]
pub struct FailedRuns(usize);

/// The other side of a comparison.
pub struct Old {
    results: PathBuf,
    plans: Vec<Plan>,
    subtraj: Option<PathBuf>,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let (plans, selection) = self.choice.load(&self.experiments, self.execution.results())?;
        let old_files =
            if self.old_experiment.is_empty() { &self.experiments } else { &self.old_experiment };
        let old = self.old_results.map(|results| {
            let plans = self.choice.load(old_files, &results)?.0;
            anyhow::Ok(Old { results, plans, subtraj: self.old_subtraj })
        });
        let mut agenda =
            self.execution.run(&plans, &selection, old.transpose()?, &Leash::new()?)?;
        let failures = self.execution.failures(&agenda);
        // While runs were made, their files may have changed.
        let known = if agenda.jobs.is_empty() {
            std::mem::take(&mut agenda.experiments)
        } else {
            Vec::new()
        };
        list_runs(&agenda.ledger, self.execution.results(), known)?;
        // Freeing a large store piece by piece takes a tenth as long as reading it.
        std::mem::forget(agenda);
        let results = self.execution.results().display();
        print(format!(
            "the runs are in {results}/runs.csv; `subtraj-bench report --results {results}` makes {results}/report.html"
        ))?;
        self.execution.check(failures)
    }
}

impl Execution {
    pub fn results(&self) -> &Path {
        &self.folder.results
    }

    /// Whether a second pass would only add to the first.
    pub fn can_run_twice(&self) -> bool {
        !(self.slurm.detach || self.redo || self.retry_failed)
    }

    /// The selected runs that are not ok, or that failed just now after an attempt that was.
    pub fn failures(&self, agenda: &Agenda) -> usize {
        let made = HashSet::<_>::from_iter(agenda.jobs.iter().map(|job| &job.key));
        let has_failed = |verdict: &&Verdict| match verdict.status() {
            Some(Status::Ok) => {
                verdict.caveats.contains(&Caveat::LaterFailure)
                    && made.contains(&agenda::key(verdict))
            }
            Some(_) => true,
            None => !self.slurm.detach,
        };
        if self.fail_on_error { agenda.selected().iter().filter(has_failed).count() } else { 0 }
    }

    pub fn check(&self, failures: usize) -> Result<()> {
        ensure!(failures == 0, FailedRuns(failures));
        Ok(())
    }

    pub fn run(
        &self,
        plans: &[Plan],
        selection: &Selection,
        old: Option<Old>,
        leash: &Leash,
    ) -> Result<Agenda> {
        let SlurmFlags { partition, account, detach } = &self.slurm;
        let wants_slurm = partition.is_some() || account.is_some() || *detach;
        ensure!(
            self.executor == Executor::Slurm || !wants_slurm,
            "--partition, --account and --detach go with --executor slurm"
        );
        crate::arguments::check_keys("--keep", &self.keep, plans)?;
        let selection = Selection {
            keep: self.keep.clone(),
            redo: self.redo.then_some(if self.executor == Executor::Slurm {
                Redo::UnlessOpen
            } else {
                Redo::Afresh
            }),
            retries_failed: self.retry_failed,
            ..selection.clone()
        };
        if !selection.first_only {
            check::slips(plans).iter().for_each(|slip| eprintln!("warning: {slip}"));
        }
        let store = Store::at(self.results())?;
        let inputs = Inputs::default();
        let mut agenda = Agenda::open(&store, plans, &selection, &inputs)?;
        let old = old.map(|Old { results, plans, subtraj }| {
            let selection = Selection { subtraj, keep: Vec::new(), ..selection.clone() };
            Agenda::open(&Store::at(&results)?, &plans, &selection, &inputs)
        });
        let mut old = old.transpose()?;
        let outcome = match self.executor {
            Executor::Local => {
                let old_jobs = old.as_ref().map(|old| old.jobs.clone()).unwrap_or_default();
                execute::locally(
                    &turn_about(old_jobs, agenda.jobs.clone()),
                    self.jobs.get(),
                    &inputs,
                    leash,
                )
                .map(|()| 0)
            }
            Executor::Slurm => {
                let known = agenda.ledger.attempts.iter().map(|attempt| store.record(&attempt.id));
                let options = slurm::Options {
                    partition: partition.clone(),
                    account: account.clone(),
                    detach: *detach,
                };
                slurm::run(&store, &agenda.jobs, known.collect(), &options, leash)
            }
        };
        // What has finished is listed even after a failure or an interruption.
        let list = || list_runs(&Ledger::read(&store)?, self.results(), Vec::new());
        let queued = outcome.inspect_err(|_| drop(list()))?;
        old.as_mut().map(Agenda::close).transpose()?;
        // Its last tasks may have ended just now. To repeat the command would then start another redo.
        let has_finished_redo = agenda.close()?;
        print(match *detach && !agenda.jobs.is_empty() && !has_finished_redo {
            true => format!(
                "{queued} runs are with Slurm; see `subtraj-bench status`, and repeat this command to collect them"
            ),
            false => summary(&agenda),
        })?;
        Ok(agenda)
    }
}

/// The counts at the end of a run, and what was missing.
fn summary(agenda: &Agenda) -> String {
    let mut statuses = BTreeMap::<Status, usize>::new();
    let mut seen = BTreeSet::new();
    let mut kept = 0;
    for verdict in agenda.selected() {
        let Some(status) = verdict.status() else { continue };
        // Several planned runs may share an attempt.
        if verdict.shown.is_ok_and(|shown| !seen.insert((&shown.id, status))) {
            continue;
        }
        *if verdict.caveats.contains(&Caveat::Kept) {
            &mut kept
        } else {
            statuses.entry(status).or_default()
        } += 1;
    }
    let mut counts =
        Vec::from_iter(statuses.iter().map(|(status, count)| format!("{count} {status}")));
    counts.extend((kept > 0).then(|| format!("{kept} kept from an earlier build")));
    let made = agenda.jobs.len();
    let stored = HashSet::<_>::from_iter(seen.iter().map(|seen| seen.0)).len().saturating_sub(made);
    let missing =
        BTreeSet::from_iter(agenda.experiments.iter().flat_map(|one| one.missing.clone()));
    let first = format!("{made} run now, {stored} already stored: {}", counts.join(", "));
    Vec::from_iter([first].into_iter().chain(missing)).join("\n")
}

/// Pairs the jobs, and mixes who goes first so that neither always finds the caches warm.
fn turn_about(old: Vec<Job>, new: Vec<Job>) -> Vec<Job> {
    let numbered = |jobs: Vec<Job>, side: u32| {
        jobs.into_iter()
            .enumerate()
            .map(move |(index, job)| ((index, (index.count_ones() + side) % 2), job))
    };
    let mut all: Vec<_> = numbered(old, 0).chain(numbered(new, 1)).collect();
    all.sort_by_key(|job| job.0);
    all.into_iter().map(|job| job.1).collect()
}
