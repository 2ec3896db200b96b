//! A store's results as two polars frames, which everything in a report comes from: `runs`, with a
//! row for each repeat, and `summary`, with a row for each program and case.

mod aggregation;
mod bounds;
pub mod caveats;
mod pooling;
mod row;
mod runs;
mod summary;

pub use row::{Row, Source, Spread};

use super::frame::{Frame, Values};
use anyhow::Result;
use runs::Repeat;
use std::collections::HashSet;
use std::path::Path;
use subtraj_harness::attempts::Attempts;
use subtraj_harness::compare::Agreement;
use subtraj_harness::decide::{Verdict, decide};
use subtraj_harness::metric::{Declared, Metric};
use subtraj_harness::store::{Ledger, Snapshot, Store};
use subtraj_harness::today;

pub struct Experiment {
    pub snapshot: Snapshot,
    /// What a reader must know about its results.
    pub caveats: Vec<String>,
}

pub struct Results {
    pub store: Store,
    /// Of all the store's attempts, whether they count or not.
    pub keys: HashSet<String>,
    pub experiments: Vec<Experiment>,
    /// How many of the runs are stale.
    pub stale: usize,
    pub runs: Frame,
    pub agreement: Option<Agreement>,
    pub summary: Frame,
    /// The summary's rows.
    pub rows: Vec<Row>,
    metrics: Vec<Metric>,
}

/// The store's experiments as they are today, those with most runs first: in the paper's, those
/// are the main ones.
pub fn experiments(
    ledger: &Ledger,
    attempts: &Attempts,
    known: Vec<today::Experiment>,
) -> Result<Vec<today::Experiment>> {
    let mut all = today::of_store(ledger, attempts, known)?;
    all.sort_by_key(|experiment| std::cmp::Reverse(experiment.snapshot.runs.len()));
    Ok(all)
}

/// The built-in ones, and those that any of the experiments declares.
fn metrics(verdicts: &[Vec<Verdict>]) -> Vec<Metric> {
    let snapshots = verdicts.iter().filter_map(|own| Some(own.first()?.snapshot));
    let declared = Declared::from_iter(snapshots.flat_map(|own| own.presentation.metrics.clone()));
    Metric::BUILT_IN.into_iter().chain(Metric::all_of(&declared)).collect()
}

/// The frame of `runs.csv`, and that of the `published` one.
pub fn frames(
    store: &Store,
    verdicts: &[Vec<Verdict>],
    published: Option<&Path>,
) -> Result<(Frame, Option<Frame>)> {
    let all = Vec::from_iter(verdicts.iter().flatten().filter_map(Repeat::of));
    let runs = runs::frame(store, &all, &metrics(verdicts))?;
    let published = published
        .filter(|path| path.exists())
        .map(|path| Frame::read_like(path, &runs))
        .transpose()?;
    Ok((bounds::joined_in(runs, &all, published.as_ref())?, published))
}

impl Results {
    pub fn load(folder: &Path, published: Option<&Path>) -> Result<Self> {
        let ledger = Ledger::read_used(&Store::at(folder)?)?;
        let attempts = Attempts::of(&ledger);
        let today = experiments(&ledger, &attempts, Vec::new())?;
        let verdicts = Vec::from_iter(today.iter().map(|one| decide(&one.snapshot, &attempts)));
        let agreement =
            published.map(|path| Agreement::of(path, verdicts.iter().flatten(), &HashSet::new()));
        let agreement = agreement.transpose()?.flatten();
        let (runs, published) = frames(&ledger.store, &verdicts, published)?;
        let all = Vec::from_iter(verdicts.iter().flatten().filter_map(Repeat::of));
        let snapshots = Vec::from_iter(today.iter().map(|one| &one.snapshot));
        let metrics = metrics(&verdicts);
        let (summary, rows) =
            summary::of(&snapshots, &attempts, &all, &runs, published.as_ref(), &metrics)?;
        let stale = all.iter().filter(|run| run.attempt.is_some() && run.verdict.is_due()).count();
        let caveats =
            Vec::from_iter(today.iter().zip(&verdicts).map(|(one, own)| caveats::of(one, own)));
        let experiments = today.into_iter().zip(caveats);
        let experiments = experiments
            .map(|(one, caveats)| Experiment { snapshot: one.snapshot, caveats })
            .collect();
        let keys = ledger.attempts.into_iter().map(|attempt| attempt.key).collect();
        Ok(Self {
            store: ledger.store,
            keys,
            experiments,
            stale,
            runs,
            agreement,
            summary,
            rows,
            metrics,
        })
    }

    /// Every experiment's caveats, each with its name.
    pub fn warnings(&self) -> Vec<String> {
        let named = |one: &Experiment| {
            one.caveats
                .iter()
                .map(|caveat| format!("{}: {caveat}", one.snapshot.experiment))
                .collect::<Vec<_>>()
        };
        self.experiments.iter().flat_map(named).collect()
    }

    /// As in `summary.csv`.
    pub fn summary_for_export(&self) -> Result<Frame> {
        let names = ["experiment", "dataset", "program", "algorithm", "status", "objective"];
        let keys = self.metrics.iter().map(|metric| metric.key());
        let plain =
            names.into_iter().chain(runs::PARAMETERS).chain(keys).chain(["runs", "source", "note"]);
        let own = self.metrics[Metric::BUILT_IN.len()..].iter().copied();
        let ranged =
            [Metric::Score, Metric::Time, Metric::Wall, Metric::Memory].into_iter().chain(own);
        let ranges =
            ranged.flat_map(|metric| ["min", "max"].map(|end| format!("{}_{end}", metric.key())));
        let frame = self
            .summary
            .select(plain.map(str::to_owned).chain(ranges).chain(["finished_runs".to_owned()]))?;
        let frame = frame.with("note", Values::text(&self.rows, |row| row.notes().join(", ")))?;
        runs::with_parameters(
            frame,
            &Vec::from_iter(self.rows.iter().map(|row| &row.program)),
            &self.metrics,
        )
    }

    pub fn rows_where(&self, is_wanted: impl Fn(&Row) -> bool) -> Vec<&Row> {
        self.rows.iter().filter(|row| is_wanted(row)).collect()
    }

    pub fn rows_of(&self, experiment: &Experiment) -> Vec<&Row> {
        self.rows_where(|row| row.case.experiment == experiment.snapshot.experiment)
    }

    /// The summary's `columns` for these rows. The column `row` leads back to them.
    pub fn frame_of(&self, rows: &[&Row], columns: &[&str]) -> Result<Frame> {
        self.summary.select(columns.iter().chain(&["row"]))?.take(rows.iter().map(|row| row.index))
    }

    /// The rows that a frame's column `name` leads to.
    pub fn rows_in(&self, frame: &Frame, name: &str) -> Result<Vec<&Row>> {
        Ok(frame.indices(name)?.into_iter().map(|index| &self.rows[index]).collect())
    }

    /// Splits `rows` by the summary's columns `keys`, in order of first appearance.
    pub fn grouped<'a>(&self, rows: &[&'a Row], keys: &[&str]) -> Result<Vec<Vec<&'a Row>>> {
        let groups = self.frame_of(rows, keys)?.groups(keys)?;
        Ok(groups.iter().map(|group| group.iter().map(|&index| rows[index]).collect()).collect())
    }
}
