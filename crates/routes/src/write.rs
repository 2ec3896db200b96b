//! A report as a file, in the format that its extension names. docs/routes.md describes them.

use super::report::{Kind, Report, ReportedLine};
use super::tables::Part;
use super::{Matches, Network, Routes};
use crate::map::{Drawing, Feature, Units, check_map_output};
use serde::Serialize;
use serde_json::{Map, Value};
use std::path::Path;
use subtraj_engine::message::{Message, Spelling, as_key, counted};
use subtraj_formats::output::{Row, TableFormat};
use subtraj_formats::{FileError, Input, Problem, file};

const VERSION: u32 = 1;

enum Format {
    Json,
    /// The lines if the format has geometry, and else the passes.
    Table(Part),
    Map,
}

fn format_of(path: &Path) -> Result<Format, FileError> {
    match TableFormat::of(path) {
        Some(format) if format.has_geometry() => Ok(Format::Table(Part::Lines)),
        Some(_) => Ok(Format::Table(Part::Passes)),
        None if path.extension().is_some_and(|end| end.eq_ignore_ascii_case("json")) => {
            Ok(Format::Json)
        }
        None if check_map_output(path).is_ok() => Ok(Format::Map),
        None => {
            let cause = "unknown kind of output; use .json, .csv, .parquet, .geojson, .geoparquet, .png, .svg or .html";
            Err(Problem::new(cause).in_file(path))
        }
    }
}

/// Fails if [`write_routes`] does not know the extension.
pub fn check_routes_output(path: &Path) -> Result<(), FileError> {
    format_of(path).map(drop)
}

/// Fails if that `part` cannot be written with this extension.
pub fn check_table_output(path: &Path, part: Part) -> Result<TableFormat, FileError> {
    let known = if part.has_geometry() {
        ".csv, .parquet, .geojson or .geoparquet"
    } else {
        ".csv or .parquet"
    };
    let format = TableFormat::of(path).filter(|own| part.has_geometry() || !own.has_geometry());
    format.ok_or_else(|| Problem::new(format!("unknown kind of table; use {known}")).in_file(path))
}

#[derive(Serialize)]
struct EntryRow<'t, 'a> {
    #[serde(flatten)]
    fields: Row<'t, 'a>,
    passes: Vec<Row<'t, 'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Entries<'t, 'a> {
    Routes(Vec<EntryRow<'t, 'a>>),
    Segments(Vec<EntryRow<'t, 'a>>),
}

#[derive(Serialize)]
struct Document<'t, 'a> {
    version: u32,
    /// Of all distances: "m", or "data" for the file's own.
    units: &'static str,
    #[serde(flatten)]
    settings: Map<String, Value>,
    trips: usize,
    notes: Vec<String>,
    warnings: Vec<String>,
    #[serde(flatten)]
    entries: Entries<'t, 'a>,
}

impl<'a> Report<'a> {
    fn json(&self, spelling: Spelling) -> Result<Vec<u8>, Problem> {
        let lines = self.table(Part::Lines)?;
        let passes = self.table(Part::Passes)?;
        let mut pass_rows = (0..).map(|row| Row(&passes, row));
        let row = |(index, entry): (usize, &ReportedLine)| EntryRow {
            fields: Row(&lines, index),
            passes: pass_rows.by_ref().take(entry.passes.len()).collect(),
        };
        let rows = self.entries.iter().enumerate().map(row).collect();
        let document = Document {
            version: VERSION,
            units: if self.input.is_geographic() { "m" } else { "data" },
            settings: self.settings(),
            trips: self.trips.len(),
            notes: Message::all_spelt(&self.messages.said, spelling),
            warnings: Message::all_spelt(&self.messages.warnings, spelling),
            entries: match self.kind {
                Kind::Network { .. } => Entries::Segments(rows),
                _ => Entries::Routes(rows),
            },
        };
        serde_json::to_vec_pretty(&document).map_err(Problem::of)
    }

    pub fn drawing(&self) -> Drawing<'_> {
        let units = Units::of(self.input);
        let feature = |entry: &ReportedLine<'a>| {
            let time = entry.median_seconds.map(|seconds| format!(", {}", units.time(seconds)));
            Feature {
                number: entry.number,
                summary: format!(
                    "{}, {}{}",
                    counted(entry.trips, "trip"),
                    units.distance(entry.length),
                    time.unwrap_or_default()
                ),
                popularity: entry.trips,
                line: entry.line.to_vec(),
                passes: entry.passes.into(),
            }
        };
        let is_network = self.has_nodes();
        let trips = counted(self.trips.len(), "trip");
        let entries = counted(self.entries.len(), if is_network { "segment" } else { "route" });
        Drawing {
            input: self.input,
            trips: self.trips.to_vec(),
            features: self
                .entries
                .iter()
                .filter(|entry| !entry.line.is_empty())
                .map(feature)
                .collect(),
            left_out: self.left_out,
            has_panels: true,
            is_network,
            noun: if is_network { "Segment" } else { "Route" },
            counts: "trip",
            caption: format!("{trips}, {entries}: {}.", self.caption()),
        }
    }

    /// `tiles` is the address of an HTML map's background. `spelling` is for the notes in JSON.
    pub fn write(
        &self,
        path: &Path,
        tiles: Option<&str>,
        spelling: Spelling,
    ) -> Result<(), FileError> {
        match format_of(path)? {
            Format::Json => {
                file::replace(path, self.json(spelling).map_err(|own| own.in_file(path))?)
            }
            Format::Table(part) => self.write_table(path, part),
            Format::Map => self.drawing().save(path, tiles),
        }
    }

    pub fn write_table(&self, path: &Path, part: Part) -> Result<(), FileError> {
        let format = check_table_output(path, part)?;
        let content =
            self.table(part).and_then(|table| table.encode(format, self.input, self.settings()));
        file::replace(path, content.map_err(|problem| problem.in_file(path))?)
    }
}

fn write(path: &Path, report: Result<Report, Problem>) -> Result<(), FileError> {
    report.map_err(|problem| problem.in_file(path))?.write(path, None, as_key)
}

/// Writes the routes of `input`: as `.json`; as `.csv` or `.parquet` with a row a pass; as `.geojson`
/// or `.geoparquet` with a row a route; or as a map, `.png`, `.svg` or `.html`. A file is replaced whole or not at all.
///
/// # Errors
/// If the extension is none of those, the result is not of `input`, or the file cannot be written.
pub fn write_routes(
    path: impl AsRef<Path>,
    input: &Input,
    routes: &Routes,
) -> Result<(), FileError> {
    write(path.as_ref(), Report::of_routes(input, routes))
}

/// As [`write_routes`], with a segment for a route.
///
/// # Errors
/// As [`write_routes`].
pub fn write_network(
    path: impl AsRef<Path>,
    input: &Input,
    network: &Network,
) -> Result<(), FileError> {
    write(path.as_ref(), Report::of_network(input, network))
}

/// As [`write_routes`], for the lines that were looked for in `input`.
///
/// # Errors
/// As [`write_routes`].
pub fn write_matches(
    path: impl AsRef<Path>,
    input: &Input,
    matches: &Matches,
) -> Result<(), FileError> {
    write(path.as_ref(), Report::of_matches(input, matches))
}
