//! A problem that programs are compared on.

use crate::Objective;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "task", rename_all = "kebab-case")]
pub enum Task {
    /// Without `c3`, it is the number of trajectories.
    Cluster { objective: Objective, c1: f64, c2: f64, c3: Option<f64> },
    /// SC(m, max).
    Longest { delta: f64, size: u32 },
    /// SC(max, ℓ).
    Largest { delta: f64, length: u32 },
}

impl Task {
    /// The parameters by the names of their flags and placeholders.
    pub fn parameters(self) -> Vec<(&'static str, String)> {
        match self {
            Self::Cluster { objective, c1, c2, c3 } => {
                let weights = [("c1", Some(c1)), ("c2", Some(c2)), ("c3", c3)].into_iter();
                let weights =
                    weights.filter_map(|(name, weight)| Some((name, weight?.to_string())));
                [("objective", objective.to_string())].into_iter().chain(weights).collect()
            }
            Self::Longest { delta, size } => {
                vec![("delta", delta.to_string()), ("size", size.to_string())]
            }
            Self::Largest { delta, length } => {
                vec![("delta", delta.to_string()), ("length", length.to_string())]
            }
        }
    }

    pub fn with_default_c3(self, trajectories: usize) -> Self {
        match self {
            Self::Cluster { objective, c1, c2, c3 } => {
                Self::Cluster { objective, c1, c2, c3: c3.or(Some(trajectories as f64)) }
            }
            other => other,
        }
    }
}

/// How many places each parameter lies above the median of its axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FromMiddle {
    pub c2: i32,
    pub delta: i32,
    pub size: i32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Case {
    pub experiment: String,
    pub dataset: String,
    pub task: Task,
    pub from_middle: FromMiddle,
    /// If the data set is one of several from a recipe's axes: the recipe's name, and their values.
    #[serde(default)]
    pub family: Option<String>,
    #[serde(default)]
    pub axes: BTreeMap<String, f64>,
    /// If the recipe has several. Reports pool them.
    #[serde(default)]
    pub seed: Option<u64>,
}

impl Case {
    /// Names its data, and not only its data set.
    pub fn data_name(&self) -> String {
        self.seed.map_or(self.dataset.clone(), |seed| format!("{}-seed-{seed}", self.dataset))
    }

    /// The data set and the parameters: the same in every experiment, and for every seed.
    pub fn problem(&self) -> String {
        let add = |text, (name, value)| format!("{text} {name}={value}");
        self.task.parameters().into_iter().fold(self.dataset.clone(), add)
    }
}

impl fmt::Display for Case {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.experiment, self.problem())?;
        self.seed.map_or(Ok(()), |seed| write!(formatter, " seed={seed}"))
    }
}
