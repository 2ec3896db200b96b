//! The `subtraj` command, a file a verb. Each verb turns its flags into a request of one of the crates.

mod bound;
mod cluster;
mod data;
mod draw;
mod find;
mod info;
mod matching;
mod network;
mod progress;
mod reading;
mod routes;
mod score;
mod synth;
mod trips;

use crate::cli::{as_flag, exit_code};
use anyhow::Context;
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;
use subtraj_engine::work::{Work, total as steps};
use subtraj_formats::file;

/// Finds the routes that trajectories share
#[derive(Parser)]
#[command(
    name = "subtraj",
    version,
    after_help = "\
Examples:
  subtraj info trips.csv
  subtraj routes trips.csv --output map.html
  subtraj network trips.csv --output network.geojson
  subtraj match network.geojson april.csv --output passes.csv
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
    Network(network::Args),
    Match(matching::Args),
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

/// Counts allocated bytes for `--work`. That takes an allocator, which only a program can choose.
#[derive(Clone, Copy)]
pub struct Counter {
    pub start: fn(),
    /// All bytes allocated, and the most that were live at once.
    pub totals: fn() -> (u64, u64),
}

/// The first of `words` is the program's name. Wrong usage and `--help` end the process.
pub fn main(words: impl IntoIterator<Item = OsString>, counter: Option<Counter>) -> ExitCode {
    let matches = Cli::command().get_matches_from(words);
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    exit_code(run(cli, &matches, counter), as_flag)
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

fn run(cli: Cli, matches: &ArgMatches, counter: Option<Counter>) -> anyhow::Result<()> {
    if let Some(work) = &cli.work {
        named_files(matches)
            .try_for_each(|file| file::keep_apart(work, file, &file.display().to_string()))?;
        (counter.context("--work needs the subtraj that cargo builds")?.start)();
    }
    match cli.verb {
        Verb::Info(args) => args.run(),
        Verb::Routes(args) => args.run(),
        Verb::Network(args) => args.run(),
        Verb::Match(args) => args.run(),
        Verb::Find(args) => args.run(),
        Verb::Cluster(args) => args.run(),
        Verb::Bound(args) => args.run(),
        Verb::Score(args) => args.run(),
        Verb::Synth(args) => args.run(),
        Verb::Draw(args) => args.run(),
        Verb::Licences => crate::cli::print(crate::cli::LICENCES),
        Verb::Completions { shell } => crate::cli::completions(shell, Cli::command()),
    }?;
    if let Some((path, counter)) = cli.work.zip(counter) {
        let (allocated_bytes, peak_heap_bytes) = (counter.totals)();
        file::replace(
            &path,
            serde_json::to_vec(&Work { steps: steps(), allocated_bytes, peak_heap_bytes })?,
        )?;
    }
    Ok(())
}
