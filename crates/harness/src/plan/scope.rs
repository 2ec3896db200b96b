//! The runs of one entry of `datasets`.

use super::case::{Case, FromMiddle};
use super::command::{METRICS, has_placeholder};
use super::expand;
use super::program::Program;
use super::run::{Data, Run, Synthetic};
use crate::data::{Catalogue, Published, Source, Variant};
use crate::digest;
use crate::experiment::value::{Axis, Short};
use crate::experiment::{DataEntry, Experiment, TaskKind};
use crate::task::Task;
use crate::yaml::{Document, Step};
use anyhow::{Result, ensure};
use std::path::Path;
use std::sync::Arc;
use subtraj_engine::Objective;

pub const MOST_RUNS: f64 = 200_000.0;

/// Which data sets take the place of which.
#[derive(Clone, Copy)]
pub struct StandIns<'a> {
    pub synthetic: Synthetic,
    /// Whether this experiment has had this data set. If so, nothing replaces it while it is away.
    pub has_had: &'a dyn Fn(&str, &str) -> bool,
}

/// One entry of `datasets`, whose values go before the experiment's.
pub struct Scope<'a> {
    pub document: &'a Document,
    pub experiment: &'a Experiment,
    pub entry: &'a DataEntry,
    pub index: usize,
    /// The folder that the experiment `needs`, by the name of its variable.
    pub given: &'a expand::Values,
}

/// An axis's values in their own order, each with how many places it lies above the median.
fn values<T: Copy + PartialOrd>(own: &Option<Axis<T>>, shared: &Option<Axis<T>>) -> Vec<(T, i32)> {
    let values = own.as_ref().or(shared.as_ref()).map_or(&[][..], |axis| &axis.0);
    let smaller = |value: T| values.iter().filter(|&&other| other < value).count() as i32;
    values.iter().map(|&value| (value, smaller(value) - (values.len() as i32 - 1) / 2)).collect()
}

type Cases = Vec<(Task, FromMiddle)>;

struct Set {
    name: String,
    variant: Variant,
    stands_in_for: Option<Published>,
}

