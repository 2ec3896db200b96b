//! What the two command lines have in common.

use anyhow::Result;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;
use strum::{EnumMessage, VariantArray};
use subtraj_engine::message::{Mention, Spelling};
use subtraj_formats::explain;

/// The font's licence asks for its notice in every copy, so the programs carry it.
pub const LICENCES: &str =
    concat!(include_str!("../LICENSE"), "\n", include_str!("../LICENSE-FONT"));

/// How the command line spells a setting, such as `--id none`.
pub fn as_flag(Mention { setting, value }: &Mention) -> String {
    match value {
        Some(value) => format!("--{} {value}", setting.name()),
        None => format!("--{}", setting.name()),
    }
}

/// Parses the name of any value of an enum. The values' doc comments are their help.
pub fn choice<T>() -> impl TypedValueParser<Value = T>
where
    T: VariantArray + EnumMessage + Display + Copy + Send + Sync,
{
    choice_showing(|_: T| true)
}

/// As [`choice`], but the help lists only the values that are `shown`.
pub fn choice_showing<T>(shown: fn(T) -> bool) -> impl TypedValueParser<Value = T>
where
    T: VariantArray + EnumMessage + Display + Copy + Send + Sync,
{
    let possible = |value: &T| {
        let words = value.get_serializations();
        let name = value.to_string();
        let help = value.get_documentation().map(|help| help.trim_end_matches('.'));
        let (own, aliases): (Vec<&str>, Vec<&str>) = words.iter().partition(|word| **word == name);
        PossibleValue::new(own[0]).aliases(aliases).help(help).hide(!shown(*value))
    };
    PossibleValuesParser::new(T::VARIANTS.iter().map(possible)).map(|word| {
        let named = T::VARIANTS.iter().find(|value| value.get_serializations().contains(&&*word));
        *named.expect("the parser accepts no other word")
    })
}

/// Prints a line. If the reader has gone, as after `| head`, the command still does all its work
/// and ends with its true status.
pub fn print(line: impl Display) -> Result<()> {
    match writeln!(io::stdout(), "{line}") {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => Ok(outcome?),
    }
}

pub fn completions(shell: clap_complete::Shell, mut command: clap::Command) -> Result<()> {
    let mut script = Vec::new();
    let name = command.get_name().to_owned();
    clap_complete::generate(shell, &mut command, name, &mut script);
    Ok(io::stdout().write_all(&script)?)
}

/// Reports an error, if there is one. A closed pipe, as after `| head`, is none.
pub fn exit_code(outcome: Result<()>, spelling: Spelling) -> ExitCode {
    match outcome {
        Err(error)
            if error
                .downcast_ref::<io::Error>()
                .is_none_or(|io| io.kind() != io::ErrorKind::BrokenPipe) =>
        {
            // Nobody may be reading this either.
            let _ = writeln!(io::stderr(), "error: {}", explain(&error).spelt(spelling));
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}
