//! Descriptions of some runs, for `--filter`, profiles, figures and tables alike. `plan::matching`
//! holds them against runs.

use super::value::{Axis, Pattern};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use strum::VariantArray;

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
    strum::Display,
    strum::EnumString,
    strum::VariantArray,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum Facet {
    Experiment,
    Dataset,
    /// The name in tables, or the algorithm's.
    Program,
    /// ours, exhaustive, as-published, bound, competitor, command or original.
    Kind,
    Objective,
    /// A number, or small, medium or large: the median of its axis and its neighbours.
    C2,
    /// Likewise.
    Delta,
    /// Likewise.
    Size,
}

/// Matches a run if each key has a value that does.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(transparent)]
pub struct Filter(pub BTreeMap<Facet, Axis<Pattern>>);

impl Filter {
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
        let keys: Vec<_> = Facet::VARIANTS.iter().map(Facet::to_string).collect();
        let facet = Facet::from_str(if key == "algorithm" { "program" } else { key });
        Ok(Self(vec![filter(
            facet.map_err(|_| format!("the keys are {}", keys.join(", ")))?,
            values,
        )]))
    }
}
