//! A store's current runs, and their summary over repeats.

use super::frame;
use crate::harness::experiment::{Method, Metric, Overlap, Recorded};
use crate::harness::plan::{Builtin, Case, Program, Runner, Task};
use crate::harness::record::{Record, Status};
use crate::harness::store::{Manifest, Store};
use anyhow::Result;
use clap::ValueEnum;

pub struct Results {
    pub store: Store,
    pub manifests: Vec<Manifest>,
    pub entries: Vec<Entry>,
    /// Planned runs without a record.
    pub not_run: usize,
}

/// A program on a case, with the repeats that have a record: at least one.
pub struct Entry {
    pub case: Case,
    pub program: Program,
    pub repeats: Vec<Repeat>,
}

pub struct Repeat {
    pub index: usize,
    pub key: String,
    pub record: Record,
}

/// A program on a case: the medians of its repeats, or a recorded figure.
pub struct Row<'a> {
    pub case: &'a Case,
    pub program: Program,
    /// The first failure, if a repeat failed.
    pub status: Status,
    /// By metric.
    values: Vec<Option<f64>>,
    /// `None` if recorded.
    pub first: Option<&'a Repeat>,
}

impl Row<'_> {
    /// Of a finished run.
    pub fn get(&self, metric: Metric) -> Option<f64> {
        self.so_far(metric).filter(|_| self.status == Status::Ok)
    }

    /// Of any run: for a cost, a lower bound if it was stopped.
    pub fn so_far(&self, metric: Metric) -> Option<f64> {
        self.values[metric as usize]
    }

    pub fn is_recorded(&self) -> bool {
        self.first.is_none()
    }

    /// Whether it was run here with one thread, with or without shortcuts.
    pub fn is(&self, method: Method, exhaustive: bool) -> bool {
        matches!(self.program.runner, Runner::Builtin(b) if b.method == method && b.exhaustive == exhaustive && b.threads == 1)
    }
}

impl Results {
    pub fn load(store: &Store) -> Result<Self> {
        let (mut entries, mut not_run) = (Vec::new(), 0);
        let mut manifests = store.manifests()?;
        // Experiments with most runs first: in the paper's, those are the main ones.
        manifests.sort_by_key(|manifest| std::cmp::Reverse(manifest.runs.len()));
        for listed in manifests.iter().flat_map(|manifest| &manifest.runs) {
            let mut repeats = Vec::new();
            for (index, key) in listed.keys.iter().enumerate() {
                repeats.extend(store.record(key)?.map(|record| Repeat {
                    index,
                    key: key.clone(),
                    record,
                }));
            }
            not_run += listed.keys.len() - repeats.len();
            if !repeats.is_empty() {
                entries.push(Entry {
                    case: listed.case.clone(),
                    program: listed.program.clone(),
                    repeats,
                });
            }
        }
        Ok(Self { store: store.clone(), manifests, entries, not_run })
    }

    /// Each case's rows stand together, the recorded ones last.
    pub fn summary(&self) -> Result<Vec<Row<'_>>> {
        let measured = self.entries.iter().zip(frame::medians(self)?).map(|(entry, values)| {
            let status = entry
                .repeats
                .iter()
                .map(|repeat| repeat.record.status)
                .find(|&status| status != Status::Ok);
            Row {
                case: &entry.case,
                program: entry.program.clone(),
                status: status.unwrap_or(Status::Ok),
                values,
                first: entry.repeats.first(),
            }
        });
        let mut rows = Vec::new();
        for of_case in super::grouped(measured, |row| row.case.to_string()) {
            let case = of_case[0].case;
            let manifest =
                self.manifests.iter().filter(|manifest| manifest.experiment == case.experiment);
            let recorded = manifest
                .flat_map(|manifest| &manifest.recorded)
                .filter(|recorded| is_of_case(recorded, case));
            rows.extend(
                of_case.into_iter().chain(recorded.map(|recorded| recorded_row(recorded, case))),
            );
        }
        Ok(rows)
    }
}

fn is_of_case(recorded: &Recorded, case: &Case) -> bool {
    recorded.dataset == case.dataset
        && match case.task {
            Task::Cluster { objective, c1, c2, c3 } => {
                (recorded.objective, 1.0, recorded.c2, recorded.c3)
                    == (Some(objective), c1, Some(c2), c3)
            }
            Task::Longest { delta, size } => {
                (recorded.delta, recorded.size) == (Some(delta), Some(size))
            }
            Task::Largest { .. } => false,
        }
}

fn recorded_row<'a>(recorded: &Recorded, case: &'a Case) -> Row<'a> {
    let builtin = Builtin {
        method: recorded.algorithm,
        parameter: recorded.parameter,
        exhaustive: false,
        threads: 1,
    };
    let program = Program {
        label: builtin.label(None, Some(&recorded.label)),
        runner: Runner::Recorded(builtin),
        overlap: Overlap::Allowed,
    };
    let value = |metric: &Metric| match metric {
        Metric::Time => recorded.seconds,
        Metric::Memory => recorded.peak_mib,
        Metric::Score => recorded.score,
        Metric::Clusters => recorded.clusters,
        _ => None,
    };
    Row {
        case,
        program,
        status: recorded.status,
        values: Metric::value_variants().iter().map(value).collect(),
        first: None,
    }
}
