//! GeoJSON. Each LineString, and each line of a MultiLineString, is a trajectory.

use super::builder::{Builder, Layout, fault};
use super::error::quoted;
use super::{Coordinates, Problem};
use crate::geometry::Point;
use serde::Deserialize;
use serde::de::{self, Deserializer, SeqAccess, Visitor};
use serde_json::{Map, Value};

/// A collection, a feature or a geometry. With `DEGREES`, parsing checks every position, which is
/// the only moment at which its line is known.
#[derive(Deserialize)]
struct Object<const DEGREES: bool> {
    #[serde(rename = "type")]
    kind: String,
    id: Option<Value>,
    crs: Option<Value>,
    properties: Option<Map<String, Value>>,
    #[serde(alias = "geometries")]
    features: Option<Vec<Self>>,
    geometry: Option<Box<Self>>,
    coordinates: Option<Nested<DEGREES>>,
}

enum Nested<const DEGREES: bool> {
    Number(f64),
    Position(Point),
    List(Vec<Self>),
}

impl<'de, const DEGREES: bool> Deserialize<'de> for Nested<DEGREES> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NestedVisitor)
    }
}

struct NestedVisitor<const DEGREES: bool>;

impl<'de, const DEGREES: bool> Visitor<'de> for NestedVisitor<DEGREES> {
    type Value = Nested<DEGREES>;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("a coordinate, or a list of them")
    }

    fn visit_f64<E>(self, number: f64) -> Result<Self::Value, E> {
        Ok(Nested::Number(number))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Self::Value, E> {
        Ok(Nested::Number(number as f64))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Self::Value, E> {
        Ok(Nested::Number(number as f64))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut sequence: A) -> Result<Self::Value, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = sequence.next_element()? {
            items.push(item);
            if let [Nested::Number(x), Nested::Number(y)] = items[..] {
                // Elevation and measures, which may be null, play no part.
                while sequence.next_element::<de::IgnoredAny>()?.is_some() {}
                let coordinates =
                    if DEGREES { Coordinates::Geographic } else { Coordinates::Planar };
                let point = Point::new(x, y);
                return fault(point, coordinates)
                    .map_or(Ok(Nested::Position(point)), |fault| Err(de::Error::custom(fault)));
            }
        }
        if items.iter().any(|item| matches!(item, Nested::Number(_))) {
            return Err(de::Error::custom("a position needs two numbers"));
        }
        Ok(Nested::List(items))
    }
}

pub fn read(text: &str, builder: &mut Builder) -> Result<(), Problem> {
    builder.notes.say("GeoJSON, a trajectory for each line");
    let root: Object<false> = serde_json::from_str(text)?;
    // Files from before RFC 7946 may name a projected system.
    let system = root.crs.as_ref().and_then(|crs| crs.pointer("/properties/name")?.as_str());
    let projected = system.filter(|name| {
        !["CRS84", "4326", "4258", "4269", "4979"].iter().any(|end| name.ends_with(end))
    });
    if let Some(name) = projected {
        builder.notes.say(format!("the system {} is taken as planar", quoted(name)));
    }
    let coordinates =
        if projected.is_some() { Coordinates::Planar } else { Coordinates::Geographic };
    let coordinates = builder.expect(Layout { coordinates, is_ordered_by_time: false })?;
    let mut left_out = 0;
    if let Err(problem) = add(&root, &root, builder, &mut left_out) {
        let located = (coordinates == Coordinates::Geographic)
            .then(|| serde_json::from_str::<Object<true>>(text).err());
        return Err(located.flatten().map_or(problem, Problem::from));
    }
    if builder.counts().1 == 0 && builder.file.is_none() {
        return Err(Problem::new(
            "there is no LineString; points and polygons are not trajectories",
        ));
    } else if left_out > 0 {
        builder.notes.say(format!(
            "{left_out} features without a line are not trajectories and were left out"
        ));
    }
    Ok(())
}

fn add(
    object: &Object<false>,
    feature: &Object<false>,
    builder: &mut Builder,
    left_out: &mut usize,
) -> Result<(), Problem> {
    let malformed = || {
        Problem::new(format!("the coordinates of a {} are missing or wrongly nested", object.kind))
    };
    let lines = match (&*object.kind.to_ascii_lowercase(), &object.coordinates, &object.geometry) {
        ("featurecollection" | "geometrycollection", ..) => {
            return object
                .features
                .iter()
                .flatten()
                .try_for_each(|part| add(part, feature, builder, left_out));
        }
        ("feature", _, Some(geometry)) => return add(geometry, object, builder, left_out),
        ("linestring", Some(line), _) => std::slice::from_ref(line),
        ("multilinestring", Some(Nested::List(lines)), _) => lines,
        ("linestring" | "multilinestring", ..) => return Err(malformed()),
        ("feature" | "point" | "multipoint" | "polygon" | "multipolygon", ..) => {
            *left_out += 1;
            return Ok(());
        }
        _ => return Err(Problem::new(format!("{} is not a GeoJSON type", quoted(&object.kind)))),
    };
    let property = |name: &str| {
        feature
            .properties
            .iter()
            .flatten()
            .find(|(key, _)| key.eq_ignore_ascii_case(name))
            .map(|entry| entry.1)
    };
    let name = match &builder.options.id {
        Some(key) => {
            Some(property(key).ok_or_else(|| {
                Problem::new(format!("a feature has no property {}", quoted(key)))
            })?)
        }
        None => {
            feature.id.as_ref().or_else(|| ["id", "trip_id", "name"].into_iter().find_map(property))
        }
    };
    let times = ["coordTimes", "times", "timestamps"].into_iter().find_map(property);
    let times = times.or_else(|| property("coordinateProperties")?.get("times"));
    for (index, line) in lines.iter().enumerate() {
        let Nested::List(positions) = line else { return Err(malformed()) };
        let id = builder.unused_id(&as_text(name));
        let times = times.map(|all| all.get(index).filter(|own| own.is_array()).unwrap_or(all));
        for (vertex, position) in positions.iter().enumerate() {
            let Nested::Position(point) = position else { return Err(malformed()) };
            builder.push(&id, *point, &as_text(times.and_then(|times| times.get(vertex))), 0)?;
        }
    }
    Ok(())
}

fn as_text(value: Option<&Value>) -> String {
    match value {
        Some(Value::String(text)) => text.clone(),
        Some(Value::Number(number)) => number.to_string(),
        _ => String::new(),
    }
}
