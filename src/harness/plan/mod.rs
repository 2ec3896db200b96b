//! Turns an experiment file into its runs, or refuses it before anything runs.

mod case;
mod program;

pub use case::{Case, FromMiddle, Task};
pub use program::{Builtin, Program, Runner};

use super::data::{Catalogue, Source};
use super::experiment::value::{Axis, Short};
use super::experiment::{DataEntry, Experiment, LimitsEntry, Presentation, Recorded, TaskKind};
use super::filter::Filter;
use super::yaml::{Document, Step};
use crate::{Objective, ReadOptions};
use anyhow::{Context, Result, ensure};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const MOST_RUNS: f64 = 200_000.0;
const MOST_CHARTS: f64 = 1000.0;
/// Files beside the experiments that are not experiments.
const OTHER_FILES: [&str; 3] =
    [super::data::CATALOGUE_FILE, super::profile::PROFILES_FILE, "thresholds.yaml"];

pub struct Plan {
    pub name: String,
    /// Paths in the file are relative to this, and commands run in it.
    pub folder: PathBuf,
    pub limits: LimitsEntry,
    pub first: Option<Filter>,
    pub presentation: Presentation,
    pub recorded: Vec<Recorded>,
    pub repeats: u32,
    /// Each is run `repeats` times.
    pub runs: Vec<Run>,
}

pub struct Run {
    pub case: Case,
    pub program: Program,
    pub data: Arc<Data>,
}

pub struct Data {
    pub source: Source,
    pub read: ReadOptions,
}

impl Data {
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
#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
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
        let mut files =
            crate::format::files_of(path).with_context(|| path.display().to_string())?;
        if path.is_dir() {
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
    pub(super) fn new(document: &Document, synthetic: Synthetic) -> Result<Self> {
        let experiment: Experiment = document.parse()?;
        let folder =
            std::path::absolute(&document.path)?.parent().unwrap_or(Path::new("/")).to_owned();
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

        let repeats = experiment.repeats.map_or(1, |count| count.0);
        let (mut runs, mut seen) = (Vec::new(), BTreeSet::new());
        for (index, Short(entry)) in experiment.datasets.iter().enumerate() {
            let scope = Scope { document, experiment: &experiment, entry, index };
            let room = MOST_RUNS / f64::from(repeats) - runs.len() as f64;
            let (programs, cases) = scope.programs_and_cases(room)?;
            for name in &entry.name.0 {
                let is_replaced = synthetic == Synthetic::Authors
                    && name.starts_with("synthetic-")
                    && entry.path.is_none();
                let name = if is_replaced { format!("authors-{name}") } else { name.clone() };
                let data = Arc::new(Data {
                    source: scope.source(&name, &catalogue, &folder)?,
                    read: entry.read.clone(),
                });
                for (&(task, from_middle), program) in
                    cases.iter().flat_map(|case| programs.iter().map(move |p| (case, p)))
                {
                    program.check(task).map_err(|cause| scope.program_error(None, cause))?;
                    let case = Case {
                        experiment: experiment.name.clone(),
                        dataset: name.clone(),
                        task,
                        from_middle,
                    };
                    let identity = program.on(&case);
                    ensure!(
                        seen.insert(identity.clone()),
                        scope.error(None, format!("{identity} is planned twice"))
                    );
                    runs.push(Run { case, program: program.clone(), data: data.clone() });
                }
            }
        }
        let mut recorded = Vec::new();
        for file in &experiment.recorded {
            recorded.extend(file.read(&folder)?);
        }
        let Experiment { name, limits, first, figures, tables, .. } = experiment;
        Ok(Self {
            name,
            folder,
            limits,
            first,
            presentation: Presentation { figures, tables },
            recorded,
            repeats,
            runs,
        })
    }
}

/// One entry of `datasets`, whose values go before the experiment's.
struct Scope<'a> {
    document: &'a Document,
    experiment: &'a Experiment,
    entry: &'a DataEntry,
    index: usize,
}

/// An axis's values, each with its distance from the middle one.
fn values<T: Copy>(own: &Option<Axis<T>>, shared: &Option<Axis<T>>) -> Vec<(T, i32)> {
    let values = own.as_ref().or(shared.as_ref()).map_or(&[][..], |axis| &axis.0);
    values.iter().copied().zip(-((values.len() as i32 - 1) / 2)..).collect()
}

type Cases = Vec<(Task, FromMiddle)>;

