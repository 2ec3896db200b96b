//! What a task found, in the forms that the package asks for.

use crate::data::Loaded;
use crate::tables::{self, Table};
use crate::work::exception;
use anyhow::{Error, Result, bail};
use numpy::{PyArray1, PyArray2, PyArrayMethods};
use pyo3::prelude::*;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use subtraj::cli::as_flag;
use subtraj_engine::message::Message;
use subtraj_engine::{Cluster, Point, Span};
use subtraj_formats::file::keep_apart;
use subtraj_formats::{Input, Provenance};
use subtraj_routes::map::{check_map_output, draw, page_of_clusters};
use subtraj_routes::{Lines, Matches, Network, Report, Routes};

pub enum Outcome {
    Routes(Routes),
    Network(Network),
    Matches(Matches),
    Clusters(Vec<Cluster>, Provenance),
    Bound,
}

/// What a task found.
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

/// The points of all lines, and where each line ends among them.
type Packed<'py> = (Bound<'py, PyArray2<f64>>, Bound<'py, PyArray1<i64>>);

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

    /// One view or the other, taken without the interpreter's lock.
    fn view<T: Send>(
        &self,
        py: Python,
        of_report: impl FnOnce(&Report) -> T + Send,
        of_clusters: impl FnOnce(&Input, &[Cluster]) -> T + Send,
    ) -> PyResult<T> {
        let view = py.detach(|| match &self.outcome {
            Outcome::Clusters(clusters, _) => Ok(of_clusters(&self.data.input, clusters)),
            _ => self.report().map(|report| of_report(&report)),
        });
        view.map_err(exception)
    }

    fn write_to(&self, path: &Path) -> Result<()> {
        if let Some(data) = &self.data.path {
            keep_apart(path, data, "the data")?;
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

fn packed(py: Python, lines: Vec<Vec<Point>>) -> PyResult<Packed> {
    let mut numbers = Vec::new();
    let mut ends = Vec::new();
    for mut line in lines {
        // A line needs two positions.
        line.resize(line.len().max(2), line[0]);
        numbers.extend(line.iter().flat_map(|point| [point.x, point.y]));
        ends.push(numbers.len() as i64 / 2);
    }
    let shape = [numbers.len() / 2, 2];
    Ok((PyArray1::from_vec(py, numbers).reshape(shape)?, PyArray1::from_vec(py, ends)))
}

#[pymethods]
impl Found {
    fn entries(&self, py: Python) -> PyResult<Table> {
        let names = match self.outcome {
            Outcome::Network(_) => "segment from to trips ids length median_seconds",
            Outcome::Matches(_) => "route name trips ids length farthest median_seconds",
            _ => "route trips ids length farthest median_seconds",
        };
        self.view(py, |report| tables::entries(report, names), tables::clusters)
    }

    fn parts(&self, py: Python) -> PyResult<Table> {
        self.view(py, tables::passes, tables::members)
    }

    fn entry_lines<'py>(&self, py: Python<'py>) -> PyResult<Packed<'py>> {
        let lines = self.view(
            py,
            |report| report.entries.iter().map(|entry| entry.line.to_vec()).collect(),
            |input, clusters| {
                clusters.iter().map(|cluster| input.originals_in(cluster.centre).to_vec()).collect()
            },
        );
        packed(py, lines?)
    }

    fn part_lines<'py>(&self, py: Python<'py>) -> PyResult<Packed<'py>> {
        let lines = self.view(
            py,
            |report| {
                report
                    .entries
                    .iter()
                    .flat_map(|entry| entry.passes)
                    .map(|pass| report.line_of(pass))
                    .collect()
            },
            |input, clusters| {
                let members = clusters.iter().flat_map(|cluster| &cluster.members);
                members.map(|&member| input.originals_in(member).to_vec()).collect()
            },
        );
        packed(py, lines?)
    }

    fn labels<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<i32>>> {
        let spans: Vec<(i32, Span)> = self.view(
            py,
            |report| {
                let numbered = (1..).zip(&report.entries);
                numbered
                    .flat_map(|(number, entry)| {
                        entry.passes.iter().map(move |pass| (number, pass.span))
                    })
                    .collect()
            },
            |_, clusters| {
                let numbered = (0..).zip(clusters);
                numbered
                    .flat_map(|(number, cluster)| {
                        cluster.members.iter().map(move |&span| (number, span))
                    })
                    .collect()
            },
        )?;
        Ok(PyArray1::from_vec(py, py.detach(|| tables::labels(&self.data, &spans))))
    }

    fn page(&self, py: Python) -> PyResult<String> {
        let page = self.view(py, |report| report.drawing().page(None), page_of_clusters)?;
        page.map_err(|problem| exception(Message::from(problem)))
    }

    fn write(&self, py: Python, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.write_to(&path)).map_err(exception)
    }
}
