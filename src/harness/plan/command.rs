//! Anyone's program: its own axes, and the placeholders in its arguments.

use super::{Program, Runner, Task};
use crate::harness::experiment::{Overlap, ProgramEntry};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The placeholders that every command has, besides those of its task.
const COMMON: [&str; 3] = ["input", "output", "repeat"];
const OF_TASKS: [&str; 7] = ["objective", "c1", "c2", "c3", "delta", "size", "length"];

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
    pub warmup: u32,
}

/// Each `{word}` of `text`, with its position. Other braces, as in a script's `${name}` or
/// `{ code }`, are left alone.
fn placeholders(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let opened = text.match_indices('{').filter(|&(at, _)| !text[..at].ends_with('$'));
    let names = opened.filter_map(|(at, _)| Some((at, text[at + 1..].split_once('}')?.0)));
    names.filter(|(_, name)| is_word(name))
}

fn is_word(name: &str) -> bool {
    name.starts_with(char::is_alphabetic)
        && name.chars().all(|c| c.is_alphanumeric() || "_-".contains(c))
}

/// Replaces the placeholders that `values` has, in one pass so that no value is read as one.
pub fn fill(text: &str, values: &BTreeMap<String, String>) -> String {
    let (mut filled, mut done) = (String::new(), 0);
    for (at, _) in text.match_indices('{') {
        let name = text[at + 1..].split_once('}').map_or("", |parts| parts.0);
        if let Some(value) = values.get(name) {
            filled.extend([&text[done..at], value]);
            done = at + name.len() + 2;
        }
    }
    filled + &text[done..]
}

/// A placeholder that nothing fills.
pub struct Unknown {
    pub message: String,
    /// It stands among other words, where it may be code, such as awk's `{print}`.
    pub may_be_code: bool,
}

impl Program {
    pub fn unknown_placeholders(&self, task: Task) -> Vec<Unknown> {
        let Runner::Command(arguments) = &self.runner else { return Vec::new() };
        let parameters = task.with_default_c3(0).parameters();
        let mut known = Vec::from(COMMON);
        known.extend(parameters.iter().map(|parameter| parameter.0));
        known.extend(self.setup.parameters.keys().map(String::as_str));
        let mut unknown = Vec::new();
        for text in arguments.iter().chain(self.setup.env.values()) {
            let names = placeholders(text).filter(|(_, name)| !known.contains(name));
            unknown.extend(names.map(|(_, name)| Unknown {
                message: format!(
                    "unknown placeholder {{{name}}}; expected one of {}",
                    known.join(", ")
                ),
                may_be_code: text.contains(char::is_whitespace),
            }));
        }
        unknown
    }
}

pub(super) fn expand(entry: &ProgramEntry, command: &[String]) -> Result<Vec<Program>, String> {
    let Some(name) = entry.name.as_ref().filter(|_| !command.is_empty()) else {
        return Err("a command needs a name, and at least its executable".to_owned());
    };
    let env = || entry.env.iter().flatten().map(|(key, value)| (key, &value.0));
    if let Some((key, _)) = env().find(|(key, _)| key.is_empty() || key.contains(['=', '\0'])) {
        return Err(format!("{key:?} cannot name a variable"));
    }
    let mut combinations = vec![BTreeMap::new()];
    for (key, axis) in entry.parameters.iter().flatten() {
        let mut texts = command.iter().chain(env().map(|pair| pair.1)).chain(&entry.cwd);
        if !is_word(key) || COMMON.contains(&&**key) || OF_TASKS.contains(&&**key) {
            return Err(format!("a parameter cannot be called {key:?}; choose another word"));
        } else if !texts.any(|text| text.contains(&format!("{{{key}}}"))) {
            return Err(format!(
                "the parameter {key} changes nothing: no {{{key}}} is in command, env or cwd"
            ));
        }
        let with = |old: &BTreeMap<_, _>, value: &String| {
            old.clone().into_iter().chain([(key.clone(), value.clone())]).collect()
        };
        combinations = combinations
            .iter()
            .flat_map(|old| axis.0.iter().map(|new| with(old, &new.0)))
            .collect();
    }
    let program = |parameters: BTreeMap<String, String>| {
        let filled = |text: &String| fill(text, &parameters);
        let runner = Runner::Command(command.iter().map(filled).collect());
        let setup = Setup {
            name: (!parameters.is_empty()).then(|| name.clone()),
            env: env().map(|(key, value)| (key.clone(), filled(value))).collect(),
            cwd: entry.cwd.as_ref().map(filled),
            watch: entry.watch.iter().flat_map(|axis| &axis.0).map(filled).collect(),
            warmup: entry.warmup.unwrap_or(0),
            parameters,
        };
        let overlap = entry.overlap.map_or(Overlap::Forbidden, |word| word.0);
        Program { label: label(name, setup.parameters.iter()), runner, overlap, setup }
    };
    Ok(combinations.into_iter().map(program).collect())
}

pub fn label<'a>(name: &str, parameters: impl Iterator<Item = (&'a String, &'a String)>) -> String {
    parameters.fold(name.to_owned(), |label, (key, value)| format!("{label} {key}={value}"))
}
