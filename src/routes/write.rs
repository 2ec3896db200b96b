//! Routes as files, in the format that their extension names. docs/routes.md describes them.

use super::{Pass, Route, Routes};
use crate::cli::counted;
use crate::draw::{Drawing, Feature, Units, check_map_output};
use crate::format::{FileError, Input, Problem, csv_text, file, geojson_output};
use crate::geometry::Point;
use serde::Serialize;
use std::borrow::Cow;
use std::path::Path;

const VERSION: u32 = 1;
const PASS_COLUMNS: [&str; 15] = [
    "route",
    "is_centre",
    "id",
    "trajectory",
    "first",
    "last",
    "first_line",
    "last_line",
    "start_time",
    "end_time",
    "from",
    "to",
    "reversed",
    "distance",
    "seconds",
];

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
#[doc(hidden)]
pub fn check_routes_output(path: &Path) -> Result<(), FileError> {
    format_of(path).map(drop)
}

/// A pass in the terms of the user's file, with its fields in the order of [`PASS_COLUMNS`].
#[derive(Serialize)]
struct PassRow<'a> {
    route: usize,
    is_centre: bool,
    id: Cow<'a, str>,
    trajectory: usize,
    first: usize,
    last: usize,
    first_line: Option<u32>,
    last_line: Option<u32>,
    start_time: Cow<'a, str>,
    end_time: Cow<'a, str>,
    from: f64,
    to: f64,
    reversed: bool,
    distance: f64,
    seconds: Option<f64>,
}

#[derive(Serialize)]
struct RouteRow<'a> {
    route: usize,
    trips: usize,
    ids: usize,
    length: f64,
    farthest: f64,
    median_seconds: Option<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    passes: Vec<PassRow<'a>>,
}

#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    /// Of all distances: "m", or "data" for the file's own.
    units: &'static str,
    within: f64,
    min_trips: usize,
    min_length: f64,
    either_direction: bool,
    trips: usize,
    notes: &'a [String],
    warnings: &'a [String],
    routes: Vec<RouteRow<'a>>,
}

fn pass_rows<'a>(
    input: &'a Input,
    number: usize,
    route: &'a Route,
) -> impl Iterator<Item = PassRow<'a>> {
    route.passes.iter().enumerate().map(move |(index, pass)| {
        let ends: [usize; 2] =
            <(usize, usize)>::into(input.data().positions(pass.span).into_inner());
        let [first_line, last_line] =
            ends.map(|position| Some(input.lines[position]).filter(|&line| line > 0));
        PassRow {
            route: number,
            is_centre: index == 0,
            id: input.id(pass.span.trajectory).into(),
            trajectory: pass.span.trajectory,
            first: pass.span.first,
            last: pass.span.last,
            first_line,
            last_line,
            start_time: input.time(ends[0]).into(),
            end_time: input.time(ends[1]).into(),
            from: pass.from,
            to: pass.to,
            reversed: pass.is_reversed,
            distance: pass.distance,
            seconds: pass.seconds,
        }
    })
}

fn route_row<'a>(number: usize, route: &Route) -> RouteRow<'a> {
    let Route { trips, ids, length, .. } = *route;
    RouteRow {
        route: number,
        trips,
        ids,
        length,
        farthest: route.farthest(),
        median_seconds: route.median_seconds(),
        passes: Vec::new(),
    }
}

fn json(input: &Input, found: &Routes) -> serde_json::Result<Vec<u8>> {
    let Routes { within, min_trips, min_length, either_direction, .. } = *found;
    let row = |(number, route)| RouteRow {
        passes: pass_rows(input, number, route).collect(),
        ..route_row(number, route)
    };
    serde_json::to_vec_pretty(&Document {
        version: VERSION,
        units: if input.is_geographic() { "m" } else { "data" },
        within,
        min_trips,
        min_length,
        either_direction,
        trips: found.trips.len(),
        notes: &found.notes,
        warnings: &found.warnings,
        routes: (1..).zip(&found.routes).map(row).collect(),
    })
}

fn csv(input: &Input, found: &Routes) -> csv::Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
    writer.write_record(PASS_COLUMNS)?;
    for row in (1..).zip(&found.routes).flat_map(|(number, route)| pass_rows(input, number, route))
    {
        let [id, start_time, end_time] = [&row.id, &row.start_time, &row.end_time]
            .map(|text| csv_text(text).into_owned().into());
        writer.serialize(PassRow { id, start_time, end_time, ..row })?;
    }
    Ok(writer.into_inner().map_err(csv::IntoInnerError::into_error)?)
}

fn geojson(input: &Input, found: &Routes) -> serde_json::Result<Vec<u8>> {
    let between = if input.is_geographic() { Point::towards_in_degrees } else { Point::towards };
    let line = |(number, route): (usize, &Route)| {
        (
            route.passes[0].line(input.data(), input.original_points(), &found.left_out, between),
            route_row(number, route),
        )
    };
    geojson_output::lines(input, (1..).zip(&found.routes).map(line))
}

fn drawing<'a>(input: &'a Input, found: &'a Routes) -> Drawing<'a> {
    let units = Units::of(input);
    let feature = |(number, route): (usize, &Route)| {
        let time = route
            .median_seconds()
            .map(|seconds| format!(", {}", units.time(seconds)))
            .unwrap_or_default();
        Feature {
            number,
            summary: format!(
                "{}, {}{time}",
                counted(route.trips, "trip"),
                units.distance(route.length)
            ),
            popularity: route.trips,
            passes: route.passes.clone(),
        }
    };
    let caption = format!(
        "{}, {}: at least {} within {} for {}.",
        counted(found.trips.len(), "trip"),
        counted(found.routes.len(), "route"),
        counted(found.min_trips, "trip"),
        units.distance(found.within),
        units.distance(found.min_length)
    );
    Drawing {
        input,
        trips: found.trips.clone(),
        features: (1..).zip(&found.routes).map(feature).collect(),
        left_out: &found.left_out,
        has_panels: true,
        noun: "Route",
        caption,
    }
}

/// Writes the routes of `input`: as `.json`; as `.csv` with a row a pass; as `.geojson` with a
/// feature a route; or as a map, `.png`, `.svg` or `.html`. A file is replaced whole or not at all.
pub fn write_routes(
    path: impl AsRef<Path>,
    input: &Input,
    routes: &Routes,
) -> Result<(), FileError> {
    write_routes_with_tiles(path.as_ref(), input, routes, None)
}

/// `tiles` is the address of an HTML map's background.
#[doc(hidden)]
pub fn write_routes_with_tiles(
    path: &Path,
    input: &Input,
    routes: &Routes,
    tiles: Option<&str>,
) -> Result<(), FileError> {
    let passes = || routes.routes.iter().flat_map(|route| &route.passes);
    let is_inside = |pass: &Pass| {
        input.data().get(pass.span).is_some()
            && (0.0..=pass.to).contains(&pass.from)
            && pass.to <= (input.data().trajectory(pass.span.trajectory).len() - 1) as f64
    };
    if !passes().all(is_inside) || routes.routes.iter().any(|route| route.passes.is_empty()) {
        return Err(Problem::new("the routes are not those of this data").in_file(path));
    }
    let content = match format_of(path)? {
        Format::Json => json(input, routes).map_err(Problem::new),
        Format::Csv => csv(input, routes).map_err(Problem::new),
        Format::GeoJson => geojson(input, routes).map_err(Problem::new),
        Format::Map => return drawing(input, routes).save(path, tiles),
    };
    file::replace(path, content.map_err(|problem| problem.in_file(path))?)
}
