//! A problem that programs are compared on.

use crate::digest::is_default;
use crate::task::Task;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;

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
    #[serde(default, skip_serializing_if = "is_default")]
    pub family: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub axes: BTreeMap<String, f64>,
    /// If the recipe has several. Reports pool them.
    #[serde(default, skip_serializing_if = "is_default")]
    pub seed: Option<u64>,
}

impl Case {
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
