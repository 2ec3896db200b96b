//! Selects runs, for `--filter`, profiles, figures and tables alike.

use super::experiment::value::{Axis, Pattern};
use super::plan::{Case, Program, Task};
use crate::cli::value_name;
use clap::ValueEnum;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    JsonSchema,
    ValueEnum,
)]
#[serde(rename_all = "kebab-case")]
pub enum Facet {
    Experiment,
    Dataset,
    /// The name in tables, or the algorithm's.
    Program,
    /// ours, exhaustive, competitor or command.
    Kind,
    Objective,
    /// A number, or small, medium or large: the middle of its axis and its neighbours.
    C2,
    /// Likewise.
    Delta,
    /// Likewise.
    Size,
}

/// Matches a run if each key has a value that does.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(transparent)]
pub struct Filter(pub BTreeMap<Facet, Axis<Pattern>>);

impl Filter {
    pub fn matches(&self, case: &Case, program: &Program) -> bool {
        self.0.iter().all(|(&facet, patterns)| {
            patterns.0.iter().any(|pattern| matches(facet, &pattern.0, case, program))
        })
    }

    /// One filter for each combination of this one's values.
    pub fn split(&self) -> Vec<Self> {
        self.0.iter().fold(vec![Self::default()], |filters, (&facet, patterns)| {
            let with = |filter: &Self, pattern: &Pattern| {
                Self(
                    filter
                        .0
                        .clone()
                        .into_iter()
                        .chain([(facet, Axis(vec![pattern.clone()]))])
                        .collect(),
                )
            };
            filters
                .iter()
                .flat_map(|filter| patterns.0.iter().map(move |pattern| with(filter, pattern)))
                .collect()
        })
    }
}

fn matches(facet: Facet, pattern: &str, case: &Case, program: &Program) -> bool {
    let named = |name: &str| glob(&pattern.to_lowercase(), &name.to_lowercase());
    let numeric = |value: f64, from_middle: i32| match pattern {
        "small" => from_middle == -1,
        "medium" => from_middle == 0,
        "large" => from_middle == 1,
        number => number.parse() == Ok(value),
    };
    match (facet, case.task) {
        (Facet::Experiment, _) => named(&case.experiment),
        (Facet::Dataset, _) => named(&case.dataset),
        (Facet::Program, _) => {
            named(&program.label)
                || program.method().is_some_and(|method| named(&value_name(&method)))
        }
        (Facet::Kind, _) => named(program.kind()),
        (Facet::Objective, Task::Cluster { objective, .. }) => named(&objective.to_string()),
        (Facet::C2, Task::Cluster { c2, .. }) => numeric(c2, case.from_middle.c2),
        (Facet::Delta, Task::Longest { delta, .. } | Task::Largest { delta, .. }) => {
            numeric(delta, case.from_middle.delta)
        }
        (Facet::Size, Task::Longest { size, .. }) => numeric(size.into(), case.from_middle.size),
        _ => false,
    }
}

fn glob(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else { return pattern == text };
    let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inner = text.strip_prefix(start).and_then(|text| text.strip_suffix(end));
    inner
        .and_then(|inner| {
            middle.split('*').try_fold(inner, |text, part| Some(text.split_once(part)?.1))
        })
        .is_some()
}

/// One `--filter`: `KEY=VALUE,VALUE…`, or a word that occurs in a run's names.
#[derive(Clone, Debug)]
pub struct Condition(Vec<Filter>);

impl Condition {
    pub fn matches(&self, case: &Case, program: &Program) -> bool {
        self.0.iter().any(|filter| filter.matches(case, program))
    }
}

impl std::str::FromStr for Condition {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let filter = |facet, values: &str| {
            Filter([(facet, Axis(values.split(',').map(|v| Pattern(v.into())).collect()))].into())
        };
        let Some((key, values)) = text.split_once('=') else {
            let names = [Facet::Experiment, Facet::Dataset, Facet::Program];
            return Ok(Self(names.map(|facet| filter(facet, &format!("*{text}*"))).into()));
        };
        let keys: Vec<_> = Facet::value_variants().iter().map(value_name).collect();
        let facet = Facet::from_str(if key == "algorithm" { "program" } else { key }, true);
        Ok(Self(vec![filter(
            facet.map_err(|_| format!("the keys are {}", keys.join(", ")))?,
            values,
        )]))
    }
}
