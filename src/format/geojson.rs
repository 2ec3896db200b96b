//! GeoJSON and GeoJSON Lines. Each LineString, and each line of a MultiLineString, is a trajectory.
//! Without any, Point features are the rows of a table whose columns are their properties.

use super::builder::{Builder, Layout, fault};
use super::error::quoted;
use super::{Coordinates, Problem, foreign, table};
use crate::cli::counted;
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

/// One object, or one a line, perhaps each after RFC 8142's record separator.
fn parse<const DEGREES: bool>(text: &str) -> serde_json::Result<Vec<Object<DEGREES>>> {
    let text = if text.contains('\x1e') { &text.replace('\x1e', " ") } else { text };
    serde_json::Deserializer::from_str(text).into_iter().collect()
}

/// Whether a system from before RFC 7946 is one of degrees. EPSG numbers those from 4000 to 4999,
/// but for some projected ones, which `first`, a position, gives away.
fn is_geographic(system: &str, first: Option<Point>) -> bool {
    let code =
        system.rsplit(|c: char| !c.is_ascii_digit()).next().and_then(|code| code.parse().ok());
    match code {
        Some(4326 | 84 | 83 | 27) => true,
        Some(4000..5000 | 6318 | 6668 | 7844) => {
            first.is_none_or(|point| fault(point, Coordinates::Geographic).is_none())
        }
        _ => false,
    }
}

impl Object<false> {
    fn first_position(&self) -> Option<Point> {
        let mut nested = self.coordinates.as_ref();
        while let Some(Nested::List(list)) = nested {
            nested = list.first();
        }
        match nested {
            Some(Nested::Position(point)) => Some(*point),
            _ => self
                .features
                .iter()
                .flatten()
                .chain(self.geometry.as_deref())
                .find_map(Self::first_position),
        }
    }
}

pub fn read(text: &str, builder: &mut Builder) -> Result<(), Problem> {
    let roots =
        parse::<false>(text).map_err(|error| {
            match serde_json::Deserializer::from_str(text).into_iter::<Value>().next() {
                Some(Ok(other)) if other.get("type").is_none() => foreign::other_json(),
                _ => error.into(),
            }
        })?;
    let crs = roots.first().and_then(|root| root.crs.as_ref());
    let system = crs.and_then(|crs| crs.pointer("/properties/name")?.as_str());
    let mut coordinates = Coordinates::Geographic;
    if let Some(name) = system.filter(|name| !is_geographic(name, roots[0].first_position())) {
        builder.notes.say(format!("the system {} is taken as planar", quoted(name)));
        (coordinates, builder.crs) = (Coordinates::Planar, crs.cloned());
    }
    let coordinates = builder.expect(Layout::in_order(coordinates))?;
    let mut left_out = 0;
    if let Err(problem) = roots.iter().try_for_each(|root| add(root, root, builder, &mut left_out))
    {
        let located = (coordinates == Coordinates::Geographic).then(|| parse::<true>(text).err());
        return Err(located.flatten().map_or(problem, Problem::from));
    }
    if builder.counts().1 == 0 {
        return read_points(&roots, coordinates, builder);
    }
    builder.notes.say("GeoJSON, a trajectory for each line");
    if left_out > 0 {
        builder.notes.say(format!("{} without a line left out", counted(left_out, "feature")));
    }
    Ok(())
}

fn read_points(
    roots: &[Object<false>],
    coordinates: Coordinates,
    builder: &mut Builder,
) -> Result<(), Problem> {
    let features = roots
        .iter()
        .flat_map(|root| root.features.as_deref().unwrap_or(std::slice::from_ref(root)));
    let is_point = |feature: &&Object<false>| {
        feature.geometry.as_ref().is_none_or(|own| own.kind.eq_ignore_ascii_case("point"))
    };
    let features: Vec<_> = features.filter(is_point).collect();
    if features.iter().all(|feature| feature.first_position().is_none()) {
        let cause = "there is no LineString and no Point feature; polygons are not trajectories";
        return if builder.file.is_some() { Ok(()) } else { Err(Problem::new(cause)) };
    }
    let mut names = Vec::new();
    for key in features
        .iter()
        .take(table::SAMPLE)
        .flat_map(|feature| feature.properties.iter().flat_map(Map::keys))
    {
        if !names.contains(key) && names.len() < 200 {
            names.push(key.clone());
        }
    }
    let row = |feature: &&Object<false>| {
        let position =
            feature.first_position().map(|point| format!("POINT ({} {})", point.x, point.y));
        let values = names
            .iter()
            .map(|name| as_text(feature.properties.as_ref().and_then(|own| own.get(name))));
        values.chain([position.unwrap_or_default()]).collect()
    };
    table::read_features(&names, coordinates, features.iter().map(row), builder)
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
        Some(value @ (Value::Number(_) | Value::Bool(_))) => value.to_string(),
        _ => String::new(),
    }
}