impl Scope<'_> {
    pub fn error(
        &self,
        key: Option<&'static str>,
        cause: impl ToString,
    ) -> subtraj_formats::FileError {
        let steps: Vec<_> = [Step::Key("datasets"), Step::Item(self.index)]
            .into_iter()
            .chain(key.map(Step::Key))
            .collect();
        self.document.error(&steps, cause)
    }

    fn program_error(
        &self,
        index: Option<usize>,
        cause: impl ToString,
    ) -> subtraj_formats::FileError {
        let own = [Step::Key("datasets"), Step::Item(self.index)]
            .into_iter()
            .filter(|_| self.entry.programs.is_some());
        let steps: Vec<_> =
            own.chain([Step::Key("programs")]).chain(index.map(Step::Item)).collect();
        self.document.error(&steps, cause)
    }

    /// Refuses more than `room` runs, repeats included, before it makes any. It takes its
    /// own off `room`.
    pub fn runs(
        &self,
        catalogue: &Catalogue,
        folder: &Path,
        stand_ins: StandIns,
        room: &mut f64,
    ) -> Result<Vec<Run>> {
        let entry = self.entry;
        let experiment = self.experiment;
        let repeats = entry.repeats.or(experiment.repeats).map_or(1, |count| count.0);
        let is_evidence = entry.claims.or(experiment.claims).unwrap_or(true);
        let sets = self.sets(catalogue, folder, stand_ins)?;
        let copies = f64::from(repeats) * sets.len() as f64;
        let (programs, tasks, count) = self.programs_and_cases(*room / copies)?;
        *room -= copies * count;
        let mut runs = Vec::new();
        for Set { name, variant: Variant { source, generated }, stands_in_for } in sets {
            let recipe = generated.as_ref().map(|one| one.recipe);
            let description = digest::of_value(&(&entry.path, recipe));
            let data =
                Arc::new(Data { source, description, read: entry.read.clone(), stands_in_for });
            let axes = generated.as_ref().map(|one| one.axes.clone()).unwrap_or_default();
            for &(task, from_middle) in &tasks {
                let case = Case {
                    experiment: experiment.name.clone(),
                    dataset: generated.as_ref().map_or(name.clone(), |one| one.name(&name)),
                    task,
                    from_middle,
                    family: (!axes.is_empty()).then(|| name.clone()),
                    axes: axes.clone(),
                    seed: generated.as_ref().and_then(|one| one.seed),
                };
                for program in &programs {
                    program.check(task).map_err(|cause| self.program_error(None, cause))?;
                    let case = case.clone();
                    let program = program.clone();
                    let data = data.clone();
                    runs.push(Run { case, program, data, repeats, is_evidence });
                }
            }
        }
        Ok(runs)
    }

    fn sets(&self, catalogue: &Catalogue, folder: &Path, choice: StandIns) -> Result<Vec<Set>> {
        let names = &self.entry.name.0;
        let stand_ins = self.entry.otherwise.as_ref();
        ensure!(
            stand_ins.is_none_or(|axis| axis.0.len() == names.len()),
            self.error(Some("otherwise"), "expected one for each name")
        );
        let mut sets = Vec::new();
        for (index, name) in names.iter().enumerate() {
            let is_replaced = choice.synthetic == Synthetic::Authors
                && name.starts_with("synthetic-")
                && self.entry.path.is_none();
            let mut name = if is_replaced { format!("authors-{name}") } else { name.clone() };
            let mut variants = self.variants(&name, catalogue, folder)?;
            let mut stands_in_for = None;
            if let Some(stand_in) = stand_ins.map(|axis| &axis.0[index]) {
                let others = catalogue
                    .variants(stand_in)
                    .map_err(|cause| self.error(Some("otherwise"), cause))?;
                if variants[0].source.advice_if_missing().is_some()
                    && !(choice.has_had)(&self.experiment.name, &name)
                {
                    if let Source::Published(missing) = &variants[0].source {
                        stands_in_for = Some(missing.clone());
                    }
                    (name, variants) = (stand_in.clone(), others);
                }
            }
            let set =
                |variant| Set { name: name.clone(), variant, stands_in_for: stands_in_for.clone() };
            sets.extend(variants.into_iter().map(set));
        }
        Ok(sets)
    }

    fn variants(&self, name: &str, catalogue: &Catalogue, folder: &Path) -> Result<Vec<Variant>> {
        Ok(match (&self.entry.path, &self.entry.generate) {
            (None, None) => catalogue.variants(name).map_err(|cause| self.error(None, cause))?,
            _ if self.entry.name.0.len() > 1 => {
                Err(self.error(Some("name"), "expected one name for one file"))?
            }
            (Some(path), None) => vec![Variant::plain(Source::Own(folder.join(path)))],
            (None, Some(recipe)) => Variant::all_of(recipe, name, None)
                .map_err(|cause| self.error(Some("generate"), cause))?,
            (Some(_), Some(_)) => Err(self.error(None, "expected path or generate, not both"))?,
        })
    }

    /// Refuses more than `room` runs on a data set. Also returns how many they count for.
    fn programs_and_cases(&self, room: f64) -> Result<(Vec<Program>, Cases, f64)> {
        let own = self.entry;
        let shared = self.experiment;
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
        let sizes = values(&own.size, &shared.size);
        let lengths = values(&own.length, &shared.length);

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
        let weight = |Short(entry): &Short<_>| expand::count(entry) * expand::bulk(entry);
        let runs = cases * entries.iter().map(weight).sum::<f64>();
        let too_many = format!(
            "the experiment has more than the limit of {MOST_RUNS} runs, where a run counts once for each {} bytes of its command",
            expand::BYTES_OF_A_RUN
        );
        ensure!(runs <= room, self.error(None, too_many));

        let mut programs = Vec::new();
        for (index, Short(entry)) in entries.iter().enumerate() {
            programs.extend(
                expand::programs(entry, shared.task.0, self.given)
                    .map_err(|cause| self.program_error(Some(index), cause))?,
            );
        }
        for program in &mut programs {
            if program.texts().any(|text| has_placeholder(text, METRICS)) {
                program.setup.metrics = shared.metrics.clone();
            }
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
        Ok((programs, cases, runs))
    }
}

fn or_default<T>(values: impl ExactSizeIterator<Item = T>, default: T) -> Vec<T> {
    if values.len() == 0 { vec![default] } else { values.collect() }
}
