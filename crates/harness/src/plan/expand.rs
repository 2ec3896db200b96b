//! From an entry of `programs` to a program for each combination of its axes.

use super::command::{
    Algorithm, COMMON, OF_TASKS, Setup, fill, has_placeholder, is_word, label, placeholders,
};
use super::program::{Builtin, Program, Runner};
use crate::experiment::value::{Amount, Axis, Count};
use crate::experiment::{Overlap, ProgramEntry, TaskKind};
use std::collections::{BTreeMap, BTreeSet};
use subtraj_engine::request::{ClusterRequest, Method};

/// A command with more bytes of text than this counts as several runs.
pub const BYTES_OF_A_RUN: f64 = 1000.0;

pub type Values = BTreeMap<String, String>;

fn or_else<T: Copy>(axis: &Option<Axis<T>>, default: T) -> Vec<T> {
    axis.as_ref().map_or(vec![default], |axis| axis.0.clone())
}

/// How many programs `entry` expands to.
pub fn count(entry: &ProgramEntry) -> f64 {
    let counts =
        [&entry.length, &entry.size, &entry.threads].map(|axis| or_else(axis, Count(1)).len());
    let switches = [&entry.exhaustive, &entry.as_published].map(|axis| or_else(axis, false).len());
    let parameters = entry.parameters.iter().flatten().map(|(_, axis)| axis.0.len());
    let efforts = or_else(&entry.effort, Amount(1.0)).len();
    counts
        .into_iter()
        .chain(switches)
        .chain([efforts])
        .chain(parameters)
        .map(|count| count as f64)
        .product()
}

/// How many runs one run of `entry` counts for against their limit, since each holds its own text.
pub fn bulk(entry: &ProgramEntry) -> f64 {
    let parameters = entry.parameters.iter().flatten();
    let longest = parameters.flat_map(|(_, axis)| &axis.0).map(|value| value.0.len()).max();
    let filled_length =
        |text: &String| text.len() + placeholders(text).count() * longest.unwrap_or(0);
    let env = entry.env.iter().flatten().flat_map(|(name, value)| [name, &value.0]);
    let lists = [&entry.watch, &entry.ignore, &entry.inherit]
        .into_iter()
        .flatten()
        .flat_map(|axis| &axis.0);
    let texts =
        entry.command.iter().flatten().chain(env).chain(lists).chain(&entry.name).chain(&entry.cwd);
    // Each text has a pointer and two lengths too.
    let bytes: usize = texts.map(|text| filled_length(text) + size_of::<String>()).sum();
    (bytes as f64 / BYTES_OF_A_RUN).max(1.0)
}

/// `given` are the values of placeholders that all programs have.
pub fn programs(
    entry: &ProgramEntry,
    task: TaskKind,
    given: &Values,
) -> Result<Vec<Program>, String> {
    let is_tuned = entry.exhaustive.is_some()
        || entry.as_published.is_some()
        || entry.effort.is_some()
        || entry.threads.is_some();
    let has_parameter = entry.length.is_some() || entry.size.is_some();
    let has_setup = entry.parameters.is_some()
        || entry.env.is_some()
        || entry.cwd.is_some()
        || entry.watch.is_some()
        || entry.ignore.is_some()
        || entry.inherit.is_some()
        || entry.observe.is_some()
        || entry.warmup.is_some()
        || entry.grace.is_some()
        || entry.original.is_some();
    let method = match (entry.algorithm, &entry.command) {
        (None, Some(_)) if is_tuned || has_parameter => {
            Err("a command's own axes go under parameters")
        }
        (None, Some(command)) => return commands(entry, command, given),
        (Some(_), None) if has_setup => Err(
            "only a command takes parameters, env, inherit, cwd, watch, ignore, observe, warmup, grace and original",
        ),
        (Some(method), None)
            if is_tuned && (method.0.is_competitor() || task == TaskKind::Find) =>
        {
            Err("only our clustering algorithms take exhaustive, as-published, effort and threads")
        }
        (Some(_), None) if has_parameter && task == TaskKind::Find => {
            Err("under find, length and size belong to the experiment")
        }
        (Some(method), None) => Ok(method.0),
        _ => Err("expected either algorithm or command"),
    }?;
    if task == TaskKind::Cluster {
        let given = |axis: &Option<Axis<Count>>| axis.as_ref().map(|_| 1);
        let request = ClusterRequest {
            method,
            length: given(&entry.length),
            size: given(&entry.size),
            ..ClusterRequest::default()
        };
        request.check().map_err(|cause| cause.to_string())?;
    }
    let parameters = match entry.length.as_ref().or(entry.size.as_ref()) {
        Some(axis) => axis.0.iter().map(|count| Some(count.0)).collect(),
        None => vec![None],
    };
    let may_overlap = method.is_competitor() && task == TaskKind::Cluster;
    let overlap = if may_overlap { Overlap::Allowed } else { Overlap::Forbidden };
    let program = |builtin: Builtin| Program {
        label: builtin
            .label(entry.name.as_deref(), method.is_competitor().then_some("reimplemented")),
        runner: Runner::Builtin(builtin),
        overlap: entry.overlap.map_or(overlap, |word| word.0),
        setup: Setup::default(),
    };
    let mut all: Vec<_> =
        parameters.into_iter().map(|value| Builtin::plain(method, value)).collect();
    vary(&mut all, &entry.exhaustive, |one, exhaustive| Builtin { exhaustive, ..one });
    vary(&mut all, &entry.as_published, |one, as_published| Builtin { as_published, ..one });
    vary(&mut all, &entry.effort, |one, Amount(effort)| Builtin {
        effort: (effort != 1.0).then_some(effort),
        ..one
    });
    vary(&mut all, &entry.threads, |one, Count(threads)| Builtin { threads, ..one });
    Ok(all.into_iter().map(program).collect())
}

