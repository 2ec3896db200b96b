//! What the harness and a supervisor say to each other.

use crate::harness::record::{Limits, Usage};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

#[derive(Serialize, Deserialize)]
pub struct Order {
    pub executable: PathBuf,
    pub arguments: Vec<String>,
    pub env: std::collections::BTreeMap<String, String>,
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
}

#[derive(Serialize, Deserialize)]
pub struct Measured {
    pub ending: Ending,
    pub usage: Usage,
    /// The start and the end of what the program printed.
    pub log: String,
}
