//! Trajectories from memory.

use super::builder::{Builder, Layout, Origin, fault};
use super::collection::Collection;
use super::{Coordinates, FileError, Input, Problem, ReadOptions, TimeUnit};
use std::path::Path;
use subtraj_engine::Monitor;
use subtraj_engine::geometry::Point;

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
    /// As `read` on a table with a row for each of `fixes`. But an impossible position is
    /// an error, which counts them as its lines, from 1.
    ///
    /// ```
    /// # use subtraj_formats as subtraj;
    /// use subtraj::{Fix, Input};
    ///
    /// let fix = |id, longitude, seconds| Fix { id, longitude, latitude: 0.0, seconds: Some(seconds) };
    /// let input = Input::from_fixes([fix("bus", 13.41, 60.0), fix("tram", 13.5, 0.0), fix("bus", 13.4, 0.0)])?;
    /// let bus = input.data().trajectories().next().unwrap();
    /// assert_eq!((input.id(0), (bus[1].x - bus[0].x).round()), ("bus", 1113.0));
    /// # Ok::<(), subtraj::FileError>(())
    /// ```
    ///
    /// # Errors
    /// If there is no fix, or a position is impossible.
    pub fn from_fixes<'a>(fixes: impl IntoIterator<Item = Fix<'a>>) -> Result<Self, FileError> {
        let name = Path::new("the fixes");
        let options = ReadOptions::default();
        let monitor = Monitor::default();
        let mut collection = Collection::new(&options, &monitor, Default::default())
            .map_err(|problem| problem.in_file(name))?;
        let read = |builder: &mut Builder| {
            let mut has_times = None;
            for (line, Fix { id, longitude, latitude, seconds }) in (1..).zip(fixes) {
                let point = Point::new(longitude, latitude);
                let is_ordered_by_time = *has_times.get_or_insert(seconds.is_some());
                if is_ordered_by_time != seconds.is_some_and(f64::is_finite) {
                    return Err(Problem::at(line, "either every fix has a time, or none has"));
                } else if let Some(fault) = fault(point, Coordinates::Geographic) {
                    return Err(Problem::at(line, fault));
                }
                builder.layout = Layout {
                    is_ordered_by_time,
                    time_unit: Some(TimeUnit::S),
                    ..Layout::in_order(Coordinates::Geographic)
                };
                let time = seconds.map(|seconds| seconds.to_string()).unwrap_or_default();
                builder.push(id, point, &time, line)?;
            }
            Ok(())
        };
        collection.add_by(name, Origin::ALONE, read).map_err(|problem| problem.in_file(name))?;
        collection.finish(name)
    }
}