impl Scope<'_> {
    fn error(&self, key: Option<&'static str>, cause: impl ToString) -> crate::FileError {
        let steps: Vec<_> = [Step::Key("datasets"), Step::Item(self.index)]
            .into_iter()
            .chain(key.map(Step::Key))
            .collect();
        self.document.error(&steps, cause)
    }

    fn program_error(&self, index: Option<usize>, cause: impl ToString) -> crate::FileError {
        let own = [Step::Key("datasets"), Step::Item(self.index)]
            .into_iter()
            .filter(|_| self.entry.programs.is_some());
        let steps: Vec<_> =
            own.chain([Step::Key("programs")]).chain(index.map(Step::Item)).collect();
        self.document.error(&steps, cause)
    }

    fn source(&self, name: &str, catalogue: &Catalogue, folder: &Path) -> Result<Source> {
        Ok(match (&self.entry.path, self.entry.generate) {
            (None, None) => catalogue.source(name).map_err(|cause| self.error(None, cause))?,
            _ if self.entry.name.0.len() > 1 => {
                Err(self.error(Some("name"), "expected one name for one file"))?
            }
            (Some(path), None) => Source::Own(folder.join(path)),
            (None, Some(recipe)) => {
                recipe.check().map_err(|cause| self.error(Some("generate"), cause))?;
                Source::Generated { recipe, path: None }
            }
            (Some(_), Some(_)) => Err(self.error(None, "expected path or generate, not both"))?,
        })
    }

    /// Refuses more than `room` runs before it makes any.
    fn programs_and_cases(&self, room: f64) -> Result<(Vec<Program>, Cases)> {
        let (own, shared) = (self.entry, self.experiment);
        let entries = own
            .programs
            .as_ref()
            .or(shared.programs.as_ref())
            .filter(|entries| !entries.is_empty());
        let entries = entries
            .ok_or_else(|| self.program_error(None, "expected at least one entry in `programs`"))?;
        let objectives = values(&own.objective, &shared.objective);
        let [c1, c2, c3, deltas] = [
            (&own.c1, &shared.c1),
            (&own.c2, &shared.c2),
            (&own.c3, &shared.c3),
            (&own.delta, &shared.delta),
        ]
        .map(|(own, shared)| values(own, shared));
        let (sizes, lengths) =
            (values(&own.size, &shared.size), values(&own.length, &shared.length));

        let of_cluster =
            [("objective", objectives.len()), ("c1", c1.len()), ("c2", c2.len()), ("c3", c3.len())];
        let of_find = [("delta", deltas.len()), ("size", sizes.len()), ("length", lengths.len())];
        let (foreign, missing) = match shared.task.0 {
            TaskKind::Cluster => (&of_find[..], c2.is_empty().then_some("task cluster needs `c2`")),
            TaskKind::Find if deltas.is_empty() => {
                (&of_cluster[..], Some("task find needs `delta`"))
            }
            TaskKind::Find => (
                &of_cluster[..],
                (sizes.is_empty() == lengths.is_empty())
                    .then_some("task find needs either `size` or `length`"),
            ),
        };
        if let Some(&(key, _)) = foreign.iter().find(|axis| axis.1 > 0) {
            Err(self.document.error(
                &[Step::Key(key)],
                format!("`{key}` belongs to the other task, or to a program"),
            ))?;
        } else if let Some(missing) = missing {
            Err(self.document.error(
                &[Step::Key("task")],
                format!("{missing}, for the experiment or for {:?}", own.name.0[0]),
            ))?;
        }
        let cases: f64 =
            of_cluster.iter().chain(&of_find).map(|axis| axis.1.max(1) as f64).product();
        let runs = cases
            * own.name.0.len() as f64
            * entries.iter().map(|entry| program::count(&entry.0)).sum::<f64>();
        ensure!(
            runs <= room,
            self.error(None, format!("the experiment has more than the limit of {MOST_RUNS} runs"))
        );

        let mut programs = Vec::new();
        for (index, Short(entry)) in entries.iter().enumerate() {
            programs.extend(
                program::expand(entry, shared.task.0)
                    .map_err(|cause| self.program_error(Some(index), cause))?,
            );
        }
        let mut cases = Vec::new();
        for &(delta, from_middle) in &deltas {
            let (delta, at) = (delta.0, FromMiddle { delta: from_middle, ..FromMiddle::default() });
            cases.extend(sizes.iter().map(|&(count, size)| {
                (Task::Longest { delta, size: count.0 }, FromMiddle { size, ..at })
            }));
            cases.extend(
                lengths.iter().map(|&(length, _)| (Task::Largest { delta, length: length.0 }, at)),
            );
        }
        for objective in or_default(objectives.iter().map(|value| value.0.0), Objective::Means) {
            for c1 in or_default(c1.iter().map(|value| value.0.0), 1.0) {
                for c3 in or_default(c3.iter().map(|value| Some(value.0.0)), None) {
                    let at = |c2| FromMiddle { c2, ..FromMiddle::default() };
                    cases.extend(c2.iter().map(|&(c2, place)| {
                        (Task::Cluster { objective, c1, c2: c2.0, c3 }, at(place))
                    }));
                }
            }
        }
        Ok((programs, cases))
    }
}

fn or_default<T>(values: impl ExactSizeIterator<Item = T>, default: T) -> Vec<T> {
    if values.len() == 0 { vec![default] } else { values.collect() }
}
