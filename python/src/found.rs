//! What a task found, in the forms that the package asks for.

use crate::data::Loaded;
use crate::tables::{self, Packed};
use crate::work::exception;
use anyhow::{Error, Result, anyhow, bail, ensure};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use subtraj::cli::as_flag;
use subtraj_engine::Cluster;
use subtraj_engine::message::Message;
use subtraj_formats::file::keep_apart;
use subtraj_formats::output::Table;
use subtraj_formats::{Input, Member, Provenance, members_table};
use subtraj_routes::map::{check_map_output, draw, page_of_clusters};
use subtraj_routes::{Lines, Matches, Network, Part, Report, Routes};

const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Serialize, Deserialize)]
pub enum Outcome {
    Routes(Routes),
    Network(Network),
    Matches(Matches),
    Clusters(Vec<Cluster>, Provenance),
    Bound,
}

/// What a task found.
#[derive(Serialize, Deserialize)]
#[pyclass(frozen, module = "subtraj._core")]
pub struct Found {
    pub data: Arc<Loaded>,
    pub outcome: Outcome,
    #[pyo3(get)]
    pub figures: String,
    #[pyo3(get)]
    pub notes: Vec<String>,
    #[pyo3(get)]
    pub warnings: Vec<String>,
}

impl Found {
    pub fn report(&self) -> Result<Report<'_>> {
        let input = &self.data.input;
        let report = match &self.outcome {
            Outcome::Routes(routes) => Report::of_routes(input, routes),
            Outcome::Network(network) => Report::of_network(input, network),
            Outcome::Matches(matches) => Report::of_matches(input, matches),
            Outcome::Clusters(..) | Outcome::Bound => {
                bail!("only routes, a network and matches have lines to follow")
            }
        };
        Ok(report.map_err(Message::from)?)
    }

    pub fn lines_for(&self, data: &Input) -> Result<Lines> {
        Lines::of_report(&self.report()?, data).map_err(Error::msg)
    }

    /// Of clusters, the lines are their centres and the passes their members.
    fn with_table<T>(&self, name: &str, make: impl FnOnce(&Table) -> PyResult<T>) -> PyResult<T> {
        let input = &self.data.input;
        match (&self.outcome, part(name).map_err(exception)?) {
            (Outcome::Clusters(clusters, _), Part::Lines) => {
                make(&tables::clusters(input, clusters))
            }
            (Outcome::Clusters(clusters, _), _) => {
                make(&members_table(input, Member::all(clusters), true))
            }
            (_, part) => {
                let report = self.report().map_err(exception)?;
                make(&report.table(part).map_err(Message::from).map_err(exception)?)
            }
        }
    }

    fn write_to(&self, path: &Path, table: Option<&str>) -> Result<()> {
        if let Some(data) = &self.data.path {
            keep_apart(path, data, "the data")?;
        }
        if let Some(name) = table {
            return Ok(self.report()?.write_table(path, part(name)?)?);
        }
        match &self.outcome {
            Outcome::Clusters(clusters, _) if check_map_output(path).is_ok() => {
                draw(path, &self.data.input, clusters)?
            }
            Outcome::Clusters(clusters, provenance) => {
                provenance.write(path, &self.data.input, clusters)?
            }
            // The file is the command's, byte for byte.
            _ => self.report()?.write(path, None, as_flag)?,
        }
        Ok(())
    }
}

fn part(name: &str) -> Result<Part> {
    name.parse().map_err(|_| {
        anyhow!(
            "table= must be routes, segments, passes, trips, rows, nodes or turns, not {name:?}"
        )
    })
}

#[pymethods]
impl Found {
    /// From what [`Self::__getnewargs__`] gave.
    #[new]
    fn unpickle(version: &str, bytes: &[u8]) -> PyResult<Self> {
        let read = || -> Result<Self> {
            ensure!(
                version == VERSION,
                "this result was pickled by subtraj {version}, and only that can load it"
            );
            Ok(rmp_serde::from_slice(bytes)?)
        };
        read().map_err(exception)
    }

    fn __getnewargs__(&self, py: Python) -> PyResult<(&'static str, Vec<u8>)> {
        Ok((VERSION, py.detach(|| rmp_serde::to_vec(self)).map_err(exception)?))
    }

    #[getter]
    fn has_nodes(&self) -> bool {
        self.report().is_ok_and(|report| report.has_nodes())
    }

    fn columns<'py>(&self, py: Python<'py>, table: &str) -> PyResult<Bound<'py, PyDict>> {
        self.with_table(table, |table| tables::columns(py, table))
    }

    fn shapes<'py>(&self, py: Python<'py>, table: &str) -> PyResult<Packed<'py>> {
        self.with_table(table, |table| tables::shapes(py, table))
    }

    fn labels<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<i32>>> {
        let spans = match &self.outcome {
            Outcome::Clusters(clusters, _) => {
                Member::all(clusters).map(|own| (own.cluster, own.span)).collect()
            }
            _ => self.report().map_err(exception)?.line_spans(),
        };
        Ok(PyArray1::from_vec(py, py.detach(|| tables::labels(&self.data, spans))))
    }

    fn trip_labels<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<i32>>> {
        let spans = self.report().map_err(exception)?.trip_spans();
        Ok(PyArray1::from_vec(py, py.detach(|| tables::labels(&self.data, spans))))
    }

    fn page(&self, py: Python) -> PyResult<String> {
        let page = py.detach(|| -> Result<String> {
            let page = match &self.outcome {
                Outcome::Clusters(clusters, _) => page_of_clusters(&self.data.input, clusters),
                _ => self.report()?.drawing().page(None),
            };
            Ok(page.map_err(Message::from)?)
        });
        page.map_err(exception)
    }

    #[pyo3(signature = (path, table=None))]
    fn write(&self, py: Python, path: PathBuf, table: Option<&str>) -> PyResult<()> {
        py.detach(|| self.write_to(&path, table)).map_err(exception)
    }
}
