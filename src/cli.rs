//! What the two command lines have in common.

use anyhow::Result;
use std::io::{self, Write};
use std::process::ExitCode;

/// The font's licence asks for its notice in every copy, so the programs carry it.
pub const LICENCES: &str =
    concat!(include_str!("../LICENSE"), "\n", include_str!("../LICENSE-FONT"));

/// How the command line spells `value`.
pub fn value_name(value: &impl clap::ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

/// Prints a line. If the reader has gone, as after `| head`, the command still does all its work
/// and ends with its true status.
pub fn print(line: impl std::fmt::Display) -> Result<()> {
    match writeln!(io::stdout(), "{line}") {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => Ok(outcome?),
    }
}

/// `path` as one word of a shell line.
#[cfg(feature = "harness")]
pub fn shell_word(path: &std::path::Path) -> String {
    format!("'{}'", path.to_string_lossy().replace('\'', r"'\''"))
}

pub fn completions(shell: clap_complete::Shell, mut command: clap::Command) -> Result<()> {
    let mut script = Vec::new();
    let name = command.get_name().to_owned();
    clap_complete::generate(shell, &mut command, name, &mut script);
    Ok(io::stdout().write_all(&script)?)
}

/// Reports an error, if there is one. A closed pipe, as after `| head`, is none.
pub fn exit_code(outcome: Result<()>) -> ExitCode {
    match outcome {
        Err(error)
            if error
                .downcast_ref::<io::Error>()
                .is_none_or(|io| io.kind() != io::ErrorKind::BrokenPipe) =>
        {
            // Nobody may be reading this either.
            let _ = writeln!(io::stderr(), "error: {error:#}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

/// Such as "1 run", "2 passes" and "3 trajectories".
pub fn counted(count: usize, noun: &str) -> String {
    match noun.strip_suffix('y') {
        _ if count == 1 => format!("1 {noun}"),
        Some(stem) => format!("{count} {stem}ies"),
        None if noun.ends_with(['s', 'x']) => format!("{count} {noun}es"),
        None => format!("{count} {noun}s"),
    }
}
