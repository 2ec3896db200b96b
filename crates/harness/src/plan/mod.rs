//! Turns an experiment file into its runs, or refuses it before anything runs.

mod case;
pub mod command;
mod expand;
pub mod matching;
mod program;
mod run;
mod scope;

pub use super::task::Task;
pub use case::{Case, FromMiddle};
pub use command::Algorithm;
pub use program::{Builtin, Kind, Program, Runner};
pub use run::{Data, Run, Synthetic};
pub use scope::StandIns;

use super::data::Catalogue;
use super::experiment::filter::Filter;
use super::experiment::value::Short;
use super::experiment::{
    CATALOGUE_FILE, Experiment, LimitsEntry, PROFILES_FILE, Presentation, Recorded,
};
use super::yaml::{Document, Step};
use anyhow::{Context, Result, ensure};
use scope::{MOST_RUNS, Scope};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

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
    /// The variable that it `needs`, if that is not set. Its runs cannot be made then.
    pub lacks: Option<String>,
}

/// The YAML files in `folder`, in order of name, but for the catalogue and its like.
pub(crate) fn yaml_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files =
        subtraj_formats::file::visible_in(folder).with_context(|| folder.display().to_string())?;
    files.retain(|file| file.extension().is_some_and(|end| end == "yaml" || end == "yml"));
    ensure!(!files.is_empty(), "{} holds no experiment files", folder.display());
    files.retain(|file| !is_other_file(file));
    Ok(files)
}

fn is_other_file(file: &Path) -> bool {
    OTHER_FILES.iter().any(|other| file.ends_with(other))
}

/// The experiment and claims files among `paths`, and in those that are folders.
pub(crate) fn documents(paths: &[PathBuf]) -> Result<Vec<Document>> {
    let mut documents = Vec::new();
    // `experiments/*.yaml` names the catalogue too.
    for path in paths.iter().filter(|path| !is_other_file(path)) {
        for file in if path.is_dir() { yaml_files(path)? } else { vec![path.clone()] } {
            documents.push(Document::open(&file)?);
        }
    }
    Ok(documents)
}

/// Loads experiment files, and all those in folders.
pub fn load(paths: &[PathBuf], stand_ins: StandIns) -> Result<Vec<Plan>> {
    let mut plans: Vec<Plan> = Vec::new();
    for document in documents(paths)?.iter().filter(|document| !document.has_claims()) {
        let plan = Plan::new(document, stand_ins)?;
        let is_new = plans.iter().all(|other| other.name != plan.name);
        ensure!(is_new, document.error(&[Step::Key("name")], "another experiment has this name"));
        plans.push(plan);
    }
    Ok(plans)
}

/// Those experiments in `folder` that load. The others get their errors when they are listed or run.
pub(crate) fn beside(folder: &Path, stand_ins: StandIns) -> Vec<Plan> {
    let files = yaml_files(folder).unwrap_or_default().into_iter();
    files.filter_map(|file| load(&[file], stand_ins).ok()).flatten().collect()
}

/// The name of the experiment in `file`, if that is one.
pub fn name_in(file: &Path) -> Option<String> {
    Some(Document::open(file).ok()?.parse::<Experiment>().ok()?.name)
}

impl Plan {
    fn new(document: &Document, stand_ins: StandIns) -> Result<Self> {
        let experiment: Experiment = document.parse()?;
        let file = std::path::absolute(&document.path)?;
        let folder = file.parent().unwrap_or(Path::new("/")).canonicalize()?;
        let file = folder.join(file.file_name().unwrap_or_default());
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

        for name in experiment.metrics.keys() {
            let place = [Step::Key("metrics"), Step::Key(name)];
            crate::metric::check_name(name).map_err(|cause| document.error(&place, cause))?;
        }

        let mut given = expand::Values::new();
        let mut lacks = None;
        if let Some(name) = &experiment.needs {
            ensure!(command::is_word(name), refuse("needs", "expected the name of a variable"));
            let value = std::env::var_os(name).filter(|value| !value.is_empty());
            lacks = value.is_none().then(|| name.clone());
            // Without it the file is still checked.
            let place = value.map_or(Ok(folder.clone()), std::path::absolute)?;
            given.insert(name.clone(), place.to_string_lossy().into());
        }

        let mut runs = Vec::new();
        let mut seen = HashSet::new();
        let mut room = MOST_RUNS;
        for (index, Short(entry)) in experiment.datasets.iter().enumerate() {
            let scope = Scope { document, experiment: &experiment, entry, index, given: &given };
            for run in scope.runs(&catalogue, &folder, stand_ins, &mut room)? {
                let name = run.program.on(&run.case);
                ensure!(
                    seen.insert(name.clone()),
                    scope.error(None, format!("{name} is planned twice"))
                );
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
        let sources = experiment
            .recorded
            .iter()
            .map(|file| file.described(&folder))
            .collect::<Result<_>>()?;
        let Experiment { name, limits, first, figures, tables, metrics, .. } = experiment;
        let presentation = Presentation { figures, tables, reference, metrics, sources };
        let programs = || runs.iter().map(|run| &run.program);
        presentation.check(document, programs)?;
        if let Some(first) = &first {
            first
                .check_keys(programs())
                .map_err(|cause| document.error(&[Step::Key("first")], cause))?;
        }
        Ok(Self {
            name,
            file,
            hash,
            synthetic: stand_ins.synthetic,
            folder,
            limits,
            first,
            presentation,
            recorded,
            runs,
            lacks,
        })
    }
}
