//! Turns an experiment file into its runs, or refuses it before anything runs.

mod case;
pub mod command;
pub mod matching;
mod program;
mod scope;

pub use case::{Case, FromMiddle, Task};
pub use program::{Builtin, Kind, Program, Runner};

use super::data::{Catalogue, Published, Source};
use super::experiment::filter::Filter;
use super::experiment::value::Short;
use super::experiment::{
    CATALOGUE_FILE, Experiment, LimitsEntry, PROFILES_FILE, Presentation, Recorded,
};
use super::yaml::{Document, Step};
use crate::ReadOptions;
use anyhow::{Context, Result, ensure};
use scope::Scope;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const MOST_RUNS: f64 = 200_000.0;
const MOST_CHARTS: f64 = 1000.0;
/// Files beside the experiments that are not experiments.
const OTHER_FILES: [&str; 3] = [CATALOGUE_FILE, PROFILES_FILE, "thresholds.yaml"];

pub struct Plan {
    pub name: String,
    pub file: PathBuf,
    /// Of the file, and of the recorded figures that it names.
    pub hash: String,
    pub synthetic: Synthetic,
    /// Paths in the file are relative to this.
    pub folder: PathBuf,
    pub limits: LimitsEntry,
    pub first: Option<Filter>,
    pub presentation: Presentation,
    pub recorded: Vec<Recorded>,
    pub runs: Vec<Run>,
}

pub struct Run {
    pub case: Case,
    pub program: Program,
    pub data: Arc<Data>,
    pub repeats: u32,
    /// Whether verdicts may rest on it.
    pub is_evidence: bool,
}

pub struct Data {
    pub source: Source,
    pub read: ReadOptions,
    /// The missing set whose place it takes.
    pub stands_in_for: Option<Published>,
}

impl Data {
    /// Changes if the experiment comes to name other data, or to read it otherwise.
    pub fn description(&self) -> String {
        let source = match &self.source {
            Source::Published(published) => serde_json::json!(published.name),
            Source::Generated { recipe, .. } => serde_json::json!(recipe),
            Source::Own(path) => {
                serde_json::json!(path.canonicalize().unwrap_or(path.clone()).to_string_lossy())
            }
        };
        super::digest::of_value(&(source, &self.read))
    }

    /// `None` if the data is missing or cannot be read.
    pub fn trajectory_count(&self) -> Option<usize> {
        let path = match &self.source {
            Source::Generated { recipe, .. } => return Some(recipe.trajectory_count()),
            Source::Published(published) => published.find()?,
            Source::Own(path) => path.clone(),
        };
        Some(crate::read(path, &self.read).ok()?.data().trajectory_count())
    }
}

/// Whose files `synthetic-…` names.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Synthetic {
    /// Generated from our recipes
    #[default]
    Ours,
    /// The authors' own six files
    Authors,
}

/// Loads experiment files, and all those in folders.
pub fn load(paths: &[PathBuf], synthetic: Synthetic) -> Result<Vec<Plan>> {
    let mut plans: Vec<Plan> = Vec::new();
    for path in paths {
        let mut files = vec![path.clone()];
        if path.is_dir() {
            files = crate::format::file::visible_in(path)
                .with_context(|| path.display().to_string())?;
            files.retain(|file| file.extension().is_some_and(|end| end == "yaml" || end == "yml"));
            ensure!(!files.is_empty(), "{} holds no experiment files", path.display());
            files.sort();
        }
        // `experiments/*.yaml` names the catalogue too.
        files.retain(|file| !OTHER_FILES.iter().any(|other| file.ends_with(other)));
        for file in files {
            let document = Document::open(&file)?;
            let plan = Plan::new(&document, synthetic)?;
            let is_new = plans.iter().all(|other| other.name != plan.name);
            ensure!(
                is_new,
                document.error(&[Step::Key("name")], "another experiment has this name")
            );
            plans.push(plan);
        }
    }
    Ok(plans)
}

impl Plan {
    fn new(document: &Document, synthetic: Synthetic) -> Result<Self> {
        let experiment: Experiment = document.parse()?;
        let file = std::path::absolute(&document.path)?;
        let folder = file.parent().unwrap_or(Path::new("/")).to_owned();
        let catalogue = Catalogue::beside(&folder)?;
        let refuse = |key, cause| document.error(&[Step::Key(key)], cause);
        ensure!(!experiment.name.trim().is_empty(), refuse("name", "expected a name"));
        ensure!(
            !experiment.datasets.is_empty(),
            refuse("datasets", "expected at least one data set")
        );
        let charts = experiment
            .figures
            .iter()
            .flatten()
            .map(|f| f.each.0.values().map(|axis| axis.0.len() as f64).product::<f64>());
        ensure!(
            charts.sum::<f64>() <= MOST_CHARTS,
            refuse("figures", "more than the limit of 1000 charts")
        );

        let (mut runs, mut seen, mut room) = (Vec::new(), BTreeSet::new(), MOST_RUNS);
        for (index, Short(entry)) in experiment.datasets.iter().enumerate() {
            let scope = Scope { document, experiment: &experiment, entry, index };
            for run in scope.runs(&catalogue, &folder, synthetic, room)? {
                let name = run.program.on(&run.case);
                ensure!(
                    seen.insert(name.clone()),
                    scope.error(None, format!("{name} is planned twice"))
                );
                room -= f64::from(run.repeats);
                runs.push(run);
            }
        }
        let reference = experiment.reference.map(|pattern| pattern.0);
        if let Some(pattern) = &reference {
            matching::reference(pattern, runs.iter().map(|run| &run.program))
                .map_err(|cause| document.error(&[Step::Key("reference")], cause))?;
        }
        let mut recorded = Vec::new();
        for file in &experiment.recorded {
            recorded.extend(file.read(&folder)?);
        }
        let hash = super::digest::of_value(&(document.hash(), &recorded));
        let Experiment { name, limits, first, figures, tables, .. } = experiment;
        let presentation = Presentation { figures, tables, reference };
        Ok(Self {
            name,
            file,
            hash,
            synthetic,
            folder,
            limits,
            first,
            presentation,
            recorded,
            runs,
        })
    }
}
