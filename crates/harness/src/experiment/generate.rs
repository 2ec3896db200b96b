//! Recipes for generated data, in which every number may be an axis.

use super::value::{Amount, Axis, Count};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use std::collections::BTreeMap;
use subtraj_engine::synth::Recipe;

const MOST_SETS: usize = 1000;

#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum Kind {
    /// The paper's Synthetic-A and -B. Takes domain, trajectories and percent.
    Tours,
    /// Densely sampled tracks across one junction. Takes trajectories.
    Junction,
    /// Trips in street grids. Takes trajectories, towns and rate.
    Streets,
}

/// Each combination of sizes is a data set. Seeds are pooled, as repeats are.
#[derive(Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RecipeEntry {
    kind: Kind,
    domain: Option<Axis<Count>>,
    trajectories: Axis<Count>,
    percent: Option<Axis<Amount>>,
    towns: Option<Axis<Count>>,
    rate: Option<Axis<Count>>,
    seed: Axis<u64>,
}

/// One combination.
#[derive(Clone, Debug)]
pub struct Generated {
    pub recipe: Recipe,
    /// The sizes that have more than one value.
    pub axes: BTreeMap<String, f64>,
    /// If there is more than one.
    pub seed: Option<u64>,
}

impl RecipeEntry {
    pub fn expand(&self) -> Result<Vec<Generated>, String> {
        let all = [
            ("domain", json!(self.domain)),
            ("trajectories", json!(self.trajectories)),
            ("percent", json!(self.percent)),
            ("towns", json!(self.towns)),
            ("rate", json!(self.rate)),
            ("seed", json!(self.seed)),
        ];
        let axes = || all.iter().filter_map(|(name, values)| Some((*name, values.as_array()?)));
        let mut recipes = vec![Map::from_iter([("kind".to_owned(), json!(self.kind))])];
        for (name, values) in axes() {
            if recipes.len() * values.len() > MOST_SETS {
                return Err(format!("more than the limit of {MOST_SETS} data sets"));
            }
            let with = |recipe: &Map<_, _>, value: &Value| {
                recipe.clone().into_iter().chain([(name.to_owned(), value.clone())]).collect()
            };
            recipes =
                recipes.iter().flat_map(|old| values.iter().map(|new| with(old, new))).collect();
        }
        let generated = |fields: Map<String, Value>| {
            let varying = axes().filter(|(name, values)| values.len() > 1 && *name != "seed");
            let axes =
                varying.filter_map(|(name, _)| Some((name.to_owned(), fields[name].as_f64()?)));
            let axes = axes.collect();
            let seed = fields["seed"].as_u64().filter(|_| self.seed.0.len() > 1);
            let recipe: Recipe =
                serde_json::from_value(fields.into()).map_err(|error| error.to_string())?;
            recipe.check().map_err(|error| error.to_string())?;
            Ok(Generated { recipe, axes, seed })
        };
        recipes.into_iter().map(generated).collect()
    }
}

impl Generated {
    /// The data set's name, the same for all seeds.
    pub fn name(&self, family: &str) -> String {
        self.axes
            .iter()
            .fold(family.to_owned(), |name, (axis, value)| format!("{name}-{axis}-{value}"))
    }
}
