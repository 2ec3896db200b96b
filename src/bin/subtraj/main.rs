//! The `subtraj` program.

mod allocation;
mod bound;
mod cluster;
mod data;
mod draw;
mod find;
mod info;
mod progress;
mod routes;
mod score;
mod synth;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};
use std::path::PathBuf;
use std::process::ExitCode;
use subtraj::internal::{Work, exit_code, file, steps};

/// Finds the routes that trajectories share
#[derive(Parser)]
#[command(
    name = "subtraj",
    version,
    after_help = "\
Examples:
  subtraj info trips.csv
  subtraj routes trips.csv --output map.html
  subtraj cluster trips.csv --output clusters.json
  subtraj draw trips.csv clusters.json --output map.png"
)]
struct Cli {
    #[command(subcommand)]
    verb: Verb,
    /// Write the steps taken and the memory allocated to this file, as JSON
    #[arg(long, global = true, value_name = "FILE", help_heading = "Diagnostics")]
    work: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Verb {
    Info(info::Args),
    Routes(routes::Args),
    Find(find::Args),
    Cluster(cluster::Args),
    Bound(bound::Args),
    Score(score::Args),
    Synth(synth::Args),
    Draw(draw::Args),
    /// Print this program's licence, and that of the font in it
    Licences,
    /// Print a script that completes this program's arguments
    #[command(after_help = "Example:\n  source <(subtraj completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    let matches = Cli::command().get_matches();
    exit_code(run(Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()), &matches))
}

/// Every path that the verb was given, but for that of `--work`.
fn named_files(matches: &ArgMatches) -> impl Iterator<Item = &PathBuf> {
    let of_verb =
        matches.subcommand().into_iter().flat_map(|(_, verb)| verb.ids().map(move |id| (verb, id)));
    of_verb
        .filter(|(_, id)| *id != "work")
        .filter_map(|(verb, id)| verb.try_get_many(id.as_str()).ok()?)
        .flatten()
}

fn run(cli: Cli, matches: &ArgMatches) -> anyhow::Result<()> {
    if let Some(work) = &cli.work {
        named_files(matches).try_for_each(|file| {
            data::keep_apart("--work", work, file, &file.display().to_string())
        })?;
        allocation::start_counting();
    }
    match cli.verb {
        Verb::Info(args) => args.run(),
        Verb::Routes(args) => args.run(),
        Verb::Find(args) => args.run(),
        Verb::Cluster(args) => args.run(),
        Verb::Bound(args) => args.run(),
        Verb::Score(args) => args.run(),
        Verb::Synth(args) => args.run(),
        Verb::Draw(args) => args.run(),
        Verb::Licences => subtraj::internal::print(subtraj::internal::LICENCES),
        Verb::Completions { shell } => subtraj::internal::completions(shell, Cli::command()),
    }?;
    if let Some(path) = cli.work {
        let (allocated_bytes, peak_heap_bytes) = allocation::totals();
        file::replace(
            &path,
            serde_json::to_vec(&Work { steps: steps(), allocated_bytes, peak_heap_bytes })?,
        )?;
    }
    Ok(())
}
