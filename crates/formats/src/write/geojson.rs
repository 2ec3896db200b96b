//! A table as GeoJSON in the file's own coordinates, one feature a row.

use super::table::{Row, Shapes, Table};
use crate::Input;
use serde::Serialize;
use serde_json::{Map, Value, json};
use subtraj_engine::geometry::Point;

#[derive(Serialize)]
#[serde(tag = "type")]
struct FeatureCollection<P> {
    #[serde(skip_serializing_if = "Option::is_none")]
    crs: Option<Value>,
    #[serde(flatten)]
    about: Map<String, Value>,
    features: Vec<Feature<P>>,
}

#[derive(Serialize)]
#[serde(tag = "type")]
struct Feature<P> {
    properties: P,
    geometry: Geometry,
}

#[derive(Serialize)]
#[serde(tag = "type", content = "coordinates")]
enum Geometry {
    Point([f64; 2]),
    LineString(Vec<[f64; 2]>),
    MultiLineString(Vec<Vec<[f64; 2]>>),
}

/// `about` has further members of the collection.
pub fn write(
    table: &Table,
    shapes: &Shapes,
    input: &Input,
    about: Map<String, Value>,
) -> serde_json::Result<Vec<u8>> {
    let rows = 0..table.rows;
    let geometries = match shapes {
        Shapes::Points(get) => {
            rows.map(get).map(|point| Geometry::Point([point.x, point.y])).collect()
        }
        Shapes::Lines(get) => lines(rows.map(get), input.is_geographic()),
    };
    let feature = |(row, geometry)| Feature { properties: Row(table, row), geometry };
    let crs = input
        .system
        .as_ref()
        .map(|system| json!({"type": "name", "properties": {"name": system.definition}}));
    serde_json::to_vec(&FeatureCollection {
        crs,
        about,
        features: geometries.into_iter().enumerate().map(feature).collect(),
    })
}

fn lines(lines: impl Iterator<Item = Vec<Point>>, are_degrees: bool) -> Vec<Geometry> {
    let parts = |points: Vec<Point>| match are_degrees {
        true => cut_at_antimeridian(&points),
        false => vec![points.iter().map(|p| [p.x, p.y]).collect()],
    };
    let lines = Vec::from_iter(lines.map(parts));
    // A GIS shows one kind of geometry a layer.
    let is_any_cut = lines.iter().any(|parts| parts.len() > 1);
    let geometry = |mut parts: Vec<_>| match is_any_cut {
        true => Geometry::MultiLineString(parts),
        false => Geometry::LineString(parts.remove(0)),
    };
    lines.into_iter().map(geometry).collect()
}

/// As RFC 7946 asks, or a GIS would draw the line the long way round the world.
fn cut_at_antimeridian(points: &[Point]) -> Vec<Vec<[f64; 2]>> {
    let mut lines = Vec::new();
    let mut line = Vec::<[f64; 2]>::new();
    for point in points {
        let lon = if point.x > 180.0 { point.x - 360.0 } else { point.x };
        if let Some(&[from_lon, from_lat]) =
            line.last().filter(|from| (from[0] - lon).abs() > 180.0)
        {
            let edge = 180f64.copysign(from_lon);
            let to_edge = (edge - from_lon).abs();
            let beyond = (lon + edge).abs();
            let lat = from_lat
                + (point.y - from_lat) * to_edge / (to_edge + beyond).max(f64::MIN_POSITIVE);
            line.push([edge, lat]);
            lines.push(std::mem::replace(&mut line, vec![[-edge, lat]]));
        }
        line.push([lon, point.y]);
    }
    lines.push(line);
    lines
}
