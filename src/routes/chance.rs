//! Whether unrelated trips would share as much. Turning each trip about its middle, by an angle of its
//! own, keeps how long, how crooked and how crowded the trips are, and loses the ways that they share.

use super::resampled::Resampled;
use super::search::{self, draw};
use super::settings::Settings;
use crate::geometry::Point;
use crate::monitor::Monitor;

/// On larger data the test is made on a share of the trips, with about this many samples.
const ENOUGH_SAMPLES: f64 = 2e4;
/// Routes may be chance if the turned trips still share this part of what the real ones do.
const SUSPECT: f64 = 0.4;

/// That part, if it is suspect. Each sample counts once for each other trip on its route.
pub fn suspect_share(resampled: &Resampled, settings: Settings, monitor: &Monitor) -> Option<f64> {
    let share = (ENOUGH_SAMPLES / resampled.points.len() as f64).min(1.0);
    let min_trips =
        ((share * settings.min_trips as f64).ceil() as usize).max(settings.min_trips.min(3));
    let quiet = |_| !monitor.is_cancelled();
    let shared_in = |trips: &Resampled| -> Option<usize> {
        let routes = search::run(trips, Settings { min_trips, ..settings }, &Monitor::new(&quiet))?;
        Some(routes.iter().map(|route| route.samples() * (route.trips() - 1)).sum())
    };
    let mut trips = resampled.only(|trip| draw(trip as u32) <= share);
    let real = shared_in(&trips)?;
    for trip in 0..trips.trip_count() {
        turn(trips.trip_mut(trip), draw((trip as u32 + 1).wrapping_mul(trip as u32 + 7)));
    }
    Some(shared_in(&trips)? as f64 / real as f64).filter(|&part| real > 0 && part >= SUSPECT)
}

/// `by` is a share of a whole turn.
fn turn(points: &mut [Point], by: f64) {
    let (middle, (sin, cos)) =
        (Point::mean(points.iter().copied()), (by * std::f64::consts::TAU).sin_cos());
    for point in points {
        let (x, y) = (point.x - middle.x, point.y - middle.y);
        *point = Point::new(middle.x + cos * x - sin * y, middle.y + sin * x + cos * y);
    }
}
