//! KML. Each LineString and each `gx:Track` is a trajectory, named after its placemark.

use super::{Builder, Dialect, Element, Problem, degrees, quoted};
use crate::geometry::Point;

#[derive(Default)]
pub struct Kml {
    name: String,
    /// A track lists its times and its positions apart. A position may be empty.
    times: Vec<String>,
    positions: Vec<(Option<Point>, usize)>,
}

fn position(text: &str, separator: char, line: usize) -> Result<Point, Problem> {
    match text.split(separator).filter(|part| !part.is_empty()).collect::<Vec<_>>()[..] {
        [longitude, latitude] | [longitude, latitude, _] => Ok(Point::new(
            degrees(longitude, "longitude", line)?,
            degrees(latitude, "latitude", line)?,
        )),
        _ => Err(Problem::at(
            line,
            format!("{} is not a longitude, a latitude and perhaps an altitude", quoted(text)),
        )),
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
            [.., "placemark", "name"] => text.clone_into(&mut self.name),
            [.., "placemark"] => self.name.clear(),
            [.., "linestring", "coordinates"] => {
                let id = builder.unused_id(&self.name);
                for tuple in text.replace(", ", ",").split_whitespace() {
                    builder.push(&id, position(tuple, ',', line)?, "", line)?;
                }
            }
            [.., "track", "when"] => self.times.push(text.to_owned()),
            [.., "track", "coord"] => {
                self.positions.push((
                    (!text.is_empty()).then(|| position(text, ' ', line)).transpose()?,
                    line,
                ));
            }
            [.., "track"] => {
                let (id, mut times) =
                    (builder.unused_id(&self.name), std::mem::take(&mut self.times).into_iter());
                for (point, line) in self.positions.drain(..) {
                    match (point, times.next().unwrap_or_default()) {
                        (Some(point), time) => builder.push(&id, point, &time, line)?,
                        (None, _) => builder.skip("without a position", line),
                    }
                }
            }
            [.., "point" | "polygon"] => {
                builder.notes.say("points and polygons left out, as they are no trajectories")
            }
            _ => {}
        }
        Ok(())
    }
}
