//! A program of an experiment: one of ours, or anyone's command.

use super::case::Case;
use super::command::{
    self, Algorithm, COMMON, LIMITS, METRICS, Setup, has_placeholder, placeholders,
};
use crate::digest;
use crate::digest::is_default;
use crate::experiment::{Method, Overlap};
use crate::record::Limits;
use crate::task::Task;
use serde::{Deserialize, Serialize};
use subtraj_engine::Objective;
use subtraj_engine::request::{ClusterRequest, Finding, Parameter, Scoring};
use subtraj_formats::ReadOptions;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Program {
    /// Its name in tables and charts.
    pub label: String,
    pub runner: Runner,
    pub overlap: Overlap,
    #[serde(default, skip_serializing_if = "is_default")]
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
#[derive(Clone, Copy, Debug, PartialEq, strum::Display)]
#[strum(serialize_all = "kebab-case")]
pub enum Kind {
    Ours,
    Exhaustive,
    AsPublished,
    Bound,
    Competitor,
    Command,
    /// A command that is the original program of an algorithm.
    Original,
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
    fn arguments(self, task: Task) -> Vec<String> {
        let entry = self.method.entry();
        let mut flags = task.parameters();
        let mut words = vec!["find"];
        let mut output = "--output";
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
            flags.extend(
                parameter.map(|(parameter, value)| (parameter.setting().name(), value.to_string())),
            );
        } else if let Some(Finding::Longest(Some(design))) = entry.finding {
            flags.push(("design", design.to_string()));
        }
        let flags = flags.iter().map(|(name, value)| format!("--{name}={value}"));
        let files = [output, "{output}", "{input}"].map(String::from);
        words.into_iter().map(String::from).chain(flags).chain(files).collect()
    }

    fn request(self, objective: Objective) -> ClusterRequest {
        let value_of = |parameter| {
            self.parameter
                .filter(|_| self.method.entry().parameter == Some(parameter))
                .map(|value| value as usize)
        };
        ClusterRequest {
            method: self.method,
            scoring: Scoring::new(objective),
            length: value_of(Parameter::Length),
            size: value_of(Parameter::Size),
            exhaustive: self.exhaustive,
            as_published: self.as_published,
            effort: self.effort,
            ..ClusterRequest::default()
        }
    }
}

impl Program {
    /// The name of its run on `case`. Baselines are keyed by it, so it must not change.
    pub fn on(&self, case: &Case) -> String {
        format!("{} on {case}", self.label)
    }

    /// Its name without its parameters.
    pub fn name(&self) -> &str {
        self.setup.name.as_ref().unwrap_or(&self.label)
    }

    /// What follows the executable, with placeholders.
    pub fn arguments(&self, task: Task, read: &ReadOptions) -> Vec<String> {
        match &self.runner {
            Runner::Command(command) => command[1..].to_vec(),
            Runner::Builtin(builtin) | Runner::Recorded(builtin) => {
                [builtin.arguments(task), read_flags(read)].concat()
            }
        }
    }

    /// The hash of all that decides a run's result, but for the data's content and the build.
    /// Attempts are found by it, so it must stay the same for existing settings.
    pub fn call(&self, task: Task, read: &ReadOptions, limits: Limits) -> String {
        let Runner::Command(command) = &self.runner else {
            // Our own arguments spell out all of the task that matters.
            return digest::of_value(&(self.arguments(task, read), self.overlap));
        };
        let Setup { env, cwd, watch, ignore, inherit, warmup, grace, .. } = &self.setup;
        let is_told = |name| self.texts().any(|text| has_placeholder(text, name));
        let seconds = (grace.is_some() || is_told(LIMITS[0])).then_some(limits.seconds);
        let bytes = is_told(LIMITS[1]).then_some(limits.bytes);
        let setup = (env, cwd, watch, warmup, grace);
        let call = digest::of_value(&(command, task, read, self.overlap, setup, seconds, bytes));
        let call = match ignore.is_empty() && inherit.is_empty() {
            true => call,
            false => digest::of_value(&(call, ignore, inherit)),
        };
        match self.setup.metrics.is_empty() {
            true => call,
            false => digest::of_value(&(call, Vec::from_iter(self.setup.metrics.keys()))),
        }
    }

    /// All of a command that may hold placeholders.
    pub fn texts(&self) -> impl Iterator<Item = &String> {
        let command = if let Runner::Command(command) = &self.runner { &command[..] } else { &[] };
        let Setup { env, cwd, watch, .. } = &self.setup;
        command.iter().chain(env.values()).chain(cwd).chain(watch)
    }

    /// For each placeholder that nothing fills, a message and the text that it stands in.
    pub fn unknown_placeholders(&self, task: Task) -> Vec<(String, &String)> {
        let found = self.texts().flat_map(|text| placeholders(text).map(move |at| (at.1, text)));
        let mut found: Vec<_> = found.filter(|(name, _)| !COMMON.contains(name)).collect();
        if found.is_empty() {
            return Vec::new();
        }
        let mut known = [&COMMON[..], &LIMITS].concat();
        known.extend(task.with_default_c3(0).parameters().iter().map(|parameter| parameter.0));
        known.extend(self.setup.parameters.keys().map(String::as_str));
        known.extend((!self.setup.metrics.is_empty()).then_some(METRICS));
        found.retain(|(name, _)| !known.contains(name));
        let message = |name| match name {
            METRICS => {
                "unknown placeholder {metrics}; declare the names under `metrics`".to_owned()
            }
            _ => format!("unknown placeholder {{{name}}}; expected one of {}", known.join(", ")),
        };
        found.into_iter().map(|(name, text)| (message(name), text)).collect()
    }

    pub fn builtin(&self) -> Option<Builtin> {
        match self.runner {
            Runner::Builtin(builtin) | Runner::Recorded(builtin) => Some(builtin),
            Runner::Command(_) => None,
        }
    }

    pub fn algorithm(&self) -> Option<Algorithm> {
        let own = |Builtin { method, parameter, .. }| Algorithm { method, parameter };
        self.builtin().map(own).or(self.setup.original)
    }

    pub fn method(&self) -> Option<Method> {
        self.algorithm().map(|algorithm| algorithm.method)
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
            Some(parameter) if parameter.setting().name() == name => {
                builtin.parameter.map(f64::from)
            }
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
            Runner::Command(_) if self.setup.original.is_some() => Kind::Original,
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
            // Among other words it may be code, such as awk's `{print}`, and is only warned of.
            let mut unknown = self.unknown_placeholders(task).into_iter();
            let alone = unknown.find(|(_, text)| !text.contains(char::is_whitespace));
            return alone.map_or(Ok(()), |(message, _)| Err(message));
        };
        match (task, builtin.method.entry().finding) {
            (Task::Cluster { objective, .. }, _) => {
                builtin.request(objective).check().map_err(|cause| cause.to_string())
            }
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

/// The options' keys are the flags' names.
fn read_flags(options: &ReadOptions) -> Vec<String> {
    let given = (!is_default(options)).then(|| serde_json::json!(options));
    let Some(serde_json::Value::Object(options)) = given else { return Vec::new() };
    let flag = |(name, value)| match value {
        serde_json::Value::Null => None,
        serde_json::Value::Bool(_) => Some(format!("--{name}")),
        serde_json::Value::String(text) => Some(format!("--{name}={text}")),
        number => Some(format!("--{name}={number}")),
    };
    options.into_iter().filter_map(flag).collect()
}
