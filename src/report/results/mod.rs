//! A store's results as two polars frames, which everything in a report comes from: `runs`, with a
//! row for each repeat, and `summary`, with a row for each program and case.

mod bounds;
mod caveats;
mod row;
mod runs;
mod summary;

pub use row::{Row, Source, Spread};

use super::frame::Frame;
use crate::harness::current;
use crate::harness::store::{Manifest, Store};
use anyhow::Result;
use std::path::Path;

pub struct Experiment {
    pub manifest: Manifest,
    /// What a reader must know about its results.
    pub caveats: Vec<String>,
}

pub struct Results {
    pub store: Store,
    pub experiments: Vec<Experiment>,
    pub runs: Frame,
    /// The runs of `published/runs.csv`, if there is one.
    pub published: Option<Frame>,
    pub summary: Frame,
    /// The summary's rows.
    pub rows: Vec<Row>,
}

impl Results {
    pub fn load(folder: &Path) -> Result<Self> {
        Self::with_published(folder, Some(&folder.join(super::PUBLISHED).join("runs.csv")))
    }

    pub fn with_published(folder: &Path, published: Option<&Path>) -> Result<Self> {
        let store = Store::at(folder)?;
        let mut current = current::load(&store)?;
        // Experiments with most runs first: in the paper's, those are the main ones.
        current.sort_by_key(|experiment| std::cmp::Reverse(experiment.manifest.runs.len()));
        let all = runs::load(&store, &current)?;
        let runs = runs::frame(&store, &all)?;
        let published = published
            .filter(|path| path.exists())
            .map(|path| Frame::read_like(path, &runs))
            .transpose()?;
        let runs = bounds::joined_in(runs, &all, published.as_ref())?;
        let (summary, rows) = summary::of(&current, &all, &runs, published.as_ref())?;
        let caveats = |experiment: &current::Current| {
            let own = all.iter().filter(|run| std::ptr::eq(run.experiment, experiment));
            caveats::of(experiment, &own.collect::<Vec<_>>())
        };
        let caveats: Vec<_> = current.iter().map(caveats).collect();
        let experiments = current.into_iter().zip(caveats);
        let experiments = experiments
            .map(|(one, caveats)| Experiment { manifest: one.manifest, caveats })
            .collect();
        Ok(Self { store, experiments, runs, published, summary, rows })
    }

    /// Every experiment's caveats, each with its name.
    pub fn warnings(&self) -> Vec<String> {
        let named = |one: &Experiment| {
            one.caveats
                .iter()
                .map(|caveat| format!("{}: {caveat}", one.manifest.experiment))
                .collect::<Vec<_>>()
        };
        self.experiments.iter().flat_map(named).collect()
    }

    pub fn summary_for_export(&self) -> Result<Frame> {
        self.summary.select(summary::columns())
    }

    pub fn rows_where(&self, is_wanted: impl Fn(&Row) -> bool) -> Vec<&Row> {
        self.rows.iter().filter(|row| is_wanted(row)).collect()
    }

    pub fn rows_of(&self, experiment: &Experiment) -> Vec<&Row> {
        self.rows_where(|row| row.case.experiment == experiment.manifest.experiment)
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
