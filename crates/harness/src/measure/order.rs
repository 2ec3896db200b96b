//! What the harness and a supervisor say to each other.

use super::trail::Trail;
use crate::record::{Limits, Usage};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

#[derive(Serialize, Deserialize)]
pub struct Order {
    pub executable: PathBuf,
    pub arguments: Vec<String>,
    /// With `None` it gets all of the harness's. Otherwise it gets these and the `inherited` ones.
    pub variables: Option<std::collections::BTreeMap<String, String>>,
    pub inherited: Vec<String>,
    /// The experiment's folder, if the paths that the program uses are to be observed.
    pub home_if_observed: Option<PathBuf>,
    pub folder: PathBuf,
    /// Removed if the run is called off.
    pub scratch: PathBuf,
    pub output: PathBuf,
    pub limits: Limits,
    /// The seconds before its time limit at which it is asked to stop.
    pub grace: Option<f64>,
}

#[derive(Serialize, Deserialize)]
pub enum Ending {
    Succeeded,
    Failed(String),
    /// It was asked to stop, or ended past its limit.
    OverTime,
    OverMemory,
    OverOutput,
    /// It was not started, or was killed, and must be run again unobserved.
    Unobservable(Hindrance),
}

/// Why a program cannot be observed.
#[derive(Serialize, Deserialize)]
pub struct Hindrance(pub String);

impl Hindrance {
    pub(super) fn forbidden(error: std::io::Error) -> Self {
        Self(format!("the system forbids it ({error})"))
    }
}

#[derive(Serialize, Deserialize)]
pub struct Measured {
    pub ending: Ending,
    pub usage: Usage,
    /// The start and the end of what the program printed.
    pub log: String,
    pub trail: Trail,
}
