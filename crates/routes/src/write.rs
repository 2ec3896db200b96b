//! A report as a file, in the format that its extension names. docs/routes.md describes them.

use super::report::{Kind, PassRow, Report, ReportedLine};
use super::{Matches, Network, Routes};
use crate::map::{Drawing, Feature, Units, check_map_output};
use serde::Serialize;
use serde_json::{Map, Value};
use std::path::Path;
use subtraj_engine::message::{Message, Spelling, as_key, counted};
use subtraj_formats::{FileError, Input, Problem, csv_text, file, geojson_output};

const VERSION: u32 = 1;

enum Format {
    Json,
    Csv,
    GeoJson,
    Map,
}

fn format_of(path: &Path) -> Result<Format, FileError> {
    match &*path.extension().unwrap_or_default().to_string_lossy().to_lowercase() {
        "json" => Ok(Format::Json),
        "csv" => Ok(Format::Csv),
        "geojson" => Ok(Format::GeoJson),
        _ if check_map_output(path).is_ok() => Ok(Format::Map),
        _ => Err(Problem::new(
            "unknown kind of output; use .json, .csv, .geojson, .png, .svg or .html",
        )
        .in_file(path)),
    }
}

/// Fails if [`write_routes`] does not know the extension.
pub fn check_routes_output(path: &Path) -> Result<(), FileError> {
    format_of(path).map(drop)
}

#[derive(Serialize)]
struct EntryRow<'a> {
    #[serde(flatten)]
    fields: &'a Map<String, Value>,
    passes: Vec<PassRow<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Entries<'a> {
    Routes(Vec<EntryRow<'a>>),
    Segments(Vec<EntryRow<'a>>),
}

#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    /// Of all distances: "m", or "data" for the file's own.
    units: &'static str,
    #[serde(flatten)]
    settings: &'a Map<String, Value>,
    trips: usize,
    notes: Vec<String>,
    warnings: Vec<String>,
    #[serde(flatten)]
    entries: Entries<'a>,
}

impl<'a> Report<'a> {
    fn json(&self, spelling: Spelling) -> serde_json::Result<Vec<u8>> {
        let row = |index: usize| EntryRow {
            fields: &self.entries[index].fields,
            passes: self.pass_rows(index).collect(),
        };
        let rows = (0..self.entries.len()).map(row).collect();
        serde_json::to_vec_pretty(&Document {
            version: VERSION,
            units: if self.input.is_geographic() { "m" } else { "data" },
            settings: &self.settings,
            trips: self.trips.len(),
            notes: Message::all_spelt(&self.messages.said, spelling),
            warnings: Message::all_spelt(&self.messages.warnings, spelling),
            entries: if self.kind == Kind::Network {
                Entries::Segments(rows)
            } else {
                Entries::Routes(rows)
            },
        })
    }

    fn csv(&self) -> csv::Result<Vec<u8>> {
        let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
        writer.write_record([self.noun()].into_iter().chain(PassRow::COLUMNS.split(' ')))?;
        for row in (0..self.entries.len()).flat_map(|index| self.pass_rows(index)) {
            let [id, start_time, end_time] = [&row.id, &row.start_time, &row.end_time]
                .map(|text| csv_text(text).into_owned().into());
            writer.serialize(PassRow { id, start_time, end_time, ..row })?;
        }
        Ok(writer.into_inner().map_err(csv::IntoInnerError::into_error)?)
    }

    fn geojson(&self) -> serde_json::Result<Vec<u8>> {
        let lines = self.entries.iter().map(|entry| (entry.line.to_vec(), &entry.fields));
        geojson_output::lines(self.input, self.settings.clone(), lines)
    }

    pub fn drawing(&self) -> Drawing<'_> {
        let units = Units::of(self.input);
        let feature = |(number, entry): (usize, &ReportedLine<'a>)| {
            let [trips, length] = ["trips", "length"].map(|name| entry.number(name).unwrap_or(0.0));
            let time =
                entry.number("median_seconds").map(|seconds| format!(", {}", units.time(seconds)));
            Feature {
                number,
                summary: format!(
                    "{}, {}{}",
                    counted(trips as usize, "trip"),
                    units.distance(length),
                    time.unwrap_or_default()
                ),
                popularity: trips as usize,
                line: entry.line.to_vec(),
                passes: entry.passes.into(),
            }
        };
        let trips = counted(self.trips.len(), "trip");
        let entries = counted(self.entries.len(), self.noun());
        Drawing {
            input: self.input,
            trips: self.trips.to_vec(),
            features: (1..).zip(&self.entries).map(feature).collect(),
            left_out: self.left_out,
            has_panels: true,
            is_network: self.kind == Kind::Network,
            noun: if self.kind == Kind::Network { "Segment" } else { "Route" },
            caption: format!("{trips}, {entries}: {}.", self.caption),
        }
    }

    /// `tiles` is the address of an HTML map's background. `spelling` is for the notes in JSON.
    pub fn write(
        &self,
        path: &Path,
        tiles: Option<&str>,
        spelling: Spelling,
    ) -> Result<(), FileError> {
        if self.entries.iter().any(|entry| entry.line.is_empty()) {
            return Err(Problem::new("a line has no points").in_file(path));
        }
        let content = match format_of(path)? {
            Format::Json => self.json(spelling).map_err(Problem::of),
            Format::Csv => self.csv().map_err(Problem::of),
            Format::GeoJson => self.geojson().map_err(Problem::of),
            Format::Map => return self.drawing().save(path, tiles),
        };
        file::replace(path, content.map_err(|problem| problem.in_file(path))?)
    }
}

fn write(path: &Path, report: Result<Report, Problem>) -> Result<(), FileError> {
    report.map_err(|problem| problem.in_file(path))?.write(path, None, as_key)
}

/// Writes the routes of `input`: as `.json`; as `.csv` with a row a pass; as `.geojson` with a
/// feature a route; or as a map, `.png`, `.svg` or `.html`. A file is replaced whole or not at all.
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
