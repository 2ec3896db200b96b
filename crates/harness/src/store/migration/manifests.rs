//! Reads stores of versions 1 and 2. Those had one record for each key, and for each experiment a
//! manifest that listed its keys. Only the manifests tell what a record is an attempt at.

use crate::digest;
use crate::experiment::value::{Memory, Time};
use crate::experiment::{LimitsEntry, Presentation, Recorded};
use crate::identity::{Build, name_of};
use crate::plan::{Case, Program, Synthetic};
use crate::record::{Limits, Record, Status};
use crate::selection::Omission;
use crate::store::{Attempt, Subject, Write};
use crate::store::{DataUsed, Listed, Origin, Request, Snapshot};
use serde::Deserialize;
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};

/// Version 1 did not store which runs are evidence for verdicts. It took the experiments of these names.
const JUDGED_IN_VERSION_1: [&str; 4] = ["single-cluster", "kmeans", "kcentre", "scaling"];

/// By key.
pub type Records = BTreeMap<String, Attempt>;

#[derive(Deserialize)]
#[serde(try_from = "Value")]
pub struct OldRecord(Record);

#[derive(Deserialize)]
pub struct Manifest {
    experiment: String,
    origin: Option<OldOrigin>,
    presentation: Presentation,
    recorded: Vec<Recorded>,
    datasets: BTreeMap<String, DataUsed>,
    #[serde(default)]
    builds: BTreeMap<String, OldBuild>,
    runs: Vec<OldRun>,
}

#[derive(Deserialize)]
struct OldOrigin {
    /// From the results folder `home`.
    file: PathBuf,
    home: PathBuf,
    hash: String,
    synthetic: Synthetic,
}

#[derive(Deserialize)]
struct OldBuild {
    executable: PathBuf,
    folder: PathBuf,
    files: Vec<OldFile>,
    own_files: Vec<PathBuf>,
}

#[derive(Deserialize)]
struct OldFile {
    path: PathBuf,
    hash: String,
}

/// Version 1 has only the first three.
#[derive(Deserialize)]
struct OldRun {
    case: Case,
    program: Program,
    keys: Vec<String>,
    repeats: Option<u32>,
    is_evidence: Option<bool>,
    omission: Option<Omission>,
    limits: Option<Limits>,
    imposed: Option<LimitsEntry>,
    build: Option<String>,
}

impl TryFrom<Value> for OldRecord {
    type Error = serde_json::Error;

    fn try_from(mut record: Value) -> serde_json::Result<Self> {
        if let Some(findings) = record.get_mut("findings").and_then(Value::as_object_mut) {
            let metrics = findings.get_mut("metrics").and_then(Value::as_object_mut);
            // Version 1 held the sum of distances under the name `score`, and version 2 no score.
            let sum = metrics.and_then(|metrics| metrics.insert("score".to_owned(), 0.into()));
            findings.extend(sum.map(|sum| ("distance_sum".to_owned(), sum)));
        }
        serde_json::from_value(record).map(Self)
    }
}

impl OldRecord {
    pub fn into_attempt(self, key: String) -> Attempt {
        let id = format!("{key}-{}", &digest::of_value(&self.0)[..12]);
        let record = self.0;
        let finished = chrono::DateTime::parse_from_rfc3339(&record.provenance.finished);
        let asked = finished.map_or(0, |time| time.timestamp_micros() as u64);
        Attempt { id, key, asked, subject: None, record, is_unmigrated: true }
    }
}

impl Manifest {
    /// Also gives their subjects to the `records` of its runs, those of earlier builds included.
    pub fn into_snapshot(self, records: &mut Records) -> Snapshot {
        let origin = self.origin.map(|OldOrigin { file, home, hash, synthetic }| Origin {
            file: without_dots(&home.join(&file)),
            from_results: file,
            hash,
            synthetic,
        });
        let folder = origin.as_ref().and_then(|origin| origin.file.parent()).map(Path::to_owned);
        let mut snapshot = Snapshot {
            experiment: self.experiment,
            taken: 1,
            origin,
            subtraj: None,
            setting: None,
            folders: folder.into_iter().collect(),
            displaced: BTreeSet::new(),
            presentation: self.presentation,
            recorded: self.recorded,
            datasets: Vec::new(),
            builds: BTreeMap::new(),
            outdated: BTreeMap::new(),
            outdated_before: None,
            of_other_system: BTreeSet::new(),
            runs: Vec::new(),
        };
        let mut builds = BTreeMap::<_, BTreeSet<String>>::new();
        for made in records.values().map(|attempt| &attempt.record.provenance) {
            let alike = builds.entry((made.arguments.clone(), made.data_hash.clone()));
            alike.or_default().insert(made.build.clone());
        }
        for old in self.runs {
            let seed = old.case.seed.map_or(String::new(), |seed| format!("-seed-{seed}"));
            let data = self.datasets.get(&format!("{}{seed}", old.case.dataset));
            let own: Vec<&Attempt> = old.keys.iter().filter_map(|key| records.get(key)).collect();
            snapshot.taken = own.iter().map(|attempt| attempt.asked).fold(snapshot.taken, u64::max);
            let data = data_of(data.cloned().unwrap_or_default(), &own);
            let mut run = old.listed(&data, &own);
            run.data =
                snapshot.datasets.iter().position(|known| *known == data).unwrap_or_else(|| {
                    snapshot.datasets.push(data.clone());
                    snapshot.datasets.len() - 1
                });
            let build = |hash: &String| match self.builds.get(hash) {
                Some(known) => known.converted(hash, &run.program),
                None => (Build { hash: hash.clone(), ..Build::default() }, BTreeMap::new()),
            };
            snapshot.builds.extend(run.builds.iter().map(|hash| (hash.clone(), build(hash).0)));
            if let Some(known) = run.builds.first().and_then(|hash| self.builds.get(hash)) {
                let is_ours = run.program.builtin().is_some();
                snapshot.subtraj = snapshot.subtraj.or(is_ours.then(|| known.executable.clone()));
            }

            let arguments = run.program.arguments(run.case.task, &data.read);
            let alike = builds.get(&(arguments, data.hash.clone().unwrap_or_default()));
            let earlier =
                alike.into_iter().flatten().flat_map(|build| old.keys_under(build, &data));
            for (repeat, key) in (0..).zip(old.keys.clone()).chain(earlier) {
                let Some(attempt) = records.get_mut(&key) else { continue };
                let (build, wrote) = build(&attempt.record.provenance.build);
                attempt.subject.get_or_insert(Subject {
                    build,
                    wrote,
                    ..snapshot.subject(&run, repeat)
                });
            }
            snapshot.runs.push(run);
        }
        snapshot
    }
}

