//! The programs of an experiment, with their axes expanded.

use super::{Case, Task, or_default};
use crate::Objective;
use crate::cli::value_name;
use crate::harness::experiment::value::{Axis, Count};
use crate::harness::experiment::{Method, Overlap, ProgramEntry, TaskKind};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Program {
    /// Its name in tables and charts.
    pub label: String,
    pub runner: Runner,
    pub overlap: Overlap,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Runner {
    Builtin(Builtin),
    Command(Vec<String>),
    /// Not run here: its figures come from a file.
    Recorded(Builtin),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Builtin {
    pub method: Method,
    /// ℓ for SC-ℓ, or m for SC-m, under cluster.
    pub parameter: Option<u32>,
    pub exhaustive: bool,
    pub threads: u32,
}

impl Builtin {
    /// `remark` says whose figures they are, if not those of our own algorithm.
    pub fn label(self, name: Option<&str>, remark: Option<&str>) -> String {
        let remarks = [
            remark.map(str::to_owned),
            self.exhaustive.then(|| "exhaustive".to_owned()),
            (self.threads > 1).then(|| format!("{} threads", self.threads)),
        ];
        let remarks = remarks.into_iter().flatten().collect::<Vec<_>>().join(", ");
        let name = Some(name.unwrap_or(self.method.title()).to_owned());
        let parts = [
            name,
            self.parameter.map(|value| value.to_string()),
            (!remarks.is_empty()).then(|| format!("({remarks})")),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    /// The arguments of `subtraj`, with placeholders for the files.
    pub fn arguments(self, task: Task) -> Vec<String> {
        let mut arguments = Vec::new();
        let mut flags = task.parameters();
        if let Task::Cluster { .. } = task {
            arguments.extend(
                ["cluster", "--quiet"]
                    .into_iter()
                    .chain(self.exhaustive.then_some("--exhaustive"))
                    .map(String::from),
            );
            if self.method == Method::MapConstruct {
                // It ignores the weights, so one run serves every score vector.
                flags = vec![("c2", "0".to_owned())];
            }
            flags.extend([
                ("algorithm", value_name(&self.method)),
                ("threads", self.threads.to_string()),
            ]);
            flags.extend(self.parameter.map(|value| {
                (if self.method == Method::ScL { "length" } else { "size" }, value.to_string())
            }));
        } else {
            arguments.push("find".to_owned());
            let design = match self.method {
                Method::Movetk => Some("matrix"),
                Method::MapConstruct => Some("row-scan"),
                Method::MapConstructRtree => Some("rtree"),
                _ => None,
            };
            flags.extend(design.map(|design| ("design", design.to_owned())));
        }
        arguments.extend(flags.iter().map(|(name, value)| format!("--{name}={value}")));
        arguments.extend(["--output", "{output}", "{input}"].map(String::from));
        arguments
    }
}

impl Program {
    /// The name of its run on `case`. Baselines are keyed by it, so it must not change.
    pub fn on(&self, case: &Case) -> String {
        format!("{} on {case}", self.label)
    }

    pub fn builtin(&self) -> Option<Builtin> {
        match self.runner {
            Runner::Builtin(builtin) | Runner::Recorded(builtin) => Some(builtin),
            Runner::Command(_) => None,
        }
    }

    pub fn method(&self) -> Option<Method> {
        self.builtin().map(|builtin| builtin.method)
    }

    /// The value of the `kind` filter.
    pub fn kind(&self) -> &'static str {
        match self.runner {
            Runner::Command(_) => "command",
            Runner::Recorded(_) => "recorded",
            Runner::Builtin(builtin) if builtin.method.is_competitor() => "competitor",
            Runner::Builtin(builtin) if builtin.exhaustive => "exhaustive",
            Runner::Builtin(_) => "ours",
        }
    }

    pub(super) fn check(&self, task: Task) -> Result<(), String> {
        use Method::*;
        match (&self.runner, self.method(), task) {
            (Runner::Command(arguments), ..) => check_placeholders(arguments, task),
            (_, Some(Envelope), Task::Cluster { objective: Objective::Centre, .. }) => Err("envelope needs objective means".to_owned()),
            (_, Some(Movetk | MapConstructRtree), Task::Cluster { .. }) => Err(format!("{} needs task find", self.label)),
            (_, _, Task::Cluster { .. }) | (_, Some(ScL), Task::Largest { .. }) => Ok(()),
            (_, Some(ScM | Movetk | MapConstruct | MapConstructRtree), Task::Longest { .. }) => Ok(()),
            _ => Err("under find, expected sc-l with length; or sc-m, movetk, map-construct or map-construct-rtree with size".to_owned()),
        }
    }
}

fn check_placeholders(arguments: &[String], task: Task) -> Result<(), String> {
    let parameters = task.with_default_c3(0).parameters();
    let known: Vec<&str> = ["input", "output"]
        .into_iter()
        .chain(parameters.iter().map(|parameter| parameter.0))
        .collect();
    for argument in arguments {
        // Other braces, as in a script's `${name}` or `{ code }`, are left alone.
        let opened = argument.match_indices('{').filter(|&(at, _)| !argument[..at].ends_with('$'));
        let mut names = opened.filter_map(|(at, _)| Some(argument[at + 1..].split_once('}')?.0));
        let is_word = |name: &str| {
            name.starts_with(char::is_alphabetic) && name.chars().all(char::is_alphanumeric)
        };
        if let Some(name) = names.find(|name| {
            is_word(name) && !known.contains(name) && !argument.contains(char::is_whitespace)
        }) {
            return Err(format!(
                "unknown placeholder {{{name}}}; expected one of {}",
                known.join(", ")
            ));
        }
    }
    Ok(())
}

/// How many programs `entry` expands to.
pub(super) fn count(entry: &ProgramEntry) -> f64 {
    let counts = [&entry.length, &entry.size, &entry.threads]
        .map(|axis| axis.as_ref().map_or(1, |axis| axis.0.len()) as f64);
    counts.iter().product::<f64>() * entry.exhaustive.as_ref().map_or(1, |axis| axis.0.len()) as f64
}

pub(super) fn expand(entry: &ProgramEntry, task: TaskKind) -> Result<Vec<Program>, &'static str> {
    let overlap = |default| entry.overlap.map_or(default, |word| word.0);
    let is_tuned = entry.exhaustive.is_some() || entry.threads.is_some();
    let has_parameter = entry.length.is_some() || entry.size.is_some();
    let method = match (entry.algorithm, &entry.command, &entry.name) {
        (Some(method), None, _) => method.0,
        (None, Some(_), _) if is_tuned || has_parameter => {
            return Err("a command takes only name and overlap");
        }
        (None, Some(command), Some(name)) if !command.is_empty() => {
            let runner = Runner::Command(command.clone());
            return Ok(vec![Program {
                label: name.clone(),
                runner,
                overlap: overlap(Overlap::Forbidden),
            }]);
        }
        (None, Some(_), _) => return Err("a command needs a name, and at least its executable"),
        _ => return Err("expected either algorithm or command"),
    };
    let counts = |axis: &Option<Axis<Count>>| {
        axis.iter().flat_map(|axis| &axis.0).map(|count| count.0).collect::<Vec<_>>()
    };
    let parameters = match (task, method, &entry.length, &entry.size) {
        (TaskKind::Cluster, Method::ScL, Some(_), None) => counts(&entry.length),
        (TaskKind::Cluster, Method::ScM, None, Some(_)) => counts(&entry.size),
        (TaskKind::Cluster, Method::ScL, ..) => return Err("sc-l needs length, and no size"),
        (TaskKind::Cluster, Method::ScM, ..) => return Err("sc-m needs size, and no length"),
        _ if has_parameter => {
            return Err("only sc-l and sc-m take length or size, and only under task cluster");
        }
        _ => Vec::new(),
    };
    if is_tuned && (method.is_competitor() || task == TaskKind::Find) {
        return Err("only our clustering algorithms take exhaustive and threads");
    }
    let overlap = overlap(if method.is_competitor() && task == TaskKind::Cluster {
        Overlap::Allowed
    } else {
        Overlap::Forbidden
    });
    let mut programs = Vec::new();
    for parameter in or_default(parameters.into_iter().map(Some), None) {
        for &exhaustive in entry.exhaustive.as_ref().map_or(&[false][..], |axis| &axis.0) {
            for threads in or_default(counts(&entry.threads).into_iter(), 1) {
                let builtin = Builtin { method, parameter, exhaustive, threads };
                let label = builtin.label(
                    entry.name.as_deref(),
                    method.is_competitor().then_some("reimplemented"),
                );
                programs.push(Program { label, runner: Runner::Builtin(builtin), overlap });
            }
        }
    }
    Ok(programs)
}
