//! Garmin's TCX. Each activity and each course is a trajectory, through all its laps.

use super::{Builder, Dialect, Element, Problem, degrees};
use crate::builder::NO_POSITION;
use subtraj_engine::geometry::Point;

#[derive(Default)]
pub struct Tcx {
    name: String,
    /// Of the trajectory being read, from its first vertex on.
    id: Option<String>,
    longitude: Option<Result<f64, Problem>>,
    latitude: Option<Result<f64, Problem>>,
    time: String,
}

impl Dialect for Tcx {
    fn close(
        &mut self,
        Element { path, line }: Element,
        text: &str,
        builder: &mut Builder,
    ) -> Result<(), Problem> {
        match path {
            [.., "activity", "id"] | [.., "course", "name"] => text.clone_into(&mut self.name),
            [.., "activity" | "course"] => *self = Self::default(),
            [.., "trackpoint", "time"] => text.clone_into(&mut self.time),
            [.., "trackpoint", "position", "longitudedegrees"] => {
                self.longitude = Some(degrees(text, "longitude", line))
            }
            [.., "trackpoint", "position", "latitudedegrees"] => {
                self.latitude = Some(degrees(text, "latitude", line))
            }
            [.., "trackpoint"] => match (
                self.longitude.take().zip(self.latitude.take()),
                std::mem::take(&mut self.time),
            ) {
                (Some((Ok(longitude), Ok(latitude))), time) => {
                    let id = self.id.get_or_insert_with(|| builder.unused_id(&self.name));
                    builder.push(id, Point::new(longitude, latitude), &time, line)?;
                }
                (Some((Err(problem), _) | (_, Err(problem))), _) => builder.reject(problem)?,
                (None, _) => builder.skip(NO_POSITION, line)?,
            },
            _ => {}
        }
        Ok(())
    }
}