/// A manifest had one entry for each name, so the records tell better which data a run had.
fn data_of(mut data: DataUsed, own: &[&Attempt]) -> DataUsed {
    let record = own.first().map(|attempt| &attempt.record);
    if data.path.is_none() {
        data.hash = None;
        data.absence = Some(record.map(|record| record.detail.clone()).unwrap_or_default());
    } else if let Some(made) = record.filter(|record| record.status != Status::NoData) {
        let hash = Some(made.provenance.data_hash.clone());
        data.path = data.path.filter(|_| data.hash == hash);
        data.hash = hash;
    }
    data
}

impl OldRun {
    fn listed(&self, data: &DataUsed, own: &[&Attempt]) -> Listed {
        let made = || own.iter().map(|attempt| &attempt.record.provenance);
        let had =
            made().map(|made| made.limits).reduce(Limits::max).filter(|_| self.limits.is_none());
        let limits = self.limits.or(had).unwrap_or(LimitsEntry::default().or_default());
        let as_entry = |had: Limits| LimitsEntry {
            time: Some(Time(had.seconds)),
            memory: Some(Memory(had.bytes)),
        };
        let build = self.build.clone().or(made().next().map(|made| made.build.clone()));
        let wanted = self.repeats.unwrap_or(self.keys.len() as u32);
        let by_name = JUDGED_IN_VERSION_1.contains(&&*self.case.experiment)
            && self.case.dataset != "generated-junction";
        Listed {
            case: self.case.clone(),
            program: self.program.clone(),
            call: self.program.call(self.case.task, &data.read, limits),
            data: 0,
            repeats: wanted.max(self.keys.len() as u32),
            wanted,
            is_evidence: self.is_evidence.unwrap_or(by_name),
            omission: self.omission,
            limits,
            request: Request {
                at: own.iter().map(|attempt| attempt.asked).max().unwrap_or(0),
                imposed: had.map(as_entry).or(self.imposed).unwrap_or_default(),
                keep: made().map(|made| made.build.clone()).find(|own| Some(own) != build.as_ref()),
                redo: None,
            },
            builds: Vec::from_iter(build),
            before: None,
        }
    }

    /// The key that version 2 gave each repeat, under the build with this hash.
    fn keys_under(&self, build: &str, data: &DataUsed) -> Vec<(u32, String)> {
        let program = &self.program;
        let task = self.case.task;
        let setup =
            program.builtin().is_none().then_some((task, &program.setup.env, program.setup.warmup));
        let arguments = program.arguments(task, &data.read);
        let job =
            digest::of_value(&(arguments, setup, &data.hash, &data.read, build, program.overlap));
        (0..self.keys.len() as u32)
            .map(|repeat| (repeat, digest::of_value(&(&job, repeat))))
            .collect()
    }
}

impl OldBuild {
    /// With the files that the program was known to write itself.
    fn converted(&self, hash: &str, program: &Program) -> (Build, BTreeMap<String, Write>) {
        let depth = program.setup.cwd.iter().flat_map(|cwd| Path::new(cwd).components());
        let depth = depth.filter(|part| *part != Component::CurDir).count();
        let folder = self.folder.ancestors().nth(depth).unwrap_or(&self.folder);
        let code = self.files.iter().map(|file| (name_of(&file.path, folder), file.hash.clone()));
        let wrote = self.own_files.iter().map(|path| (name_of(path, folder), Write::Created));
        (Build { hash: hash.to_owned(), code: code.collect(), ..Build::default() }, wrote.collect())
    }
}

/// Without looking at the disk, where the path may no longer be.
fn without_dots(path: &Path) -> PathBuf {
    path.components().fold(PathBuf::new(), |whole, part| match part {
        Component::ParentDir => whole.parent().map_or(whole.clone(), Path::to_owned),
        _ => whole.join(part),
    })
}
