//! KML. Each LineString and each `gx:Track` is a trajectory, named after its placemark. Without any,
//! the points with a time in each folder are one.

use super::{Builder, Dialect, Element, Problem, degrees, quoted};
use crate::builder::NO_POSITION;
use std::mem::take;
use subtraj_engine::geometry::Point;

#[derive(Default)]
pub struct Kml {
    name: String,
    /// A track lists its times and its positions apart.
    times: Vec<String>,
    vertices: Vec<Vertex>,
    lines: Vec<Way>,
    /// The open placemark's point and time, those of the open folder, and of the closed ones.
    point: Option<Vertex>,
    time: String,
    points: Way,
    folders: Vec<Way>,
    has_other_shapes: bool,
}

#[derive(Default)]
struct Way {
    name: String,
    vertices: Vec<Vertex>,
}

struct Vertex {
    /// A track's position may be empty.
    position: Option<Result<Point, Problem>>,
    time: String,
    line: usize,
}

impl Vertex {
    fn new(text: &str, separator: char, line: usize) -> Self {
        let position = match text
            .split(separator)
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()[..]
        {
            [] => None,
            [longitude, latitude] | [longitude, latitude, _] => {
                Some(degrees(longitude, "longitude", line).and_then(|longitude| {
                    Ok(Point::new(longitude, degrees(latitude, "latitude", line)?))
                }))
            }
            _ => Some(Err(Problem::at(
                line,
                format!("{} is not a longitude, a latitude and perhaps an altitude", quoted(text)),
            ))),
        };
        Self { position, time: String::new(), line }
    }
}

impl Kml {
    fn finish(&mut self, builder: &mut Builder) -> Result<(), Problem> {
        self.folders.push(take(&mut self.points));
        self.folders.retain(|folder| !folder.vertices.is_empty());
        if self.lines.is_empty() && !self.folders.is_empty() {
            builder.notes.say("the points with a time in each folder taken as a trajectory");
            builder.layout.is_ordered_by_time = true;
            self.lines = take(&mut self.folders);
        }
        match (self.has_other_shapes || !self.folders.is_empty(), self.lines.is_empty()) {
            (true, true) => {
                builder.warn("it has only rings, polygons, or points without a time".to_owned())
            }
            (true, false) => builder
                .notes
                .say("points, rings and polygons left out, as they are no trajectories"),
            (false, _) => {}
        }
        for Way { name, vertices, .. } in take(&mut self.lines) {
            let id = builder.unused_id(&name);
            for Vertex { position, time, line } in vertices {
                match position {
                    Some(Ok(point)) => builder.push(&id, point, &time, line)?,
                    Some(Err(problem)) => builder.reject(problem)?,
                    None => builder.skip(NO_POSITION, line)?,
                }
            }
        }
        Ok(())
    }
}

impl Dialect for Kml {
    fn close(
        &mut self,
        Element { path, line }: Element,
        text: &str,
        builder: &mut Builder,
    ) -> Result<(), Problem> {
        match path {
            [_] => self.finish(builder)?,
            [.., "folder", "name"] => text.clone_into(&mut self.points.name),
            [.., "folder"] => self.folders.push(take(&mut self.points)),
            [.., "placemark", "name"] => text.clone_into(&mut self.name),
            [.., "placemark", "timestamp", "when"] | [.., "placemark", "timespan", "begin"] => {
                text.clone_into(&mut self.time)
            }
            [.., "point", "coordinates"] => self.point = Some(Vertex::new(text, ',', line)),
            [.., "placemark"] => {
                self.name.clear();
                match (self.point.take(), take(&mut self.time)) {
                    (Some(point), time) if !time.is_empty() => {
                        self.points.vertices.push(Vertex { time, ..point })
                    }
                    (point, _) => self.has_other_shapes |= point.is_some(),
                }
            }
            [.., "linestring", "coordinates"] => {
                let text = text.replace(", ", ",");
                let vertices =
                    text.split_whitespace().map(|tuple| Vertex::new(tuple, ',', line)).collect();
                self.lines.push(Way { name: self.name.clone(), vertices });
            }
            [.., "track", "when"] => self.times.push(text.to_owned()),
            [.., "track", "coord"] => self.vertices.push(Vertex::new(text, ' ', line)),
            [.., "track"] => {
                let mut vertices = take(&mut self.vertices);
                vertices
                    .iter_mut()
                    .zip(take(&mut self.times))
                    .for_each(|(vertex, time)| vertex.time = time);
                self.lines.push(Way { name: self.name.clone(), vertices });
            }
            [.., "linearring"] => self.has_other_shapes = true,
            _ => {}
        }
        Ok(())
    }
}
