//! Anyone's program: its own axes, and the placeholders in its arguments.

use crate::digest::is_default;
use crate::metric::Declared;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use subtraj_engine::request::Method;

/// The placeholders that every command has, besides those of its task.
pub const COMMON: [&str; 3] = ["input", "output", "repeat"];
/// In seconds, and in mebibytes.
pub const LIMITS: [&str; 2] = ["time-limit", "memory-limit"];
/// The file for a command's own metrics, if its experiment declares any.
pub const METRICS: &str = "metrics";
pub const OF_TASKS: [&str; 7] = ["objective", "c1", "c2", "c3", "delta", "size", "length"];

/// How a command is run, besides its arguments. Its parameters are already filled in.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Setup {
    /// Its name without the parameters, if it has any.
    pub name: Option<String>,
    pub parameters: BTreeMap<String, String>,
    pub env: BTreeMap<String, String>,
    pub cwd: Option<String>,
    pub watch: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub ignore: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub inherit: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub is_unobserved: bool,
    pub warmup: u32,
    /// In seconds.
    pub grace: Option<f64>,
    pub original: Option<Algorithm>,
    /// The own metrics that it must write.
    #[serde(skip_serializing_if = "is_default")]
    pub metrics: Declared,
}

/// What a program computes, whoever wrote it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Algorithm {
    pub method: Method,
    /// ℓ for SC-ℓ, or m for SC-m, under cluster.
    pub parameter: Option<u32>,
}

/// Each `{word}` of `text`, with its position. Other braces, as in a script's `${name}` or
/// `{ code }`, are left alone.
pub fn placeholders(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let opened = text.match_indices('{').filter(|&(at, _)| !text[..at].ends_with('$'));
    let names = opened.filter_map(|(at, _)| Some((at, text[at + 1..].split_once('}')?.0)));
    names.filter(|(_, name)| is_word(name))
}

pub fn has_placeholder(text: &str, name: &str) -> bool {
    placeholders(text).any(|found| found.1 == name)
}

pub fn is_word(name: &str) -> bool {
    name.starts_with(char::is_alphabetic)
        && name.chars().all(|c| c.is_alphanumeric() || "_-".contains(c))
}

/// Replaces the placeholders that `values` has, in one pass so that no value is read as one.
pub fn fill(text: &str, values: &BTreeMap<String, String>) -> String {
    let mut filled = String::new();
    let mut done = 0;
    for (at, name) in placeholders(text) {
        if let Some(value) = values.get(name) {
            filled.extend([&text[done..at], value]);
            done = at + name.len() + 2;
        }
    }
    filled + &text[done..]
}

pub fn label<'a>(name: &str, parameters: impl Iterator<Item = (&'a String, &'a String)>) -> String {
    parameters.fold(name.to_owned(), |label, (key, value)| format!("{label} {key}={value}"))
}
