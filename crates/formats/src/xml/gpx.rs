//! GPX. Each track segment and each route is a trajectory, in the file's order.

use super::{Builder, BytesStart, Dialect, Element, Problem, degrees};
use subtraj_engine::geometry::Point;
use subtraj_engine::message::counted;

#[derive(Default)]
pub struct Gpx {
    name: String,
    /// Of the trajectory being read, from its first vertex on.
    id: Option<String>,
    /// The open point, and those with which Garmin shapes a route from there to the next.
    points: Vec<Result<Point, Problem>>,
    time: String,
    waypoints: usize,
}

fn is_vertex(path: &[&str]) -> bool {
    matches!(
        path,
        [_, "trk" | "rte", "trkpt" | "rtept"] | [_, "trk" | "rte", "trkseg", "trkpt" | "rtept"]
    )
}

fn position(tag: &BytesStart, line: usize) -> Result<Point, Problem> {
    let attribute = |name: &str| {
        let mut all = tag.attributes().flatten();
        let found = all.find(|own| own.key.into_inner().eq_ignore_ascii_case(name));
        let found = found.ok_or_else(|| Problem::at(line, format!("the point has no {name}")))?;
        degrees(&found.value, name, line)
    };
    Ok(Point::new(attribute("lon")?, attribute("lat")?))
}

impl Dialect for Gpx {
    fn open(&mut self, Element { path, line }: Element, tag: &BytesStart) {
        if is_vertex(path) || matches!(path, [_, "rte", "rtept", "extensions", .., "rpt"]) {
            self.points.push(position(tag, line));
        }
    }

    fn close(
        &mut self,
        Element { path, line }: Element,
        text: &str,
        builder: &mut Builder,
    ) -> Result<(), Problem> {
        match path {
            _ if is_vertex(path) => {
                for point in self.points.drain(..) {
                    let id = self.id.get_or_insert_with(|| builder.unused_id(&self.name));
                    match point {
                        Ok(point) => builder.push(id, point, &self.time, line)?,
                        Err(problem) => builder.reject(problem)?,
                    }
                    self.time.clear();
                }
            }
            [vertex @ .., "time"] if is_vertex(vertex) => text.clone_into(&mut self.time),
            [.., "trkpt"] if !path.contains(&"extensions") => {
                builder.reject(Problem::at(line, "a track point outside any track"))?;
            }
            [_, "trk" | "rte", "name"] => text.clone_into(&mut self.name),
            [_, "trk" | "rte", "trkseg"] => self.id = None,
            [_, "trk" | "rte"] => (self.id, self.name) = (None, String::new()),
            [_, "wpt"] => self.waypoints += 1,
            [_] if self.waypoints > 0 => {
                let waypoints = counted(self.waypoints, "waypoint");
                match builder.trajectory_count() {
                    0 => builder.warn(format!("it has {waypoints}, but no track and no route")),
                    _ => builder
                        .notes
                        .say(format!("{waypoints} left out, as no part of a trajectory")),
                }
            }
            _ => {}
        }
        Ok(())
    }
}
