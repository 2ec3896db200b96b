//! Trajectories, from a path or from a frame whose columns the package hands over in batches.

use crate::keywords::{Keywords, as_keyword};
use crate::work;
use numpy::{Element, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use subtraj_engine::message::Message;
use subtraj_engine::{Monitor, Point};
use subtraj_formats::{Chosen, Column, Epoch, Frame, Input, ReadOptions};

/// Some rows of one column. They can be taken once.
#[pyclass(module = "subtraj._core")]
pub struct Cells(Option<Column>);

/// Arrays may be strided, but not out of line.
fn copied<T: Element + Copy>(array: PyReadonlyArray1<T>) -> Vec<T> {
    array.as_array().to_vec()
}

#[pymethods]
impl Cells {
    #[staticmethod]
    fn floats(values: PyReadonlyArray1<f64>) -> Self {
        Self(Some(Column::Floats(copied(values))))
    }

    #[staticmethod]
    fn wholes(values: PyReadonlyArray1<i64>) -> Self {
        Self(Some(Column::Wholes(copied(values))))
    }

    #[staticmethod]
    fn instants(counts: PyReadonlyArray1<i64>, per_second: u32, is_utc: bool) -> PyResult<Self> {
        match per_second {
            1..=1_000_000_000 => {
                Ok(Self(Some(Column::Instants(copied(counts), Epoch { per_second, is_utc }))))
            }
            _ => Err(PyValueError::new_err(
                "times must count seconds, nanoseconds or a unit between",
            )),
        }
    }

    #[staticmethod]
    fn words(places: PyReadonlyArray1<i64>, words: Vec<String>) -> Self {
        Self(Some(Column::Words(copied(places), words)))
    }

    #[staticmethod]
    fn points(x: PyReadonlyArray1<f64>, y: PyReadonlyArray1<f64>) -> Self {
        let points = x.as_array().into_iter().zip(y.as_array()).map(|(&x, &y)| Point::new(x, y));
        Self(Some(Column::Points(points.collect())))
    }
}

/// The attributes of the package's `Frame`.
#[derive(FromPyObject)]
struct Described {
    name: String,
    names: Vec<String>,
    width: usize,
    rows: usize,
    geometry: Option<usize>,
    system: Option<String>,
    cells: Py<PyAny>,
}

impl Described {
    fn read(self, options: &ReadOptions, monitor: &Monitor) -> anyhow::Result<(Input, Chosen)> {
        let Self { name, names, width, rows, geometry, system, cells } = self;
        let fetch = |column: usize, rows: Range<usize>| {
            let fetched = Python::try_attach(|py| {
                let take = || -> PyResult<_> {
                    let batch = cells.bind(py).call1((column, rows.start, rows.end))?;
                    Ok(batch.cast::<Cells>()?.try_borrow_mut()?.0.take())
                };
                take().map_err(|error| error.to_string())
            });
            fetched
                .ok_or("Python is ending")??
                .ok_or_else(|| "its cells were taken before".to_owned())
        };
        let frame = Frame { name: &name, names, width, rows, geometry, system, fetch: &fetch };
        Ok(frame.read(options, monitor)?)
    }
}

pub struct Loaded {
    pub input: Input,
    pub options: ReadOptions,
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
    fn id_column(&self) -> Option<usize> {
        self.0.chosen.id
    }

    #[getter]
    fn time_column(&self) -> Option<usize> {
        self.0.chosen.time
    }
}
