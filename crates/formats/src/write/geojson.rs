//! A clustering as GeoJSON in the file's own coordinates, one feature a member.

use super::Member;
use crate::Input;
use serde::Serialize;
use serde_json::{Map, Value, json};
use subtraj_engine::Cluster;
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
    LineString(Vec<[f64; 2]>),
    MultiLineString(Vec<Vec<[f64; 2]>>),
}

pub fn write(input: &Input, clusters: &[Cluster]) -> serde_json::Result<Vec<u8>> {
    let line = |(span, member)| (input.originals_in(span).to_vec(), member);
    lines(input, Map::new(), Member::all(input, clusters).map(line))
}

/// A feature for each line, which is in the coordinates of `input`, with its properties. `about` has
/// further members of the collection.
pub fn lines(
    input: &Input,
    about: Map<String, Value>,
    lines: impl Iterator<Item = (Vec<Point>, impl Serialize)>,
) -> serde_json::Result<Vec<u8>> {
    let parts = |(mut points, properties): (Vec<Point>, _)| {
        // A line needs two positions.
        points.resize(points.len().max(2), points[0]);
        match input.is_geographic() {
            true => (cut_at_antimeridian(&points), properties),
            false => (vec![points.iter().map(|p| [p.x, p.y]).collect()], properties),
        }
    };
    let lines: Vec<_> = lines.map(parts).collect();
    // A GIS shows one kind of geometry a layer.
    let is_any_cut = lines.iter().any(|(parts, _)| parts.len() > 1);
    let feature = |(mut parts, properties): (Vec<_>, _)| match is_any_cut {
        true => Feature { properties, geometry: Geometry::MultiLineString(parts) },
        false => Feature { properties, geometry: Geometry::LineString(parts.remove(0)) },
    };
    let crs = input
        .system
        .as_ref()
        .map(|system| json!({"type": "name", "properties": {"name": system.definition}}));
    serde_json::to_vec(&FeatureCollection {
        crs,
        about,
        features: lines.into_iter().map(feature).collect(),
    })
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
