//! Trajectories from memory.

use super::builder::{Builder, Layout};
use super::{Coordinates, FileError, Input, Problem, ReadOptions};
use crate::geometry::Point;
use std::path::Path;

/// A position on the Earth at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fix<'a> {
    /// Whose it is. Fixes with one id make a trajectory.
    pub id: &'a str,
    /// Degrees east.
    pub longitude: f64,
    /// Degrees north.
    pub latitude: f64,
    /// Since any moment that is the same for all. If no fix has it, they keep their order.
    pub seconds: Option<f64>,
}

impl Input {
    /// As [`crate::read`] on a table with a row for each of `fixes`. An error counts them as its
    /// lines, from 1.
    ///
    /// ```
    /// use subtraj::{Fix, Input};
    ///
    /// let fix = |id, longitude, seconds| Fix { id, longitude, latitude: 0.0, seconds: Some(seconds) };
    /// let input = Input::from_fixes([fix("bus", 13.41, 60.0), fix("tram", 13.5, 0.0), fix("bus", 13.4, 0.0)])?;
    /// let bus = input.data().trajectories().next().unwrap();
    /// assert_eq!((input.id(0), (bus[1].x - bus[0].x).round()), ("bus", 1113.0));
    /// # Ok::<(), subtraj::FileError>(())
    /// ```
    pub fn from_fixes<'a>(fixes: impl IntoIterator<Item = Fix<'a>>) -> Result<Self, FileError> {
        let (name, options) = (Path::new("the fixes"), ReadOptions::default());
        let (mut builder, mut has_times) = (Builder::new(&options), None);
        let read = || {
            for (line, Fix { id, longitude, latitude, seconds }) in (1..).zip(fixes) {
                let is_ordered_by_time = *has_times.get_or_insert(seconds.is_some());
                if is_ordered_by_time != seconds.is_some() {
                    return Err(Problem::at(line, "either every fix has a time, or none has"));
                }
                builder.expect(Layout {
                    coordinates: Coordinates::Geographic,
                    is_ordered_by_time,
                    time_unit: Some(1.0),
                })?;
                let time = seconds.map(|seconds| seconds.to_string()).unwrap_or_default();
                builder.push(id, Point::new(longitude, latitude), &time, line)?;
            }
            builder.end_file()?;
            builder.finish(name)
        };
        read().map_err(|problem| problem.in_file(name))
    }
}
