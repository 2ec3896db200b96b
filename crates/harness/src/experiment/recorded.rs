//! Figures that were measured elsewhere: the paper's, or those of the original programs.

use crate::plan::{Builtin, Program, Runner};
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
    /// What verdicts call it; by default the file's name.
    pub source: Option<String>,
    /// If its figures are rounded: the steps between them.
    pub rounding: Option<Rounding>,
}

/// A figure may be off by half a step, so 0 stands for less than that.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Rounding {
    pub seconds: f64,
    pub peak_mib: f64,
}

/// What is known of a file of recorded figures.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Description {
    pub label: String,
    pub source: String,
    /// The comments at its top, which should name the machine, the build and the command.
    pub about: String,
    pub rounding: Rounding,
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

impl Recorded {
    pub fn program(&self) -> Program {
        let builtin = Builtin::plain(self.algorithm, self.parameter);
        Program {
            label: builtin.label(None, Some(&self.label)),
            runner: Runner::Recorded(builtin),
            overlap: super::Overlap::Allowed,
            setup: Default::default(),
        }
    }
}

impl RecordedFile {
    fn text(&self, folder: &Path) -> Result<String> {
        let path = folder.join(&self.path);
        Ok(subtraj_formats::text::load(&path).map_err(|problem| problem.in_file(&path))?.content)
    }

    pub fn described(&self, folder: &Path) -> Result<Description> {
        let text = self.text(folder)?;
        let comments = text.lines().map_while(|line| line.strip_prefix('#')).map(str::trim);
        let name = || self.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Description {
            label: self.label.clone(),
            source: self.source.clone().unwrap_or_else(name),
            about: Vec::from_iter(comments).join(" "),
            rounding: self.rounding.unwrap_or_default(),
        })
    }

    pub fn read(&self, folder: &Path) -> Result<Vec<Recorded>> {
        let path = folder.join(&self.path);
        let text = self.text(folder)?;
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
