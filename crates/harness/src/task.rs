//! What a program is asked to compute.

use serde::{Deserialize, Serialize};
use subtraj_engine::Objective;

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