/// Replaces each of `all` by one for each value of `axis`, if there is one.
fn vary<T: Copy>(all: &mut Vec<Builtin>, axis: &Option<Axis<T>>, with: fn(Builtin, T) -> Builtin) {
    if let Some(Axis(values)) = axis {
        *all =
            all.iter().flat_map(|&one| values.iter().map(move |&value| with(one, value))).collect();
    }
}

fn commands(
    entry: &ProgramEntry,
    command: &[String],
    given: &Values,
) -> Result<Vec<Program>, String> {
    let Some(name) = entry.name.as_ref().filter(|_| !command.is_empty()) else {
        return Err("a command needs a name, and at least its executable".to_owned());
    };
    let env = || entry.env.iter().flatten().map(|(key, value)| (key, &value.0));
    let inherit = BTreeSet::from_iter(entry.inherit.iter().flat_map(|axis| axis.0.clone()));
    let is_no_name = |name: &&String| name.is_empty() || name.contains(['=', '\0']);
    let is_pattern = |name: &&String| name.contains(['*', ',', '$', ' ']);
    let mut names = env().map(|pair| pair.0).chain(&inherit);
    if let Some(name) = names.find(is_no_name).or(inherit.iter().find(is_pattern)) {
        return Err(format!("{name:?} cannot name a variable"));
    } else if let Some((name, _)) = env().find(|(name, _)| inherit.contains(*name)) {
        return Err(format!("{name} is both set in env and inherited; keep one of the two"));
    }
    let mut combinations = vec![BTreeMap::new()];
    for (key, axis) in entry.parameters.iter().flatten() {
        let mut texts = command.iter().chain(env().map(|pair| pair.1)).chain(&entry.cwd);
        if !is_word(key) || COMMON.contains(&&**key) || OF_TASKS.contains(&&**key) {
            return Err(format!("a parameter cannot be called {key:?}; choose another word"));
        } else if !texts.any(|text| has_placeholder(text, key)) {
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
        let values = given.clone().into_iter().chain(parameters.clone()).collect();
        let filled = |text: &String| fill(text, &values);
        let runner = Runner::Command(command.iter().map(filled).collect());
        let setup = Setup {
            name: (!parameters.is_empty()).then(|| name.clone()),
            env: env().map(|(key, value)| (key.clone(), filled(value))).collect(),
            cwd: entry.cwd.as_ref().map(filled),
            watch: entry.watch.iter().flat_map(|axis| &axis.0).map(filled).collect(),
            ignore: entry.ignore.iter().flat_map(|axis| &axis.0).map(filled).collect(),
            inherit: inherit.iter().cloned().collect(),
            is_unobserved: entry.observe == Some(false),
            warmup: entry.warmup.unwrap_or(0),
            grace: entry.grace.map(|time| time.0),
            original: entry.original.map(|method| original(method.0, &parameters)).transpose()?,
            parameters,
            metrics: Default::default(),
        };
        let overlap = entry.overlap.map_or(Overlap::Forbidden, |word| word.0);
        Ok(Program { label: label(name, setup.parameters.iter()), runner, overlap, setup })
    };
    combinations.into_iter().map(program).collect()
}

/// The authors' ℓ counts edges, and ours vertices.
fn original(method: Method, parameters: &Values) -> Result<Algorithm, String> {
    let count = |name: &str| {
        let count = parameters.get(name).and_then(|value| value.parse::<u16>().ok());
        count
            .map(u32::from)
            .ok_or(format!("the original {method} needs the parameter {name}, a whole number"))
    };
    let parameter = match method {
        Method::ScL => Some(count("edges")? + 1),
        Method::ScM => Some(count("members")?),
        _ => None,
    };
    Ok(Algorithm { method, parameter })
}
