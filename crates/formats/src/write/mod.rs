//! Clusterings as files, in the format that their extension names.

mod geojson;
mod json;
mod members;
mod parquet;
pub mod table;

pub use members::{Member, members_table};

use super::{FileError, Input, Problem, exchange, file, text};
use serde::{Deserialize, Serialize};
use std::fmt::Write;
use std::path::Path;
use std::time::Instant;
use subtraj_engine::Cluster;
use subtraj_engine::geometry::Dataset;
use table::TableFormat;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OutputFormat {
    Exchange,
    Json,
    /// Of its members.
    Table(TableFormat),
}

impl OutputFormat {
    pub fn of(path: &Path) -> Result<Self, FileError> {
        match &*path.extension().unwrap_or_default().to_string_lossy().to_lowercase() {
            "" | "txt" | "out" => Ok(Self::Exchange),
            "json" => Ok(Self::Json),
            _ => TableFormat::of(path).map(Self::Table).ok_or_else(|| {
                let cause = "unknown kind of output; use .txt, .csv, .json, .geojson, .parquet or .geoparquet";
                Problem::new(cause).in_file(path)
            }),
        }
    }
}

/// How a clustering was made.
#[derive(Default, Serialize, Deserialize)]
pub struct Provenance {
    /// The algorithm and its parameters.
    pub method: String,
    pub seconds: f64,
}

impl Provenance {
    /// For work that began at `start` and has just ended.
    pub fn since(start: Instant, method: String) -> Self {
        Self { method, seconds: start.elapsed().as_secs_f64() }
    }

    pub fn write(&self, path: &Path, input: &Input, clusters: &[Cluster]) -> Result<(), FileError> {
        let format = OutputFormat::of(path)?;
        check_ranges(input, clusters).map_err(|problem| problem.in_file(path))?;
        let content = match format {
            OutputFormat::Exchange => Ok(exchange::write(input, clusters, self).into()),
            OutputFormat::Json => json::write(input, clusters, self).map_err(Problem::of),
            OutputFormat::Table(format) => members_table(input, Member::all(clusters), false)
                .encode(format, input, Default::default()),
        };
        file::replace(path, content.map_err(|problem| problem.in_file(path))?)
    }
}

/// Writes a clustering of `input`: as the exchange format for `.txt`, a table of members for
/// `.csv`, `.parquet`, `.geojson` or `.geoparquet`, or as `.json`. An existing file is replaced whole or not at all.
///
/// # Errors
/// If the extension is none of those, the result is not of `input`, or the file cannot be written.
pub fn write_clusters(
    path: impl AsRef<Path>,
    input: &Input,
    clusters: &[Cluster],
) -> Result<(), FileError> {
    Provenance { method: "subtraj".to_owned(), seconds: 0.0 }.write(path.as_ref(), input, clusters)
}

/// Reads a clustering of `input`, in the exchange format or as written to `.json`.
///
/// # Errors
/// If the file cannot be read, is in neither format, or names what `input` does not have.
pub fn read_clusters(path: impl AsRef<Path>, input: &Input) -> Result<Vec<Cluster>, FileError> {
    let path = path.as_ref();
    let read = |text: text::Text| match OutputFormat::of(path) {
        Ok(OutputFormat::Json) => json::read(&text.content, input),
        Ok(OutputFormat::Table(_)) => {
            Err(Problem::new("only .txt and .json clusterings can be read back"))
        }
        _ => exchange::read(&text.content, input),
    };
    text::load(path).and_then(read).map_err(|problem| problem.in_file(path))
}

fn check_ranges(input: &Input, clusters: &[Cluster]) -> Result<(), Problem> {
    let mut spans =
        clusters.iter().flat_map(|cluster| cluster.members.iter().chain([&cluster.centre]));
    spans.try_for_each(|&span| input.data.checked(span).map(drop)).map_err(Problem::of)
}

/// `data` as `id t x y`, with ids and times that count from 0, and coordinates that read back exactly.
pub fn plain_text(data: &Dataset) -> String {
    plain_text_with(data, 0..)
}

/// As [`plain_text`], with the ids that the exchange format uses for `input`.
pub fn numbered_text(input: &Input) -> String {
    plain_text_with(&input.data, input.numbers.iter().copied())
}

fn plain_text_with(data: &Dataset, ids: impl Iterator<Item = i64>) -> String {
    let mut text = String::new();
    for (id, trajectory) in ids.zip(data.trajectories()) {
        for (time, point) in trajectory.iter().enumerate() {
            let _ = writeln!(text, "{id} {time} {} {}", point.x, point.y);
        }
    }
    text
}
