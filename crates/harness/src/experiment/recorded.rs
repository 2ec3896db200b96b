//! Figures that were measured elsewhere: the paper's, or those of the original programs.

use crate::record::Status;
use anyhow::{Context, Result};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use subtraj_engine::Objective;
use subtraj_engine::request::Method;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RecordedFile {
    /// A CSV file, relative to the experiment file.
    pub path: PathBuf,
    /// Follows each program's name, such as "published".
    pub label: String,
    /// Where it was measured. Times are compared only within one machine; by default, one label.
    pub machine: Option<String>,
}

/// A row of such a file. It is shown with the runs that have its data set and parameters.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Recorded {
    #[serde(default)]
    pub label: String,
    #[serde(default)]
    pub machine: Option<String>,
    pub dataset: String,
    pub algorithm: Method,
    /// ℓ for sc-l, or m for sc-m, under cluster.
    pub parameter: Option<u32>,
    pub objective: Option<Objective>,
    pub c2: Option<f64>,
    pub c3: Option<f64>,
    pub delta: Option<f64>,
    pub size: Option<u32>,
    pub status: Status,
    pub seconds: Option<f64>,
    pub peak_mib: Option<f64>,
    pub score: Option<f64>,
    pub clusters: Option<f64>,
}

impl RecordedFile {
    pub fn read(&self, folder: &Path) -> Result<Vec<Recorded>> {
        let path = folder.join(&self.path);
        let text =
            subtraj_formats::text::load(&path).map_err(|problem| problem.in_file(&path))?.content;
        let mut reader = csv::ReaderBuilder::new()
            .comment(Some(b'#'))
            .trim(csv::Trim::All)
            .from_reader(text.as_bytes());
        let rows = reader.deserialize().map(|row| {
            Ok(Recorded { label: self.label.clone(), machine: self.machine.clone(), ..row? })
        });
        rows.collect::<csv::Result<_>>().with_context(|| path.display().to_string())
    }
}
