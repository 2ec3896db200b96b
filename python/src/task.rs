//! The six verbs. A task is made before its data is read, so that a wrong keyword is refused at once.

use crate::data::{Data, Loaded};
use crate::found::{Found, Outcome};
use crate::keywords::{Keywords, as_keyword};
use crate::work;
use anyhow::{Error, Result};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde_json::json;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;
use subtraj_engine::Monitor;
use subtraj_engine::message::Message;
use subtraj_engine::request::{ClusterRequest, FindRequest};
use subtraj_formats::bound::BoundRequest;
use subtraj_formats::file::keep_apart;
use subtraj_formats::{Notes, Provenance};
use subtraj_routes::{Lines, Properties, RouteRequest, match_lines, network, routes};

enum Verb {
    Routes(RouteRequest),
    Network(RouteRequest),
    Match(RouteRequest),
    Cluster(ClusterRequest),
    Find(FindRequest),
    Bound(BoundRequest),
}

/// Where the lines of `match` come from.
#[derive(FromPyObject)]
enum Given {
    Found(Py<Found>),
    /// With its table's other columns as JSON, if subtraj wrote them.
    Data(Py<Data>, Option<String>),
    Path(PathBuf),
}

/// A verb with its settings.
#[pyclass(frozen, module = "subtraj._core")]
pub struct Task(Arc<Verb>);

#[pymethods]
impl Task {
    #[new]
    fn new(verb: &str, keywords: Keywords) -> PyResult<Self> {
        let verb = match verb {
            "routes" => Verb::Routes(keywords.routes()?),
            "network" => Verb::Network(keywords.routes()?),
            "match" => Verb::Match(keywords.routes()?),
            "cluster" => Verb::Cluster(keywords.cluster()?),
            "find" => Verb::Find(keywords.find()?),
            "bound" => Verb::Bound(keywords.bound()?),
            other => return Err(PyValueError::new_err(format!("there is no verb {other}"))),
        };
        match &verb {
            Verb::Cluster(request) => request.check().map_err(work::exception)?,
            Verb::Bound(request) => request.check().map_err(work::exception)?,
            _ => {}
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
        Some(Given::Data(lines, rows)) => {
            let rows = rows.map(|text| serde_json::from_str(&text)).transpose()?;
            Lines::of(&lines.get().0.input, rows.and_then(Properties::new).as_ref(), &data.input)
                .map_err(Error::msg)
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
        let mut messages = Notes::default();
        let start = Instant::now();
        let outcome = match self {
            Self::Routes(request) | Self::Network(request) | Self::Match(request) => {
                let options = &request.options(&data.options);
                messages.said.extend(request.note(input));
                match self {
                    Self::Routes(_) => Outcome::Routes(routes(input, options, monitor)?),
                    Self::Network(_) => Outcome::Network(network(input, options, monitor)?),
                    _ => {
                        let lines = lines_of(lines, &data)?;
                        Outcome::Matches(match_lines(&lines, input, options, monitor)?)
                    }
                }
            }
            Self::Cluster(request) => {
                let scoring = request.scoring;
                let weights = scoring.weights(dataset);
                let clusters = request.cluster(dataset, weights, monitor)?;
                let provenance = Provenance::since(start, request.describe(weights));
                let metrics =
                    subtraj_engine::evaluate(dataset, &clusters, scoring.objective, weights)?;
                figures = json!({"settings": weights, "metrics": metrics});
                messages.said.extend(scoring.note(weights));
                messages.warnings.extend(clusters.is_empty().then(ClusterRequest::advice));
                Outcome::Clusters(clusters, provenance)
            }
            Self::Find(request) => {
                let clusters = request.find(dataset, monitor)?;
                Outcome::Clusters(clusters, Provenance::since(start, request.describe()))
            }
            Self::Bound(request) => {
                if let (Some(certificate), Some(path)) = (&request.certificate, &data.path) {
                    keep_apart(certificate, path, "the data")?;
                }
                let (basis, note) = request.basis(dataset)?;
                let weights = basis.weights();
                let bound = request.prove(dataset, basis, monitor)?;
                figures = json!({
                    "settings": weights, "lower_bound": bound.lower_bound, "cut_short": bound.is_cut_short,
                });
                messages.said.extend(note);
                messages.warnings.extend(bound.warning());
                Outcome::Bound
            }
        };
        let found = Found {
            data,
            outcome,
            figures: String::new(),
            notes: Vec::new(),
            warnings: Vec::new(),
        };
        if let Ok(report) = found.report() {
            figures = json!({"settings": report.settings()});
            messages.said.extend_from_slice(&report.messages.said);
            messages.warnings.extend_from_slice(&report.messages.warnings);
            messages.warnings.extend(report.advice());
        }
        Ok(Found {
            figures: figures.to_string(),
            notes: Message::all_spelt(&messages.said, as_keyword),
            warnings: Message::all_spelt(&messages.warnings, as_keyword),
            ..found
        })
    }
}
