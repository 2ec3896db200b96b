//! GPX. Each track segment and each route is a trajectory, in the file's order.

use super::{Builder, BytesStart, Dialect, Element, Problem, degrees};
use crate::cli::counted;
use crate::geometry::Point;

#[derive(Default)]
pub struct Gpx {
    name: String,
    /// Of the trajectory being read, from its first vertex on.
    id: Option<String>,
    point: Point,
    time: String,
    waypoints: usize,
}

fn is_vertex(path: &[&str]) -> bool {
    matches!(
        path,
        [_, "trk" | "rte", "trkpt" | "rtept"] | [_, "trk" | "rte", "trkseg", "trkpt" | "rtept"]
    )
}

impl Dialect for Gpx {
    fn open(&mut self, Element { path, line }: Element, tag: &BytesStart) -> Result<(), Problem> {
        let attribute = |name: &str| {
            let found = tag
                .attributes()
                .flatten()
                .find(|own| own.key.into_inner().eq_ignore_ascii_case(name));
            degrees(
                &found.ok_or_else(|| Problem::at(line, format!("the point has no {name}")))?.value,
                name,
                line,
            )
        };
        if is_vertex(path) {
            self.point = Point::new(attribute("lon")?, attribute("lat")?);
            self.time.clear();
        } else if path.ends_with(&["trkpt"]) && !path.contains(&"extensions") {
            return Err(Problem::at(line, "a track point outside any track"));
        }
        Ok(())
    }

    fn close(
        &mut self,
        Element { path, line }: Element,
        text: &str,
        builder: &mut Builder,
    ) -> Result<(), Problem> {
        match path {
            _ if is_vertex(path) => {
                let id = self.id.get_or_insert_with(|| builder.unused_id(&self.name));
                builder.push(id, self.point, &self.time, line)?;
            }
            [vertex @ .., "time"] if is_vertex(vertex) => text.clone_into(&mut self.time),
            [_, "trk" | "rte", "name"] => text.clone_into(&mut self.name),
            [_, "trk" | "rte", "trkseg"] => self.id = None,
            [_, "trk" | "rte"] => (self.id, self.name) = (None, String::new()),
            [_, "wpt"] => self.waypoints += 1,
            [_] if self.waypoints > 0 => {
                builder.notes.say(format!(
                    "{} left out, as no part of a trajectory",
                    counted(self.waypoints, "waypoint")
                ));
            }
            _ => {}
        }
        Ok(())
    }
}
