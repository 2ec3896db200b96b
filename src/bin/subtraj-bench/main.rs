//! The `subtraj-bench` program.

mod arguments;
mod clean;
mod compare;
mod data;
mod gate;
mod history;
mod init;
mod list;
mod merge;
mod publish;
mod queue;
mod report;
mod reproduce;
mod run;
mod scaffold;
mod why;

use clap::{CommandFactory, Parser, Subcommand};
use std::path::PathBuf;
use std::process::ExitCode;
use subtraj::cli::{completions, exit_code, print};
use subtraj_engine::message::as_key;
use subtraj_harness::measure::{Interrupted, supervise};
use subtraj_harness::{experiment, slurm};

/// Runs subtrajectory clustering experiments, and reports on them
#[derive(Parser)]
#[command(
    name = "subtraj-bench",
    version,
    after_help = "\
Examples:
  subtraj-bench init paper && cd paper && subtraj-bench reproduce
  subtraj-bench run experiments/kmeans.yaml --filter dataset=athens-small
  subtraj-bench report"
)]
struct Cli {
    #[command(subcommand)]
    verb: Verb,
}

#[derive(Subcommand)]
enum Verb {
    Init(init::Args),
    Reproduce(reproduce::Args),
    List(list::Args),
    Run(run::Args),
    Why(why::Args),
    Report(report::Args),
    History(history::Args),
    Publish(publish::Args),
    Merge(merge::Args),
    Clean(clean::Args),
    Compare(compare::Args),
    Gate(gate::Args),
    Data(data::Args),
    /// Count the runs that are stored, queued in Slurm and still to make
    Status(arguments::Results),
    /// Cancel a results folder's Slurm jobs
    Cancel(arguments::Results),
    /// Print the JSON Schema of experiment files
    Schema {
        /// That of claims files instead
        #[arg(long)]
        claims: bool,
    },
    /// Print this program's licence, and that of the font in it
    Licences,
    /// Print a script that completes this program's arguments
    #[command(after_help = "Example:\n  source <(subtraj-bench completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
    #[command(hide = true)]
    Task {
        batch: PathBuf,
        index: usize,
    },
}

fn main() -> ExitCode {
    // A supervisor starts for every run, and must stay small, so it builds no argument parser.
    if let [verb, order] = &std::env::args_os().skip(1).collect::<Vec<_>>()[..]
        && verb == "supervise"
    {
        return exit_code(supervise(&order.to_string_lossy()).and_then(print), as_key);
    }
    let outcome = match Cli::parse().verb {
        Verb::Init(args) => args.run(),
        Verb::Reproduce(args) => args.run(),
        Verb::List(args) => args.run(),
        Verb::Run(args) => args.run(),
        Verb::Why(args) => args.run(),
        Verb::History(args) => args.run(),
        Verb::Report(args) => args.run(),
        Verb::Publish(args) => args.run(),
        Verb::Merge(args) => args.run(),
        Verb::Clean(args) => args.run(),
        Verb::Compare(args) => args.run(),
        Verb::Gate(args) => args.run(),
        Verb::Data(args) => args.run(),
        Verb::Status(args) => queue::status(&args.results),
        Verb::Cancel(args) => queue::cancel(&args.results),
        Verb::Schema { claims: false } => print(experiment::json_schema()),
        Verb::Schema { claims: true } => print(subtraj_harness::claims::json_schema()),
        Verb::Licences => print(subtraj::cli::LICENCES),
        Verb::Completions { shell } => completions(shell, Cli::command()),
        Verb::Task { batch, index } => slurm::task(&batch, index).and_then(print),
    };
    // 1 is kept for a regression or a failed run, so that a script can tell it from a mistake.
    let code =
        outcome.as_ref().err().map_or(0, |error| match error.downcast_ref::<Interrupted>() {
            Some(interrupted) => 128 + interrupted.signal as u8,
            None if error.is::<compare::Regression>() || error.is::<run::FailedRuns>() => 1,
            None if error.is::<reproduce::Differs>() => 1,
            None => 2,
        });
    if exit_code(outcome, as_key) == ExitCode::SUCCESS { ExitCode::SUCCESS } else { code.into() }
}
