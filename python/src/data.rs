//! Trajectories, from a path or from a frame whose columns the package hands over in batches.

use crate::keywords::{Keywords, as_keyword};
use crate::{arrow, work};
use pyo3::prelude::*;
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use subtraj_engine::Monitor;
use subtraj_engine::message::Message;
use subtraj_formats::{Cells, Chosen, Frame, Input, Problem, ReadOptions, Visit};

/// The rows that are fetched at a time.
const BATCH: usize = 1 << 17;

/// The attributes of the package's `Frame`.
#[derive(FromPyObject)]
struct Described {
    name: String,
    names: Vec<String>,
    width: usize,
    rows: usize,
    geometry: Option<usize>,
    geo: Option<String>,
    cells: Py<PyAny>,
}

impl Described {
    fn fetch(&self, column: usize, rows: &Range<usize>) -> Result<Cells, Problem> {
        let fetched = Python::try_attach(|py| {
            let table = self.cells.bind(py).call1((column, rows.start, rows.end));
            table
                .map_err(Into::into)
                .and_then(|table| arrow::cells_of(&table))
                .map_err(|error| error.to_string())
        });
        let label = self.names.get(column).map_or(column.to_string(), |name| format!("{name:?}"));
        let fetched = fetched.unwrap_or(Err("Python is ending".to_owned()));
        fetched.map_err(|cause| Problem::new(format!("cannot take column {label}: {cause}")))
    }

    fn read(self, options: &ReadOptions, monitor: &Monitor) -> anyhow::Result<(Input, Chosen)> {
        let scan = |columns: &[usize], rows: usize, visit: &mut Visit| {
            (0..rows).step_by(BATCH).try_for_each(|start| {
                let own = start..rows.min(start + BATCH);
                visit(
                    columns
                        .iter()
                        .map(|&column| self.fetch(column, &own))
                        .collect::<Result<_, _>>()?,
                )
            })
        };
        let frame = Frame {
            name: &self.name,
            names: self.names.clone(),
            width: self.width,
            rows: self.rows,
            geometry: self.geometry,
            geo: self.geo.clone(),
            scan: &scan,
        };
        Ok(frame.read(options, monitor)?)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Loaded {
    pub input: Input,
    /// A result has no use for these two, so its pickle leaves them out.
    #[serde(skip)]
    pub options: ReadOptions,
    #[serde(skip)]
    pub chosen: Chosen,
    /// Unless it is a frame, which has so many rows.
    pub path: Option<PathBuf>,
    pub rows: Option<usize>,
}

/// Trajectories that have been read.
#[pyclass(frozen, module = "subtraj._core")]
pub struct Data(pub Arc<Loaded>);

#[pymethods]
impl Data {
    #[staticmethod]
    fn of_path(path: PathBuf, keywords: Keywords, show: &Bound<PyAny>) -> PyResult<Self> {
        let options = keywords.reading()?;
        work::watched(show, move |monitor| {
            let input = subtraj_formats::read(&path, &options, monitor)?;
            Ok(Self(Arc::new(Loaded {
                input,
                options,
                chosen: Chosen::default(),
                path: Some(path),
                rows: None,
            })))
        })
    }

    #[staticmethod]
    fn of_frame(frame: Described, keywords: Keywords, show: &Bound<PyAny>) -> PyResult<Self> {
        let options = keywords.reading()?;
        let rows = Some(frame.rows);
        work::watched(show, move |monitor| {
            let (input, chosen) = frame.read(&options, monitor)?;
            Ok(Self(Arc::new(Loaded { input, options, chosen, path: None, rows })))
        })
    }

    #[getter]
    fn notes(&self) -> Vec<String> {
        Message::all_spelt(&self.0.input.messages().said, as_keyword)
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        Message::all_spelt(&self.0.input.messages().warnings, as_keyword)
    }

    #[getter]
    fn is_geographic(&self) -> bool {
        self.0.input.is_geographic()
    }

    #[getter]
    fn has_zone(&self) -> bool {
        self.0.input.dates_have_zone() == Some(true)
    }

    #[getter]
    fn id_column(&self) -> Option<usize> {
        self.0.chosen.id
    }

    #[getter]
    fn time_column(&self) -> Option<usize> {
        self.0.chosen.time
    }
}
