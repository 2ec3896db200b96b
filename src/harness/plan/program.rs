//! The programs of an experiment, with their axes expanded.

use super::command::{self, Setup};
use super::{Case, Task};
use crate::cli::value_name;
use crate::harness::experiment::value::{Amount, Axis, Count};
use crate::harness::experiment::{Method, Overlap, ProgramEntry, TaskKind};
use crate::registry::{Finding, Parameter, Request};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Program {
    /// Its name in tables and charts.
    pub label: String,
    pub runner: Runner,
    pub overlap: Overlap,
    #[serde(default)]
    pub setup: Setup,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Runner {
    Builtin(Builtin),
    Command(Vec<String>),
    /// Not run here: its figures come from a file.
    Recorded(Builtin),
}

/// The values of the `kind` filter.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Kind {
    Ours,
    Exhaustive,
    AsPublished,
    Bound,
    Competitor,
    Command,
    Recorded,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Builtin {
    pub method: Method,
    /// ℓ for SC-ℓ, or m for SC-m, under cluster.
    pub parameter: Option<u32>,
    pub exhaustive: bool,
    #[serde(default)]
    pub as_published: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub effort: Option<f64>,
    pub threads: u32,
}

impl Builtin {
    pub fn plain(method: Method, parameter: Option<u32>) -> Self {
        Self { method, parameter, exhaustive: false, as_published: false, effort: None, threads: 1 }
    }

    /// How it differs from the plain algorithm.
    pub fn remarks(self) -> Vec<String> {
        let remarks = [
            self.exhaustive.then(|| "exhaustive".to_owned()),
            self.as_published.then(|| "as published".to_owned()),
            self.effort.map(|effort| format!("effort {effort}")),
            (self.threads > 1).then(|| format!("{} threads", self.threads)),
        ];
        remarks.into_iter().flatten().collect()
    }

    /// `whose` says whose figures they are, if not those of our own algorithm.
    pub fn label(self, name: Option<&str>, whose: Option<&str>) -> String {
        let remarks: Vec<_> = whose.map(str::to_owned).into_iter().chain(self.remarks()).collect();
        let parts = [
            Some(name.unwrap_or(self.method.entry().title).to_owned()),
            self.parameter.map(|value| value.to_string()),
            (!remarks.is_empty()).then(|| format!("({})", remarks.join(", "))),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    fn own_label(self) -> String {
        self.label(None, self.method.is_competitor().then_some("reimplemented"))
    }

    /// The arguments of `subtraj`, with placeholders for the files. Keys are made of them, so
    /// those of existing settings must not change.
    pub fn arguments(self, task: Task) -> Vec<String> {
        let (entry, mut flags) = (self.method.entry(), task.parameters());
        let (mut words, mut output) = (vec!["find"], "--output");
        if self.method == Method::LowerBound {
            // The run's own limit stops it, so that a busy machine cannot lower the bound.
            (words, output) = (vec!["bound", "--budget=1year"], "--certificate");
            flags.push(("threads", self.threads.to_string()));
        } else if let Task::Cluster { .. } = task {
            words = vec!["cluster", "--quiet"];
            words.extend(self.exhaustive.then_some("--exhaustive"));
            words.extend(self.as_published.then_some("--as-published"));
            if self.method.ignores_weights() {
                flags = vec![("c2", "0".to_owned())];
            }
            flags.push(("algorithm", self.method.to_string()));
            flags.push(("threads", self.threads.to_string()));
            flags.extend(self.effort.map(|effort| ("effort", effort.to_string())));
            let parameter = entry.parameter.zip(self.parameter);
            flags.extend(parameter.map(|(parameter, value)| (parameter.name(), value.to_string())));
        } else if let Some(Finding::Longest(Some(design))) = entry.finding {
            flags.push(("design", value_name(&design)));
        }
        let flags = flags.iter().map(|(name, value)| format!("--{name}={value}"));
        let files = [output, "{output}", "{input}"].map(String::from);
        words.into_iter().map(String::from).chain(flags).chain(files).collect()
    }

    fn request(self) -> Request {
        let value_of = |parameter| {
            self.parameter
                .filter(|_| self.method.entry().parameter == Some(parameter))
                .map(|value| value as usize)
        };
        Request {
            length: value_of(Parameter::Length),
            size: value_of(Parameter::Size),
            exhaustive: self.exhaustive,
            as_published: self.as_published,
            effort: self.effort,
            ..Request::new(self.method)
        }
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

    /// The value of the numeric axis of this `name`, in its run on `case`.
    pub fn axis(&self, case: &Case, name: &str) -> Option<f64> {
        let of_task =
            || case.task.parameters().into_iter().find(|own| own.0 == name)?.1.parse().ok();
        self.own_axis(name).or_else(|| case.axes.get(name).copied()).or_else(of_task)
    }

    fn own_axis(&self, name: &str) -> Option<f64> {
        let Some(builtin) = self.builtin() else {
            return self.setup.parameters.get(name)?.parse().ok();
        };
        match builtin.method.entry().parameter {
            _ if name == "threads" => Some(builtin.threads.into()),
            _ if name == "effort" && builtin.method == Method::PscRefined => {
                builtin.effort.or(Some(1.0))
            }
            Some(parameter) if parameter.name() == name => builtin.parameter.map(f64::from),
            _ => None,
        }
    }

    /// Its label, as that of all programs that differ from it only in the axis of this `name`.
    pub fn label_without(&self, name: &str) -> String {
        match (self.own_axis(name), self.builtin(), &self.setup.name) {
            (Some(_), Some(builtin), _) if name == "threads" => {
                Builtin { threads: 1, ..builtin }.own_label()
            }
            (Some(_), Some(builtin), _) if name == "effort" => {
                Builtin { effort: None, ..builtin }.own_label()
            }
            (Some(_), Some(builtin), _) => Builtin { parameter: None, ..builtin }.own_label(),
            (Some(_), _, Some(own)) => {
                command::label(own, self.setup.parameters.iter().filter(|pair| pair.0 != name))
            }
            _ => self.label.clone(),
        }
    }

    pub fn kind(&self) -> Kind {
        match self.runner {
            Runner::Command(_) => Kind::Command,
            Runner::Recorded(_) => Kind::Recorded,
            Runner::Builtin(builtin) if builtin.method.is_competitor() => Kind::Competitor,
            Runner::Builtin(builtin) if builtin.method == Method::LowerBound => Kind::Bound,
            Runner::Builtin(builtin) if builtin.exhaustive => Kind::Exhaustive,
            Runner::Builtin(builtin) if builtin.as_published => Kind::AsPublished,
            Runner::Builtin(_) => Kind::Ours,
        }
    }

    pub(super) fn check(&self, task: Task) -> Result<(), String> {
        let Some(builtin) = self.builtin() else {
            let unknown =
                self.unknown_placeholders(task).into_iter().find(|found| !found.may_be_code);
            return unknown.map_or(Ok(()), |found| Err(found.message));
        };
        match (task, builtin.method.entry().finding) {
            (Task::Cluster { objective, .. }, _) => builtin.request().check(objective, ""),
            (Task::Largest { .. }, Some(Finding::Largest))
            | (Task::Longest { .. }, Some(Finding::Longest(_))) => Ok(()),
            (_, Some(Finding::Largest)) => {
                Err(format!("under find, {} needs length", builtin.method))
            }
            (_, Some(Finding::Longest(_))) => {
                Err(format!("under find, {} needs size", builtin.method))
            }
            (_, None) => Err(format!("{} needs task cluster", builtin.method)),
        }
    }
}

fn or_else<T: Copy>(axis: &Option<Axis<T>>, default: T) -> Vec<T> {
    axis.as_ref().map_or(vec![default], |axis| axis.0.clone())
}

/// How many programs `entry` expands to.
pub(super) fn count(entry: &ProgramEntry) -> f64 {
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

pub(super) fn expand(entry: &ProgramEntry, task: TaskKind) -> Result<Vec<Program>, String> {
    let is_tuned = entry.exhaustive.is_some()
        || entry.as_published.is_some()
        || entry.effort.is_some()
        || entry.threads.is_some();
    let has_parameter = entry.length.is_some() || entry.size.is_some();
    let has_setup = entry.parameters.is_some()
        || entry.env.is_some()
        || entry.cwd.is_some()
        || entry.watch.is_some()
        || entry.warmup.is_some();
    let method = match (entry.algorithm, &entry.command) {
        (None, Some(_)) if is_tuned || has_parameter => {
            Err("a command's own axes go under parameters")
        }
        (None, Some(command)) => return command::expand(entry, command),
        (Some(_), None) if has_setup => {
            Err("only a command takes parameters, env, cwd, watch and warmup")
        }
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
        let request = Request {
            length: given(&entry.length),
            size: given(&entry.size),
            ..Request::new(method)
        };
        request.check(Default::default(), "")?;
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
