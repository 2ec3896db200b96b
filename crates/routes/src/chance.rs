//! Whether unrelated trips would share as much. Turning each trip about its middle, by an angle of its
//! own, keeps how long, how crooked and how crowded the trips are, and loses the ways that they share.

use super::grow::draw;
use super::resampled::Resampled;
use crate::tuning::{CHANCE_SAMPLES, SUSPECT};
use subtraj_engine::Monitor;
use subtraj_engine::geometry::Point;
use subtraj_engine::message;
use subtraj_engine::message::{Message, Setting};

/// A warning about `what` was found, if that part is suspect. `shared` measures what some trips share
/// where so many of them are needed: each sample counts once for each other trip beside it.
pub fn warning(
    what: &str,
    resampled: &Resampled,
    min_trips: usize,
    monitor: &Monitor,
    shared: impl Fn(&Resampled, usize, &Monitor) -> Option<usize>,
) -> Option<Message> {
    let share = (CHANCE_SAMPLES / resampled.points.len() as f64).min(1.0);
    let min_trips = ((share * min_trips as f64).ceil() as usize).max(min_trips.min(3));
    let quiet = |_| !monitor.is_cancelled();
    let mut trips = resampled.only(|trip| draw(trip as u32) <= share);
    let real = shared(&trips, min_trips, &Monitor::new(&quiet)).filter(|&real| real > 0)?;
    for trip in 0..trips.trip_count() {
        turn(trips.trip_mut(trip), draw((trip as u32 + 1).wrapping_mul(trip as u32 + 7)));
    }
    let part = shared(&trips, min_trips, &Monitor::new(&quiet))? as f64 / real as f64;
    (part >= SUSPECT).then(|| {
        message![
            what,
            " may be chance: with each trip turned by an angle of its own, ",
            format!("the trips still share {:.0}% as much; pass a smaller ", 100.0 * part),
            Setting::Within,
            " or a larger ",
            Setting::MinTrips
        ]
    })
}

/// `by` is a share of a whole turn.
fn turn(points: &mut [Point], by: f64) {
    let middle = Point::mean(points.iter().copied());
    let (sin, cos) = (by * std::f64::consts::TAU).sin_cos();
    for point in points {
        let x = point.x - middle.x;
        let y = point.y - middle.y;
        *point = Point::new(middle.x + cos * x - sin * y, middle.y + sin * x + cos * y);
    }
}
