//! The six verbs. A task is made before its data is read, so that a wrong keyword is refused at once.

use crate::data::{Data, Loaded};
use crate::found::{Found, Outcome};
use crate::{flags, work};
use anyhow::{Error, Result};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde_json::json;
use std::path::PathBuf;
use std::sync::Arc;
use subtraj::command::{advice, bound, cluster, find, keep_apart, routes};
use subtraj::{Lines, Monitor, Weights};

enum Verb {
    Routes(routes::Settings),
    Network(routes::Settings),
    Match(routes::Settings),
    Cluster(cluster::Settings),
    Find(find::Settings),
    Bound(bound::Settings),
}

/// Where the lines of `match` come from.
#[derive(FromPyObject)]
enum Given {
    Found(Py<Found>),
    Data(Py<Data>),
    Path(PathBuf),
}

/// A verb with its settings.
#[pyclass(frozen, module = "subtraj._core")]
pub struct Task(Arc<Verb>);

#[pymethods]
impl Task {
    #[new]
    fn new(verb: &str, flags: Vec<String>) -> PyResult<Self> {
        let verb = match verb {
            "routes" => Verb::Routes(flags::parse(&flags)?),
            "network" => Verb::Network(flags::parse(&flags)?),
            "match" => Verb::Match(flags::parse(&flags)?),
            "cluster" => Verb::Cluster(flags::parse(&flags)?),
            "find" => Verb::Find(flags::parse(&flags)?),
            "bound" => Verb::Bound(flags::parse(&flags)?),
            other => return Err(PyValueError::new_err(format!("there is no verb {other}"))),
        };
        if let Verb::Cluster(settings) = &verb {
            settings.request().map_err(work::exception)?;
        }
        Ok(Self(Arc::new(verb)))
    }

    fn run(&self, data: &Data, lines: Option<Given>, show: &Bound<PyAny>) -> PyResult<Found> {
        let verb = self.0.clone();
        let data = data.0.clone();
        work::watched(show, move |monitor| verb.run(data, lines, monitor))
    }
}

fn lines_of(given: Option<Given>, data: &Loaded) -> Result<Lines> {
    match given {
        Some(Given::Path(path)) => Ok(Lines::read(path, &data.input)?),
        Some(Given::Data(lines)) => {
            Lines::of(&lines.get().0.input, &data.input).map_err(Error::msg)
        }
        Some(Given::Found(found)) => found.get().lines_for(&data.input),
        None => Err(Error::msg("there are no lines")),
    }
}

impl Verb {
    fn run(&self, data: Arc<Loaded>, lines: Option<Given>, monitor: &Monitor) -> Result<Found> {
        let input = &data.input;
        let dataset = data.input.data();
        let mut figures = json!({});
        let mut warning = None;
        let (outcome, note) = match self {
            Self::Routes(settings) | Self::Network(settings) | Self::Match(settings) => {
                let (options, note) = settings.options(input, &data.options);
                let outcome = match self {
                    Self::Routes(_) => Outcome::Routes(monitor.routes(input, &options)?),
                    Self::Network(_) => Outcome::Network(monitor.network(input, &options)?),
                    _ => Outcome::Matches(monitor.match_lines(
                        &lines_of(lines, &data)?,
                        input,
                        &options,
                    )?),
                };
                (outcome, note)
            }
            Self::Cluster(settings) => {
                let (weights, note) = settings.scoring.weights(dataset);
                let (clusters, provenance) = settings.cluster(dataset, weights, monitor)?;
                let metrics =
                    subtraj::evaluate(dataset, &clusters, settings.scoring.objective, weights)?;
                figures = json!({"settings": weights, "metrics": metrics});
                warning = clusters.is_empty().then_some(cluster::NONE_PAYS);
                (Outcome::Clusters(clusters, provenance), note)
            }
            Self::Find(settings) => {
                let (clusters, provenance) = settings.find(dataset, monitor)?;
                (Outcome::Clusters(clusters, provenance), None)
            }
            Self::Bound(settings) => {
                if let Some((certificate, path)) =
                    settings.certificate.as_ref().zip(data.path.as_ref())
                {
                    keep_apart("--certificate", certificate, path, "the data")?;
                }
                let (basis, note) = settings.basis(dataset)?;
                let weights: Weights = basis.weights();
                let bound = settings.prove(dataset, basis, monitor)?;
                figures = json!({"settings": weights, "lower_bound": bound.lower_bound, "cut_short": bound.is_cut_short});
                warning = bound.is_cut_short.then_some(bound::CUT_SHORT);
                (Outcome::Bound, note)
            }
        };
        let mut found = Found {
            data,
            outcome,
            figures: String::new(),
            notes: Vec::from_iter(note),
            warnings: Vec::from_iter(warning.map(str::to_owned)),
        };
        if let Ok(report) = found.report() {
            figures = json!({"settings": report.settings, "trips": report.trips.len()});
            let notes = report.notes.to_vec();
            let mut warnings = report.warnings.to_vec();
            warnings.extend(advice(&report));
            found.notes.extend(notes);
            found.warnings.extend(warnings);
        }
        Ok(Found { figures: figures.to_string(), ..found })
    }
}
