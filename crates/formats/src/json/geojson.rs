//! GeoJSON and GeoJSON Lines. Each LineString, each line of a MultiLineString and each MovingPoint of
//! MF-JSON is a trajectory. Without any, Point features are the rows of a table whose columns are their properties.

use super::records::{self, Cells};
use super::{Item, as_text, for_each};
use crate::builder::{Builder, Layout};
use crate::error::quoted;
use crate::system::System;
use crate::table::{Head, Vertex};
use crate::{Coordinates, Problem};
use serde_json::Value;
use subtraj_engine::message::counted;

fn kind(object: &Value) -> String {
    object["type"].as_str().unwrap_or_default().to_ascii_lowercase()
}

pub fn is_geojson(item: &Value) -> bool {
    kind(item) == "feature"
        || item["type"].is_string()
            && ["coordinates", "geometries"].iter().any(|name| item[name].is_array())
}

/// Its numbers may be in quotes, and its height and measure null.
fn position(value: &Value) -> Option<Vertex> {
    let number = |index: usize| {
        let value = value.get(index)?;
        value.as_f64().or_else(|| value.as_str()?.trim().parse().ok())
    };
    Vertex::of(&[number(0)?, number(1)?, number(3).unwrap_or(f64::NAN)], true)
}

/// `crs` is the system of a file from before RFC 7946.
pub fn read(items: &[Item], crs: Option<&Value>, builder: &mut Builder) -> Result<(), Problem> {
    let name = crs.and_then(|crs| crs["properties"].get("name").or(crs["properties"].get("code")));
    let system = name.map_or_else(System::degrees, |name| System::named(&as_text(Some(name))));
    builder.layout =
        Layout { system: Some(system.clone()), ..Layout::in_order(Coordinates::Geographic) };
    let has_kind = |name: &str| {
        let is_in = |word: &[u8]| word.eq_ignore_ascii_case(name.as_bytes());
        items.iter().any(|item| item.text.as_bytes().windows(name.len()).any(is_in))
    };
    if !has_kind("linestring\"") && !has_kind("\"movingpoint\"") && has_kind("\"point\"") {
        let head = |names: Vec<String>| Head {
            geometry: names.iter().position(|name| name == "geometry"),
            system: Some(system),
            may_be_unrelated: true,
            ..Head::named("GeoJSON points", names)
        };
        return records::as_table(items, head, point_row, builder);
    }
    builder.notes.say("GeoJSON, a trajectory for each line");
    let mut left_out = 0;
    for_each(items, builder, |feature, line, builder| {
        Feature { value: &feature, line, left_out: &mut left_out }.add(&feature, builder)
    })?;
    match (left_out, builder.trajectory_count()) {
        (0, _) => {}
        (_, 0) => builder.warn(
            "there is no LineString and no Point feature; polygons are not trajectories".to_owned(),
        ),
        _ => builder.notes.say(format!("{} without a line left out", counted(left_out, "feature"))),
    }
    Ok(())
}

fn point_row(feature: &Value, _: usize) -> Vec<Cells> {
    let geometry = if kind(feature) == "feature" { &feature["geometry"] } else { feature };
    if !geometry.is_null() && kind(geometry) != "point" {
        return Vec::new();
    }
    let point = position(&geometry["coordinates"])
        .map(|Vertex { point, .. }| format!("POINT ({} {})", point.x, point.y));
    let mut cells = vec![("geometry".to_owned(), point.unwrap_or_default())];
    feature.get("properties").into_iter().for_each(|all| records::flatten(all, "", &mut cells));
    vec![cells]
}

struct Feature<'a> {
    value: &'a Value,
    line: usize,
    left_out: &'a mut usize,
}

impl Feature<'_> {
    fn property(&self, name: &str) -> Option<&Value> {
        let mut all = self.value["properties"].as_object()?.iter();
        all.find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|entry| entry.1)
    }

    /// Adds the lines of `object`, which is the feature or a part of it.
    fn add(&mut self, object: &Value, builder: &mut Builder) -> Result<(), Problem> {
        match (&*kind(object), &object["coordinates"]) {
            ("feature", _) if kind(&object["temporalGeometry"]) == "movingpoint" => {
                self.add(&object["temporalGeometry"], builder)
            }
            ("feature", _) if object["geometry"].is_object() => {
                self.add(&object["geometry"], builder)
            }
            ("geometrycollection", _) => object["geometries"]
                .as_array()
                .into_iter()
                .flatten()
                .try_for_each(|part| self.add(part, builder)),
            ("multilinestring", Value::Array(lines)) => self.add_lines(lines, builder),
            ("linestring" | "multilinestring" | "movingpoint", line) => {
                self.add_lines(std::slice::from_ref(line), builder)
            }
            ("feature" | "point" | "multipoint" | "polygon" | "multipolygon", _) => {
                *self.left_out += 1;
                Ok(())
            }
            _ => {
                let name = quoted(&as_text(object.get("type")));
                builder.reject(Problem::at(self.line, format!("{name} is not a GeoJSON type")))
            }
        }
    }

    fn add_lines(&self, lines: &[Value], builder: &mut Builder) -> Result<(), Problem> {
        let name = match builder.options.id.as_deref().filter(|&key| key != "none") {
            Some(key) if self.property(key).is_none() => {
                let cause = format!("the feature has no property {}", quoted(key));
                return builder.reject(Problem::at(self.line, cause));
            }
            Some(key) => self.property(key),
            None => {
                let usual =
                    || ["id", "trip_id", "name"].into_iter().find_map(|key| self.property(key));
                self.value.get("id").filter(|id| !id.is_null()).or_else(usual)
            }
        };
        let times = ["coordTimes", "times", "timestamps", "datetimes"]
            .into_iter()
            .find_map(|key| self.property(key));
        let times = times.or_else(|| self.property("coordinateProperties")?.get("times"));
        let times = self.value.pointer("/temporalGeometry/datetimes").or(times);
        let malformed =
            || Problem::at(self.line, "a line needs a list of positions, each with two numbers");
        for (index, line) in lines.iter().enumerate() {
            let id = builder.unused_id(&as_text(name));
            let times = times.map(|all| all.get(index).filter(|own| own.is_array()).unwrap_or(all));
            for (vertex, value) in
                line.as_array().map_or(std::slice::from_ref(line), Vec::as_slice).iter().enumerate()
            {
                match position(value) {
                    Some(own) => {
                        let listed = times.and_then(|all| all.get(vertex));
                        let time = listed.map_or_else(|| own.time(), |time| as_text(Some(time)));
                        builder.push(&id, own.point, &time, self.line)?
                    }
                    None => builder.reject(malformed())?,
                }
            }
        }
        Ok(())
    }
}
