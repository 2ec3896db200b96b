//! A row of the summary frame, read once into a typed value. Nothing is written back from it.

use crate::counted;
use subtraj_harness::experiment::{Description, Recorded};
use subtraj_harness::metric::Metric;
use subtraj_harness::plan::{Case, Program};
use subtraj_harness::record::{Limits, Record, Status};
use subtraj_harness::store::DataUsed;

/// Whose figures a row holds.
#[derive(Clone, PartialEq)]
pub enum Source {
    Measured,
    /// From the published run, as the profile left it out.
    Committed,
    /// From a file of figures measured elsewhere.
    Recorded(Box<RecordedFigure>),
}

#[derive(Clone, PartialEq)]
pub struct RecordedFigure {
    pub figure: Recorded,
    pub file: Description,
}

impl RecordedFigure {
    /// The step to which its file rounds `metric`, or 0.
    pub fn rounding(&self, metric: Metric) -> f64 {
        match metric {
            Metric::Time => self.file.rounding.seconds,
            Metric::Memory => self.file.rounding.peak_mib,
            _ => 0.0,
        }
    }
}

/// A program on a case, with all seeds pooled.
#[derive(Clone)]
pub struct Subject {
    pub case: Case,
    pub program: Program,
    pub source: Source,
    pub is_evidence: bool,
    /// How many of its runs are left out, as they are of another build than the rest.
    pub of_other_builds: usize,
    /// Whether a run was stopped by a busy machine, or at a limit that has been raised since.
    pub was_stopped_early: bool,
    /// Whether `run` would make one of its runs again.
    pub is_stale: bool,
    /// Its first run that was made here.
    pub sample: Option<Sample>,
}

#[derive(Clone)]
pub struct Sample {
    /// See `Attempt::stem`.
    pub stem: String,
    pub data: DataUsed,
    pub record: Record,
}

impl Subject {
    pub(super) fn new(case: Case, program: Program, source: Source, is_evidence: bool) -> Self {
        Self {
            case,
            program,
            source,
            is_evidence,
            of_other_builds: 0,
            was_stopped_early: false,
            is_stale: false,
            sample: None,
        }
    }
}

/// A figure over repeats and seeds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spread {
    pub median: f64,
    pub low: f64,
    pub high: f64,
}

/// The figures that a row has, each with the key of its metric.
#[derive(Clone)]
pub struct Figures(pub Vec<(&'static str, Spread)>);

impl Figures {
    fn get(&self, metric: Metric) -> Option<Spread> {
        Some(self.0.iter().find(|own| own.0 == metric.key())?.1)
    }
}

pub struct Row {
    /// Its position in the summary frame.
    pub index: usize,
    pub subject: Subject,
    /// The worst of its runs.
    pub status: Status,
    pub runs: usize,
    pub finished: usize,
    /// Over the runs that finished.
    pub(super) finished_values: Figures,
    /// The same over all runs.
    pub(super) values: Figures,
    /// The same for each seed alone, if its data has several.
    pub(super) seeds: Vec<Figures>,
    pub trajectories: Option<f64>,
    pub vertices: Option<f64>,
    pub limits: Option<Limits>,
    /// Costs are comparable only between rows of one machine.
    pub machine: String,
    /// Why it is not of today's program and data, if it is not.
    pub staleness: String,
}

impl std::ops::Deref for Row {
    type Target = Subject;

    fn deref(&self) -> &Subject {
        &self.subject
    }
}

impl Row {
    /// The median, if all its runs finished.
    pub fn get(&self, metric: Metric) -> Option<f64> {
        Some(self.spread(metric)?.median)
    }

    pub fn spread(&self, metric: Metric) -> Option<Spread> {
        self.so_far(metric).filter(|_| self.status == Status::Ok)
    }

    /// Over the runs that finished. It is shown, but unless all did it takes no part in any ranking.
    pub fn of_finished(&self, metric: Metric) -> Option<Spread> {
        self.finished_values.get(metric)
    }

    pub fn is_partial(&self) -> bool {
        (1..self.runs).contains(&self.finished)
    }

    /// Of any run: for a cost, a lower bound if it was stopped.
    pub fn so_far(&self, metric: Metric) -> Option<Spread> {
        self.values.get(metric)
    }

    /// As `spread`, but over the repeats on each seed's data. Without seeds there is one.
    pub fn by_seed(&self, metric: Metric) -> Vec<Option<Spread>> {
        let of_seed = |values: &Figures| self.spread(metric).and(values.get(metric));
        if self.seeds.is_empty() {
            vec![self.spread(metric)]
        } else {
            self.seeds.iter().map(of_seed).collect()
        }
    }

    pub fn is_recorded(&self) -> bool {
        matches!(self.source, Source::Recorded(_))
    }

    pub fn is_measured(&self) -> bool {
        self.source == Source::Measured
    }

    /// Whether it has no cluster, in any of its runs. Such a result costs next to nothing, and never wins.
    pub fn is_empty(&self) -> bool {
        self.spread(Metric::Clusters).is_some_and(|clusters| clusters.low == 0.0)
    }

    /// What a reader should know about its figures.
    pub fn notes(&self) -> Vec<String> {
        let notes = [
            self.is_empty().then(|| "empty".to_owned()),
            (self.source == Source::Committed).then(|| "committed figure".to_owned()),
            self.is_partial().then(|| format!("{} of {} finished", self.finished, self.runs)),
            Some(self.staleness.clone()).filter(|note| !note.is_empty()),
            (self.of_other_builds > 0).then(|| {
                format!("{} of another build left out", counted(self.of_other_builds, "run"))
            }),
        ];
        notes.into_iter().flatten().collect()
    }
}
