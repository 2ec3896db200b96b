use crate::arguments::{Choice, Results};
use anyhow::{Result, ensure};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use subtraj::harness::experiment::filter::Condition;
use subtraj::harness::job::{Inputs, Job};
use subtraj::harness::measure::Leash;
use subtraj::harness::plan::Plan;
use subtraj::harness::record::Status;
use subtraj::harness::selection::Selection;
use subtraj::harness::session::{Agenda, Redo, Session};
use subtraj::harness::{check, execute, slurm};
use subtraj::internal::print;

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
    /// The subtraj to measure [default: the one beside this program]
    #[arg(long, value_name = "FILE", env = "SUBTRAJ_BIN")]
    subtraj: Option<PathBuf>,
    #[arg(long, default_value = "local")]
    executor: Executor,
    #[command(flatten)]
    pub slurm: slurm::Options,
}

#[derive(Debug, thiserror::Error)]
#[error("{0} run(s) are not ok")]
pub struct FailedRuns(usize);

impl Args {
    pub fn run(self) -> Result<()> {
        let (plans, selection) = self.choice.load(&self.experiments)?;
        let old =
            self.old_results.map(|results| Session::new(&results, self.old_subtraj)).transpose()?;
        let agenda = self.execution.run(&plans, &selection, old, &Leash::new()?)?;
        crate::report::list_runs(self.execution.results())?;
        let results = self.execution.results().display();
        print(format!(
            "the runs are in {results}/runs.csv; `subtraj-bench report --results {results}` makes {results}/report.html"
        ))?;
        self.execution.check(&agenda)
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

    pub fn check(&self, agenda: &Agenda) -> Result<()> {
        let mut statuses = execute::statuses(agenda)?;
        statuses.remove(&Status::Ok);
        ensure!(!self.fail_on_error || statuses.is_empty(), FailedRuns(statuses.values().sum()));
        Ok(())
    }

    pub fn run(
        &self,
        plans: &[Plan],
        selection: &Selection,
        old: Option<Session>,
        leash: &Leash,
    ) -> Result<Agenda> {
        let slurm::Options { partition, account, detach } = &self.slurm;
        let wants_slurm = partition.is_some() || account.is_some() || *detach;
        ensure!(
            self.executor == Executor::Slurm || !wants_slurm,
            "--partition, --account and --detach go with --executor slurm"
        );
        let mut session = Session::new(self.results(), self.subtraj.clone())?;
        session.keep.clone_from(&self.keep);
        session.redo = match (self.redo, self.retry_failed) {
            (true, _) => Redo::All,
            (_, true) => Redo::Failed,
            _ => Redo::Stopped,
        };
        let old = old.map(|old| Session { redo: session.redo, ..old });
        if !selection.first_only {
            check::slips(plans).iter().for_each(|slip| eprintln!("warning: {slip}"));
        }
        let _locks = [Some(&session), old.as_ref()]
            .into_iter()
            .flatten()
            .map(|s| s.store.lock())
            .collect::<Result<Vec<_>>>()?;

        let inputs = Inputs::default();
        let agenda = session.prepare(plans, selection)?;
        let mut pending = session.pending(&agenda.jobs, &inputs)?;
        let made = pending.len();
        if let Some(old) = &old {
            pending =
                turn_about(old.pending(&old.prepare(plans, selection)?.jobs, &inputs)?, pending);
        }
        let outcome = match self.executor {
            Executor::Local => execute::locally(&pending, self.jobs.get(), &inputs, leash),
            Executor::Slurm => slurm::run(&session.store, &pending, &self.slurm, leash),
        };
        // What has finished is listed even after a failure or an interruption.
        outcome.inspect_err(|_| drop(crate::report::list_runs(self.results())))?;
        print(match *detach && made > 0 {
            true => format!(
                "{made} runs are with Slurm; see `subtraj-bench status`, and repeat this command to collect them"
            ),
            false => execute::summary(&agenda, made)?,
        })?;
        Ok(agenda)
    }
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
