//! Descriptions of some runs, for `--filter`, profiles, figures and tables alike. `plan::matching`
//! holds them against runs.

use super::value::{Axis, Pattern};
use crate::plan::Program;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// What a selection can go by.
#[derive(
    Clone,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    strum::Display,
    strum::EnumString,
)]
#[serde(from = "String", into = "String")]
#[strum(serialize_all = "kebab-case")]
pub enum Facet {
    Experiment,
    Dataset,
    /// The name in tables, or the algorithm's.
    Program,
    /// ours, exhaustive, as-published, bound, competitor, command, original or recorded.
    Kind,
    Objective,
    /// A number, or small, medium or large: the median of its axis and its neighbours.
    C2,
    /// Likewise.
    Delta,
    /// Likewise.
    Size,
    /// One of a command's `parameters`.
    #[strum(default)]
    Parameter(String),
}

const KEYS: [&str; 8] =
    ["experiment", "dataset", "program", "kind", "objective", "c2", "delta", "size"];

impl From<String> for Facet {
    fn from(key: String) -> Self {
        Self::from(&*key)
    }
}

impl From<Facet> for String {
    fn from(facet: Facet) -> Self {
        facet.to_string()
    }
}

/// Matches a run if each key has a value that does.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Filter(pub BTreeMap<Facet, Axis<Pattern>>);

impl JsonSchema for Filter {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "Filter".into()
    }

    fn json_schema(generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
        let values = generator.subschema_for::<Axis<Pattern>>();
        let keys = BTreeMap::from(KEYS.map(|key| (key, &values)));
        schemars::json_schema!({"type": "object", "properties": keys, "additionalProperties": values})
    }
}

impl Filter {
    /// Refuses a key that is neither a usual one nor a parameter of one of the `programs`.
    pub fn check_keys<'a>(
        &self,
        programs: impl Iterator<Item = &'a Program>,
    ) -> Result<(), String> {
        let mut named =
            self.0.keys().filter(|facet| matches!(facet, Facet::Parameter(_))).peekable();
        if named.peek().is_none() {
            return Ok(());
        }
        let known =
            BTreeSet::from_iter(programs.flat_map(|program| program.setup.parameters.keys()));
        named.find(|facet| !known.contains(&facet.to_string())).map_or(Ok(()), |unknown| {
            let keys = KEYS.into_iter().chain(known.iter().map(|name| name.as_str()));
            Err(format!(
                "unknown key `{unknown}`; the keys are {}",
                Vec::from_iter(keys).join(", ")
            ))
        })
    }

    /// One filter for each combination of this one's values.
    pub fn split(&self) -> Vec<Self> {
        self.0.iter().fold(vec![Self::default()], |filters, (facet, patterns)| {
            let with = |filter: &Self, pattern: &Pattern| {
                Self(
                    filter
                        .0
                        .clone()
                        .into_iter()
                        .chain([(facet.clone(), Axis(vec![pattern.clone()]))])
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

/// One `--filter`: `KEY=VALUE,VALUE…`, or a word that occurs in a run's names.
#[derive(Clone, Debug)]
pub struct Condition(pub Vec<Filter>);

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
        let usual = if key == "algorithm" { "program".to_owned() } else { key.to_lowercase() };
        let facet = Facet::from(if KEYS.contains(&&*usual) { &*usual } else { key });
        Ok(Self(vec![filter(facet, values)]))
    }
}
