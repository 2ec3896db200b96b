//! Parses keywords, which the package has spelt as flags, as the command would.

use pyo3::PyResult;
use pyo3::exceptions::PyValueError;

pub fn parse<T: clap::Args>(flags: &[String]) -> PyResult<T> {
    let command = T::augment_args(clap::Command::new("subtraj").no_binary_name(true));
    let parsed = command.try_get_matches_from(flags).and_then(|given| T::from_arg_matches(&given));
    parsed.map_err(|error| {
        let message = error.to_string();
        // What follows the first paragraph is about the command's usage.
        let cause = message.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        PyValueError::new_err(Vec::from_iter(cause.lines().map(str::trim)).join(" "))
    })
}
